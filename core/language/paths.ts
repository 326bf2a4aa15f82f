// Dotted paths, as a sweep and a hierarchy that extends another take them.
import { Problems } from '../notebook/diagnostics';
import { mapNode, type MapNode, type Node, textOf } from '../notebook/nodes';
import { hierarchyKeys, readStack, readStackReference, type Stack } from '../notebook/resolve/hierarchy';
import { Scope } from '../notebook/resolve/scope';
import { sweptValues } from '../notebook/resolve/sweep';
import { INSTANCE_SLOT } from './instance';
import type { Parts } from './parts';
import { rangesFor } from './ranges';
import { escaped } from './scalars';
import { type Key, keysOf, type Slot, type Value } from './slot';

/** `workload.tenants.a.pattern.zipf` is the deepest in common use. */
const MAX_DEPTH = 4;

/** Nothing while it is in error. */
export function tried<T>(resolve: () => T): T[] {
  try {
    return [resolve()];
  } catch (error) {
    if (error instanceof Problems) return [];
    throw error;
  }
}

export const listed = (node: Node | undefined): Node[] =>
  node?.kind === 'list' ? node.items : node ? [node] : [];

/** A list with its ranges spelt out, unless one is still being typed. */
export function spelt(list: Node | undefined): Node[] {
  return list ? (tried(() => sweptValues(list)).at(0) ?? listed(list)) : [];
}

/** The paths into `slot`. Below the first level, only what `node` has, or is a choice with options, is entered. */
function pathsInto(parts: Parts, prefix: string, slot: Slot, node: Node | undefined, depth = 1): Key[] {
  const kind = slot.names?.[0];
  const map = node && kind ? parts.inherited(kind, node) : node?.kind === 'map' ? node : undefined;
  const { otherKey } = slot;
  const own: Key[] = otherKey
    ? [...(map?.entries.keys() ?? [])].map((name) => ({ name, slot: otherKey }))
    : (slot.keys?.(map) ?? []).filter(({ name }) => name !== 'extends' && name !== 'name');
  return own.flatMap((key) => {
    const name = `${prefix}.${key.name}`;
    const inner = map?.entries.get(key.name);
    const isEntered =
      depth < MAX_DEPTH &&
      !['phases', 'flow'].includes(key.name) &&
      (inner ?? key.info?.members ?? key.info?.shape);
    return [
      { ...key, name, snippet: undefined },
      ...(isEntered ? pathsInto(parts, name, key.slot, inner, depth + 1) : []),
    ];
  });
}

const stacksFrom = (parts: Parts, read: (scope: Scope) => Stack): Stack[] =>
  tried(() => read(new Scope(parts.definitions, '')));

function stackPaths(parts: Parts, { layers, device, instance }: Stack): Key[] {
  const kinds = parts.layer.keys?.() ?? [];
  return [
    ...layers.flatMap(({ kind, name, keys }) =>
      pathsInto(parts, name, kinds.find((each) => each.name === kind)?.slot ?? {}, keys),
    ),
    ...pathsInto(parts, 'device', parts.device, device),
    ...(instance ? pathsInto(parts, 'instance', INSTANCE_SLOT, mapNode(instance)) : []),
  ];
}

/** What a hierarchy can change in the one that it extends. */
export function overridePaths(parts: Parts, keys: MapNode): Key[] {
  const base = parts.definitions.find('hierarchy', textOf(keys.entries.get('extends')) ?? '');
  return base
    ? stacksFrom(parts, (scope) => readStack(base, scope)).flatMap((stack) => stackPaths(parts, stack))
    : [];
}

function swept(key: Key): Key {
  const values = (): Value[] => [...rangesFor(key), ...(key.slot.values?.() ?? [])];
  return { ...key, snippet: `${escaped(key.name)}: [$1]`, slot: { ...key.slot, takesRanges: true, values } };
}

export function sweepPaths(parts: Parts, experiment: MapNode): Key[] {
  const workloads = listed(experiment.entries.get('run')).map((node) => parts.inherited('workload', node));
  const stacks = listed(experiment.entries.get('on')).flatMap((node) =>
    stacksFrom(parts, (scope) => readStackReference(node, scope)),
  );
  const { cores, instance } = hierarchyKeys;
  const paths: Key[] = [
    ...(workloads.length > 0 ? workloads : [undefined]).flatMap((keys) =>
      pathsInto(parts, 'workload', parts.workload('workload'), keys),
    ),
    ...stacks.flatMap((stack) => stackPaths(parts, stack)),
    ...(parts.layer.keys?.() ?? []).filter(({ name }) => name === 'device'),
    ...keysOf({ cores, instance }, parts.device, { instance: INSTANCE_SLOT }),
    {
      name: 'seed',
      slot: {},
      info: { form: 'a number', description: 'Runs each point with each of these seeds.' },
    },
  ];
  return [...new Map(paths.map((key) => [key.name, swept(key)])).values()];
}
