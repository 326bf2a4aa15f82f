// A definition's values with their places. Places survive `extends` and sweeps, so that an error
// points at the text that caused it.
import { type Field, isMap, parseWith, Rejection } from '../schema/fields';
import { quote } from '../schema/suggest';
import { errorAt, type Place, problemAt, Problems } from './diagnostics';

interface Located {
  place: Place;
  /** Where its key is, if it is a map's value. */
  keyPlace?: Place;
}

/** Text as written, null if nothing was, or something that the resolver has put in a name's stead. */
export interface Leaf extends Located {
  kind: 'leaf';
  value: string | null | object;
}

export interface ListNode extends Located {
  kind: 'list';
  items: Node[];
}

export interface MapNode extends Located {
  kind: 'map';
  entries: ReadonlyMap<string, Node>;
}

export type Node = Leaf | ListNode | MapNode;

export function mapNode(like: Located, entries: Iterable<readonly [string, Node]> = []): MapNode {
  return { kind: 'map', place: like.place, keyPlace: like.keyPlace, entries: new Map(entries) };
}

export function leaf(like: Located, value: Leaf['value']): Leaf {
  return { kind: 'leaf', place: like.place, keyPlace: like.keyPlace, value };
}

/** Built-in settings, such as a preset's, as if they were written at `like`. */
export function nodeFrom(value: unknown, like: Located): Node {
  if (Array.isArray(value))
    return { kind: 'list', place: like.place, items: value.map((item) => nodeFrom(item, like)) };
  if (!isMap(value)) return leaf(like, String(value));
  return mapNode(
    like,
    Object.entries(value).flatMap(([key, item]) =>
      item === undefined ? [] : [[key, nodeFrom(item, like)] as const],
    ),
  );
}

export const keyPlaceOf = (node: Node): Place => node.keyPlace ?? node.place;

export const isEmpty = (node: Node): boolean => node.kind === 'leaf' && node.value === null;

export function textOf(node: Node | undefined): string | undefined {
  return node?.kind === 'leaf' && typeof node.value === 'string' ? node.value : undefined;
}

export function nameOf(node: Node, what: string): string {
  const name = textOf(node);
  if (name === undefined || name === '') throw problemAt(node.place, `expected the name of ${what} here`);
  return name;
}

/** A list's items; anything else is a list of one. */
export function itemsOf(node: Node): Node[] {
  if (node.kind === 'list' && node.items.length === 0)
    throw problemAt(node.place, 'this list needs at least one item');
  return node.kind === 'list' ? node.items : [node];
}

export function withEntry(map: MapNode, key: string, value: Node): MapNode {
  return mapNode(map, [...map.entries, [key, value]]);
}

export function without(map: MapNode, ...keys: string[]): MapNode {
  return mapNode(
    map,
    [...map.entries].filter(([key]) => !keys.includes(key)),
  );
}

export function only(map: MapNode, keys: string[]): MapNode {
  return mapNode(
    map,
    [...map.entries].filter(([key]) => keys.includes(key)),
  );
}

/** Fails if more than one of `rivals` is given. */
export function atMostOne(keys: MapNode, rivals: string[]): void {
  const [first, second] = [...keys.entries].filter(([key]) => rivals.includes(key));
  if (second)
    throw problemAt(keyPlaceOf(second[1]), `give ${quote(first[0])} or ${quote(second[0])}, not both`);
}

export function plain(node: Node): unknown {
  if (node.kind === 'leaf') return node.value;
  if (node.kind === 'list') return node.items.map(plain);
  return Object.fromEntries([...node.entries].map(([key, value]) => [key, plain(value)]));
}

/** The value on one line, for a legend or a table. */
export function labelOf(node: Node, isInner = false): string {
  if (node.kind === 'leaf') return textOf(node) ?? '';
  if (node.kind === 'list') return `[${node.items.map((item) => labelOf(item, true)).join(', ')}]`;
  const entries = [...node.entries].map(([key, value]) => `${key}: ${labelOf(value, true)}`).join(', ');
  return isInner ? `{${entries}}` : entries;
}

function childOf(node: Node, step: PropertyKey): Node | undefined {
  if (node.kind === 'map') return node.entries.get(String(step));
  return node.kind === 'list' ? node.items[Number(step)] : undefined;
}

/** Runs `action`, and turns its rejections into problems at the right parts of `node`, which `subject` names. */
export function blaming<T>(node: Node, subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const errors: unknown[] = error instanceof AggregateError ? error.errors : [error];
    if (!errors.every((each) => each instanceof Rejection)) throw error;
    throw new Problems(
      errors.map(({ message, path, blamesKey }) => {
        const culprit = path.reduce<Node>((at, step) => childOf(at, step) ?? at, node);
        const key = path.findLast((step) => typeof step === 'string') ?? subject;
        const atKey =
          blamesKey || isEmpty(culprit) || (culprit.kind === 'map' && message.startsWith('needs'));
        return errorAt(
          atKey ? keyPlaceOf(culprit) : culprit.place,
          /^(must|needs) /.test(message) ? `${quote(key)} ${message}` : message,
        );
      }),
    );
  }
}

export function parseNode<T>(field: Field<T>, node: Node, subject: string): T {
  return blaming(node, subject, () => parseWith(field, plain(node)));
}
