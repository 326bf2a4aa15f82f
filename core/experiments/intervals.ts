// The 95% intervals of a run's metrics, from its batches.
import { marginOf } from '../engine/batch-means';
import type { Meter, Meters, Snapshot } from '../engine/meters';
import { formatQuantity } from '../schema/units';
import type { RunResult } from './result';

type Intervals = NonNullable<RunResult['intervals']>;

export const LEAST_BATCHES = 8;
/** The meters of a layer that have one, as `LAYER.METER`. */
const OF_LAYERS = ['hitRatio'];

export interface Estimate {
  value: number;
  /** Half the width of its interval. */
  margin: number;
}

/** By the name of each rate and mean of the workload, its tenants and its caches. No rate or time is surer than `edgeShare` of itself. */
export function estimatesOf(meters: Meters, edges: Snapshot[], edgeShare = 0): Map<string, Estimate> {
  const isEstimated = ({ section, name, hasSeries }: Meter): boolean =>
    hasSeries &&
    (section === 'workload' ||
      (section === 'tenants' && ['iops', 'bandwidth', 'latencyMean', 'hitRatio'].includes(name)) ||
      (section === 'layers' && OF_LAYERS.includes(name)));
  const chosen = edges.length > LEAST_BATCHES ? meters.all.filter(isEstimated) : [];
  return new Map(
    chosen.map((meter) => {
      const value = meter.between(edges[0], edges[edges.length - 1]);
      const least = meter.dimension === 'share' ? 0 : edgeShare * value;
      const name = meter.section === 'workload' ? meter.name : `${meter.owner}.${meter.name}`;
      return [name, { value, margin: Math.max(least, marginOf(meter, edges)) }];
    }),
  );
}

/** The widest margin of these, as a share of its value. Infinite if the run was too short to have one. */
export function widestOf(estimates: Map<string, Estimate>, names: string[]): number {
  const shareOf = (estimate: Estimate | undefined): number =>
    estimate && estimate.value > 0 ? estimate.margin / estimate.value : Infinity;
  return Math.max(...names.map((name) => shareOf(estimates.get(name))));
}

export function intervalsOf(
  estimates: Map<string, Estimate>,
  topCache: string | undefined,
): Intervals | undefined {
  if (estimates.size === 0) return undefined;
  const intervals: Intervals = Object.fromEntries(
    [...estimates].map(([name, { value, margin }]) => [
      name,
      [Math.max(0, value - margin), Math.min(name.endsWith('.hitRatio') ? 1 : Infinity, value + margin)],
    ]),
  );
  const hitRatio = topCache === undefined ? undefined : intervals[`${topCache}.hitRatio`];
  return { ...intervals, ...(hitRatio && { hitRatio, missRatio: [1 - hitRatio[1], 1 - hitRatio[0]] }) };
}

export function impreciseBy(precision: number, isSteady: boolean): string {
  // An experiment that gives a length starts cold unless it says otherwise.
  const start = isSteady ? ', together with `start: steady`' : '';
  return `the intervals were still wider than ${formatQuantity(precision, 'share')} when the budget for the run was spent; give a longer \`duration\` or more \`requests\`${start}`;
}
