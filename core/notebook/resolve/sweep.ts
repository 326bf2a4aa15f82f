import { groupBy } from '../../engine/arrays';
import { layerKinds } from '../../layers/registry';
import { infoOf } from '../../schema/fields';
import type { Shape } from '../../schema/structures';
import { closest, listOf, quote, unknown } from '../../schema/suggest';
import { parseQuantity } from '../../schema/units';
import { generatedKeys, loadKeys } from '../../workloads/spec';
import { problemAt } from '../diagnostics';
import { blaming, isEmpty, itemsOf, keyPlaceOf, labelOf, leaf, type Node, textOf } from '../nodes';
import type { Setting } from '../plan';
import { pathStarts, type Stack } from './hierarchy';
import { valuesOfRange } from './range';

export interface SweptKey {
  path: string;
  values: Node[];
}

/** A list's items, with each range among them spelt out. */
export function sweptValues(list: Node): Node[] {
  return itemsOf(list).flatMap((item) => {
    const values = blaming(item, 'range', () => valuesOfRange(textOf(item) ?? ''));
    return values?.map((value) => leaf(item, value)) ?? [item];
  });
}

export function readSweep(sweep: Node | undefined, stacks: Stack[]): SweptKey[] {
  if (sweep === undefined || isEmpty(sweep)) return [];
  if (sweep.kind !== 'map')
    throw problemAt(sweep.place, '`sweep` maps paths to lists, such as `workload.clients: [1, 2, 4]`');
  const starts = [...new Set(['workload', ...stacks.flatMap(pathStarts), 'seed'])];
  return [...sweep.entries].map(([path, list]) => {
    const keyPlace = keyPlaceOf(list);
    const isWhole = ['seed', 'device', 'cores', 'instance'].includes(path);
    if (
      !isWhole &&
      !starts.some((start) => !['seed', 'cores'].includes(start) && path.startsWith(`${start}.`))
    ) {
      const message = path.includes('.')
        ? unknown('layer', path.split('.')[0], starts)
        : whyNoPath(path, stacks);
      throw problemAt(keyPlace, message);
    }
    if (isEmpty(list)) throw problemAt(keyPlace, `${quote(path)} needs a list of values`);
    const parts = textOf(list)?.split(/,\s/) ?? [];
    if (parts.length > 1 && parts.every((part) => parseQuantity(part)))
      throw problemAt(list.place, `a list needs brackets: ${quote(`[${parts.join(', ')}]`)}`);
    return { path, values: sweptValues(list).map((value) => ({ ...value, keyPlace })) };
  });
}

/** The indices of the stacks that run unchanged, since they lack the layer that a path leads into. */
export function stacksWithout(path: string, stacks: Stack[]): number[] {
  const has = ({ layers }: Stack): boolean => layers.some(({ name }) => path.startsWith(`${name}.`));
  return stacks.some(has) ? [...stacks.keys()].filter((index) => !has(stacks[index])) : [];
}

/** For a key that stands in a sweep without its owner: the paths that it may mean. */
function whyNoPath(key: string, stacks: Stack[]): string {
  const keysOf = (owner: string, shape: Shape = {}): string[] =>
    Object.keys(shape).map((each) => `${owner}.${each}`);
  const paths = new Set([
    ...stacks.flatMap(({ layers }) =>
      layers.flatMap(({ kind, name }) => keysOf(name, infoOf(layerKinds.get(kind).options).shape)),
    ),
    ...keysOf('workload', { ...loadKeys, ...generatedKeys }),
  ]);
  const owners = groupBy(paths, (path) => path.slice(0, path.lastIndexOf('.')));
  const guesses = [...owners.values()].flatMap((own) => closest(key, own) ?? []);
  return guesses.length > 0
    ? `unknown sweep path ${quote(key)}; did you mean ${listOf(guesses)}?`
    : `${quote(key)} is not a sweep path; write \`workload.KEY\`, \`LAYER.KEY\` or \`seed\``;
}

export function settingOf(node: Node): Setting {
  return { label: labelOf(node), ...parseQuantity(textOf(node) ?? '') };
}

/** A swept value for JSON: in base units, unless that would lose what is being counted. */
export function paramOf(node: Node): unknown {
  if (node.kind === 'list') return node.items.map(paramOf);
  if (node.kind === 'map')
    return Object.fromEntries([...node.entries].map(([key, value]) => [key, paramOf(value)]));
  const { label, value, kind } = settingOf(node);
  if (label === 'true' || label === 'false') return label === 'true';
  return value === undefined || kind === 'objects' ? label : value;
}

/** Every way to pick one index below each count, with the last changing fastest. */
export function crossProduct(counts: number[]): number[][] {
  return counts.reduce<number[][]>(
    (heads, count) => heads.flatMap((head) => Array.from({ length: count }, (_, index) => [...head, index])),
    [[]],
  );
}
