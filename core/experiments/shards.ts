import type { Plan } from '../notebook/plan';
import type { RunSpec } from '../notebook/run-spec';
import { groupRuns } from './groups';
import { atStage } from './search';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

/**
 * Deals the plans' runs out in turn, keeping together those that share a pass, and returns each shard's plans.
 * Of a search only the first stage is known beforehand, so only that is dealt, unless one shard is to do all.
 */
export function deal(plans: Plan[], count: number): Plan[][] {
  const shards = Array.from({ length: count }, (): Plan[] => []);
  const seen = new Set<RunSpec>();
  let turn = 0;
  for (const plan of plans) {
    // A `chart` definition has its experiments' runs over again.
    const unseen = plan.runs.filter(({ spec }) => !seen.has(spec) && seen.add(spec));
    if (plan.search && count === 1 && unseen.length > 0) {
      shards[0].push({ ...plan, checks: [] });
      continue;
    }
    const runs = unseen.map((run) => ({ ...run, spec: atStage(run.spec, plan.search?.stages[0] ?? 1) }));
    const dealt = new Map<number, Plan['runs']>();
    for (const group of groupRuns(
      runs.map(({ spec }) => spec),
      1,
    )) {
      const shard = turn++ % count;
      dealt.set(shard, [...(dealt.get(shard) ?? []), ...group.map((index) => runs[index])]);
    }
    for (const [shard, own] of dealt)
      shards[shard].push({ ...plan, search: undefined, checks: [], runs: own });
  }
  return shards;
}
