// A fio job's results: those of its clones, added up.
import { groupBy } from '../engine/arrays';
import { sum } from '../engine/statistics';
import type { Metrics } from '../notebook/metrics';
import type { TenantSpec } from '../workloads/spec';
import type { RunResult } from './result';
import { metricsFrom } from './summarise';

type Counts = Record<'reads' | 'writes' | 'flushes' | 'bytes', number>;

/** For a run without timing. */
export function addedCounts(each: Counts[]): Counts {
  const total = (key: keyof Counts): number => sum(each.map((counts) => counts[key]));
  return { reads: total('reads'), writes: total('writes'), flushes: total('flushes'), bytes: total('bytes') };
}

/** Only for a workload of several fio jobs. `measure` is given the tenants that are a job's clones. */
export function jobMetrics(
  tenants: TenantSpec[],
  hits: RunResult['layers'],
  measure: (clones: number[]) => Partial<Metrics>,
): Pick<RunResult, 'jobs'> {
  const jobs = groupBy(tenants.keys(), (tenant) => tenants[tenant].job?.section ?? '');
  const metricsOf = (clones: number[]): Metrics => {
    const totalOf = (meter: string): [string, number] => [
      meter,
      sum(clones.map((clone) => hits[tenants[clone].name]?.[meter] ?? 0)),
    ];
    return metricsFrom(
      measure(clones),
      Object.fromEntries(['hits', 'misses', 'hitBytes', 'missBytes'].map(totalOf)),
    );
  };
  return jobs.size > 1
    ? { jobs: Object.fromEntries([...jobs].map(([name, clones]) => [name, metricsOf(clones)])) }
    : {};
}
