// Tells a percentile that rests on too few requests.
import { lastPartOf } from '../notebook/metrics';
import { type Outcome, type RunResult, valueOf } from './result';

/** With ten requests beyond it, the share that is really slower is still known only to within a factor of two. */
export const MIN_BEYOND = 10;

const PERCENTILE = /^(?:(read|write)L|l)atencyP(\d+)$/;

/** How many times as many requests the run needs for this metric. At most 1 if it has enough, or if that is no percentile. */
export function shortfallOf(result: RunResult | undefined, metric: string): number {
  const meter = lastPartOf(metric);
  const [, direction, digits] = PERCENTILE.exec(meter) ?? [];
  if (digits === undefined || result === undefined || !valueOf(result, metric)) return 0;
  const samples = valueOf(
    result,
    metric.slice(0, -meter.length) + (direction ? `${direction}s` : 'requests'),
  );
  const whole = 10 ** digits.length;
  return samples ? (MIN_BEYOND * whole) / (whole - Number(digits)) / samples : 0;
}

/** Whether it is a percentile with too few samples in any of these runs. Averaging repeats does not mend that. */
export function hasFewSamples(runs: Outcome[], metric: string): boolean {
  return runs.some(({ result }) => shortfallOf(result, metric) > 1);
}
