// Which of an experiment's hierarchies differ only by a cache, so that a difference in their results is the cache's doing.
import { layerKinds } from '../../layers/registry';
import type { Plan } from '../plan';
import type { HierarchySpec } from './hierarchy';

/** Names are left out, since a second device of one preset is given a number. */
const shapeOf = (hierarchy: HierarchySpec): string =>
  JSON.stringify(hierarchy, (key, value: unknown) => (key === 'name' ? undefined : value));

/** A sweep changes all the hierarchies alike, so the first run of each stands for the rest. */
export function cachePairsOf(runs: Plan['runs']): Plan['cachePairs'] {
  const stacks = [...new Map(runs.toReversed().map(({ hierarchy, spec }) => [hierarchy, spec.hierarchy]))];
  if (stacks.length < 2) return undefined;
  const shapes = stacks.map(([name, stack]) => ({ name, shape: shapeOf(stack) }));
  return stacks.flatMap(([cached, stack]) => {
    const stripped = stack.layers
      .filter(({ kind }) => layerKinds.get(kind).isCache)
      .map((cache) => shapeOf({ ...stack, layers: stack.layers.filter((layer) => layer !== cache) }));
    return shapes
      .filter(({ shape }) => stripped.includes(shape))
      .map(({ name }) => ({ cached, plain: name }));
  });
}
