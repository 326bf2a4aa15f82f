import { presets } from '../devices/presets/registry';
import { listOf, quote, unknown } from '../schema/suggest';
import { workloadPresets } from '../workloads/presets';
import { type Diagnostic, errorAt, type Place, problemAt, Problems } from './diagnostics';
import { keyPlaceOf, mapNode, type MapNode, nameOf, type Node, textOf, withEntry, without } from './nodes';
import { merge } from './overrides';
import type { Part } from './yaml';

export const KINDS = ['experiment', 'device', 'hierarchy', 'workload', 'check', 'chart', 'plugin'] as const;
export type Kind = (typeof KINDS)[number];

const MAX_EXTENDS_DEPTH = 100;

export interface Definition {
  kind: Kind;
  name: string;
  /** Where its name is. */
  place: Place;
  /** Its own keys, without the one that names it. */
  keys: MapNode;
  /** Errors that make its keys unreliable. */
  errors: Diagnostic[];
}

/** A `chart` that is a map is an experiment's key, and no definition's name. */
export function opens(kind: Kind, { entries }: MapNode): boolean {
  return entries.has(kind) && (kind !== 'chart' || entries.get(kind)?.kind !== 'map');
}

function identify(node: Node): Omit<Definition, 'errors'> {
  const expected = `a definition starts with ${listOf(KINDS.map((kind) => `${kind}: NAME`))}`;
  if (node.kind !== 'map') throw problemAt(node.place, expected);
  const [kind, second] = KINDS.filter((each) => opens(each, node));
  const nameNode = node.entries.get(kind);
  if (nameNode === undefined) {
    const [[key, first] = ['', node]] = node.entries;
    throw problemAt(keyPlaceOf(first), unknown('kind of definition', key, KINDS));
  }
  const secondNode = node.entries.get(second);
  if (secondNode && kind !== 'experiment') {
    const later = [nameNode, secondNode].sort((a, b) => b.place.line - a.place.line)[0];
    throw problemAt(
      keyPlaceOf(later),
      `one definition cannot be both a ${kind} and a ${second}; put \`---\` between two`,
    );
  }
  const { place } = nameNode;
  return {
    kind,
    name: nameOf(nameNode, `this ${kind}`),
    place,
    keys: mapNode({ place }, without(node, kind).entries),
  };
}

/** Every definition of a notebook, by kind and name. */
export class Definitions {
  readonly all: Definition[] = [];
  /** Errors in parts that could not be told to be a definition. */
  readonly strayErrors: Diagnostic[] = [];
  private readonly byName = new Map<string, Definition>();

  constructor(parts: Part[]) {
    for (const { node, errors } of parts) {
      try {
        if (node) this.add({ ...identify(node), errors });
        else this.strayErrors.push(...errors);
      } catch (error) {
        if (!(error instanceof Problems)) throw error;
        this.strayErrors.push(...(errors.length > 0 ? errors : error.diagnostics));
      }
    }
  }

  find(kind: Kind, name: string): Definition | undefined {
    return this.byName.get(`${kind} ${name}`);
  }

  names(kind: Kind): string[] {
    return this.all.filter((each) => each.kind === kind).map(({ name }) => name);
  }

  /** The definition that `reference` names. `others` are more names to suggest. */
  lookUp(kind: Kind, reference: Node, others: string[] = []): Definition {
    const name = nameOf(reference, `one ${kind}`);
    const definition = this.find(kind, name);
    if (definition) return definition;
    // The name may well be in a part that could not be read; then that is the error to mend first.
    if (this.strayErrors.length > 0) throw new Problems(this.strayErrors);
    throw problemAt(reference.place, this.whyUnknown(kind, name, others));
  }

  /** A definition's keys laid over those that it extends. */
  keysOf(definition: Definition, descendants: Definition[] = []): MapNode {
    const { kind, keys, errors } = definition;
    if (errors.length > 0) throw new Problems(errors);
    const reference = keys.entries.get('extends');
    if (reference === undefined) return keys;
    const baseName = textOf(reference) ?? '';
    if (
      kind === 'device' &&
      presets.find(baseName) &&
      (this.find(kind, baseName) ?? definition) === definition
    ) {
      return withEntry(without(keys, 'extends'), 'preset', reference);
    }
    const base = this.lookUp(kind, reference, kind === 'device' ? presets.names : []);
    const chain = [...descendants, definition];
    if (chain.includes(base)) {
      const cycle = [definition, ...chain.slice(chain.indexOf(base))]
        .map(({ name }) => quote(name))
        .join(' extends ');
      throw problemAt(reference.place, `\`extends\` makes a cycle: ${cycle}; remove one of these links`);
    }
    if (chain.length > MAX_EXTENDS_DEPTH)
      throw problemAt(reference.place, `\`extends\` goes more than ${MAX_EXTENDS_DEPTH} deep`);
    return merge(this.keysOf(base, chain), without(keys, 'extends'));
  }

  private whyUnknown(kind: Kind, name: string, others: string[]): string {
    const problem = `unknown ${kind} ${quote(name)}`;
    if (kind === 'workload' && workloadPresets.find(name))
      return `${problem}; to run the preset, define a workload with ${quote(`preset: ${name}`)}`;
    const namesake = this.all.find((each) => each.name === name);
    if (namesake) return `${problem}; only the ${namesake.kind} has that name`;
    return unknown(kind, name, [...this.names(kind), ...others]);
  }

  private add(definition: Definition): void {
    const { kind, name, place } = definition;
    const first = this.find(kind, name);
    if (first) {
      const clash = errorAt(place, `another ${kind} is already named ${quote(name)}; rename one of them`);
      first.errors.push(clash);
      definition.errors.push(clash);
    } else {
      this.byName.set(`${kind} ${name}`, definition);
    }
    this.all.push(definition);
  }
}
