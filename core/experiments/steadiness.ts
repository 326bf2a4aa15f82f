// Tells from a run's time series whether its averages describe a steady state.
import { mean, median } from '../engine/statistics';
import type { RunSpec } from '../notebook/run-spec';
import { isUnchanging } from '../workloads/long-use';
import { isOpenLoop } from '../workloads/spec';
import type { RunResult } from './result';

const MIN_INTERVALS = 24;
/** With fewer, an interval holds a handful of requests, and says little. Such a run is judged by its intervals. */
const MIN_REQUESTS = 1000;
/** A change counts if it is this share of the level, and this many standard errors. */
const MIN_CHANGE = 0.1;
const MIN_ERRORS = 5;
/** How far the start must pull the average from the level that the run ends at. */
const MIN_BIAS = 0.05;

export const UNSETTLED =
  'the run had not settled by its end; look at it with `x: time`, or set `start: steady`';
export const COLD_START =
  'the warm-up was too short: the start of the measurement skews the averages; lengthen `warmup`, or set `start: steady`';

function blockMeans(values: number[], blocks: number): number[] {
  const edge = (block: number): number => Math.round((block * values.length) / blocks);
  return Array.from({ length: blocks }, (_, block) => mean(values.slice(edge(block), edge(block + 1))));
}

/** What is wrong with a series of even intervals, if anything. */
function unsteadinessOf(values: number[]): string | undefined {
  const [first, second, third, last] = blockMeans(values, 4);
  // The usual step between neighbouring blocks measures noise and cycles, but hardly a trend or one jump.
  const blocks = blockMeans(values, 24);
  const noise = median(blocks.slice(1).map((block, i) => Math.abs(block - blocks[i]))) / Math.sqrt(3);
  const differ = (a: number, b: number, share = MIN_CHANGE): boolean =>
    Math.abs(a - b) > Math.max(share * Math.max(a, b), MIN_ERRORS * noise);
  const keepsGoing = (last - third) / (third - second) > 0.4;
  if (differ(third, last) || (keepsGoing && differ(second, last))) return UNSETTLED;
  const level = (third + last) / 2;
  if (!differ(first, level) || Math.abs(mean(values) - level) <= MIN_BIAS * level) return undefined;
  // A run that ends as it began had a dip or a surge, too rare to average out.
  return differ(first, blocks[blocks.length - 1]) ? COLD_START : UNSETTLED;
}

/** Judges a closed loop by its rate, and an open one, whose rate is given, by its latency. */
export function steadinessWarnings(
  { mode, workload, start }: RunSpec,
  { series, metrics, warnings }: RunResult,
): string[] {
  const isOverloaded = warnings.some((warning) => warning.includes('arrive faster'));
  if (
    mode !== 'timed' ||
    isOverloaded ||
    metrics.requests < MIN_REQUESTS ||
    start === 'steady' ||
    !isUnchanging(workload)
  )
    return [];
  // A tenant that is paused for part of each epoch makes the rate a square wave by design.
  if (Object.entries(series).some(([name, shares]) => name.endsWith('.paused') && mean(shares) > MIN_CHANGE))
    return [];
  const { time } = series;
  const from = time[time.length - 1] - metrics.seconds * (1 + 1e-9);
  const watched = workload.tenants.every(({ phases }) => isOpenLoop(phases[0]))
    ? series.latencyMean
    : series.iops;
  // The last interval may hold the draining of the queues.
  const values = watched.slice(0, -1).filter((_, i) => (time[i - 1] ?? 0) >= from);
  const warning = values.length < MIN_INTERVALS ? undefined : unsteadinessOf(values);
  return warning ? [warning] : [];
}
