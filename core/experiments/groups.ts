import { groupBy } from '../engine/arrays';
import { type RunSpec, sizesItself } from '../notebook/run-spec';
import { replaysTrace } from '../workloads/long-use';
import { suitsOnePass } from './run-hits';

/** More caches than this in one pass would take much memory, and leave the chart empty for long. */
const MAX_SIDE_BY_SIDE = 8;

/** Equal for runs of `mode: hits` that differ only in the size of their one layer. */
function kinshipOf(spec: RunSpec): string | undefined {
  const { layers } = spec.hierarchy;
  if (spec.mode !== 'hits' || layers.length !== 1) return undefined;
  if (sizesItself(spec) && !spec.workload.tenants.every(replaysTrace)) return undefined;
  return JSON.stringify({
    ...spec,
    hierarchy: { ...layers[0], options: { ...(layers[0].options as object), size: undefined } },
  });
}

/** Sorts runs, by index, into groups that can share a pass over their workload, leaving work for every job. */
export function groupRuns(specs: RunSpec[], jobs: number): number[][] {
  const families = groupBy(specs.keys(), (index) => kinshipOf(specs[index]) ?? index);
  return [...families.values()].flatMap((family, place) => {
    if (family.length > 2 && suitsOnePass(specs[family[0]])) return [family];
    // The last families are shared out, so that no job sits idle at the end.
    const sharers = place >= families.size - jobs ? jobs : 1;
    const parts = Math.min(family.length, Math.max(Math.ceil(family.length / MAX_SIDE_BY_SIDE), sharers));
    return Array.from({ length: parts }, (_, part) => family.filter((_, i) => i % parts === part));
  });
}
