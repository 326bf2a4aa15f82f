// Runs the measured part of `mode: hits`, for as long as its precision takes.
import { BatchMeans } from '../engine/batch-means';
import type { Meters } from '../engine/meters';
import { sizesItself } from '../notebook/run-spec';
import { goesOnAlike } from '../workloads/long-use';
import type { Feeder } from './feeder';
import { type Estimate, estimatesOf, impreciseBy, LEAST_BATCHES } from './intervals';
import { MEASUREMENT_BUDGET } from './measure';
import type { RunContext } from './run-context';

const FIRST_BATCH = 4096;
/** A miss ratio near zero is precise enough within this. */
const LEAST_MARGIN = 0.0005;

/** `meters` are those of the only stack, wherever there are intervals: such runs share no pass. */
export function countHits(
  { spec, onProgress }: RunContext,
  meters: Meters,
  feeder: Feeder,
): { estimates: Map<string, Estimate>; warnings: string[] } {
  const { length, precision, start, effort = 1 } = spec;
  const hasIntervals = sizesItself(spec) && goesOnAlike(spec.workload);
  const batches = hasIntervals ? new BatchMeans(meters, FIRST_BATCH) : undefined;
  const onFed = (requests: number): void => {
    if (batches && requests >= (batches.count + 1) * batches.size) batches.endBatch();
    onProgress(length && 'requests' in length ? Math.min(1, requests / length.requests) : undefined);
  };
  let goesOn = feeder.feed(length, onFed);
  if (batches === undefined) return { estimates: new Map(), warnings: [] };
  for (;;) {
    const estimates = estimatesOf(meters, batches.edgesUpTo(meters.snapshot()));
    const isWide = ({ value, margin }: Estimate): boolean =>
      margin > Math.max(LEAST_MARGIN, (precision ?? Infinity) * (1 - value));
    const isPrecise = batches.count >= LEAST_BATCHES && ![...estimates.values()].some(isWide);
    if (precision === undefined || !goesOn || isPrecise) return { estimates, warnings: [] };
    if (feeder.requests >= MEASUREMENT_BUDGET * effort)
      return { estimates, warnings: [impreciseBy(precision, start === 'steady')] };
    goesOn = feeder.feedMore({ requests: feeder.requests }, onFed);
  }
}
