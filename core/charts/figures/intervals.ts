// A metric's value at one point of a sweep, with its 95% confidence interval.
import { groupBy } from '../../engine/arrays';
import { dimensionOf, type Report, type Run, valueOf } from '../../experiments/result';
import { estimate } from './estimate';
import { shownRuns } from './factors';

export type Estimate = ReturnType<typeof estimate>;

/** A narrower interval, as a share of its value, would only be clutter. */
const NEGLIGIBLE = 0.01;

export const valuesOf = (runs: Run[], metric: string): number[] =>
  runs.flatMap(({ result }) => (result && valueOf(result, metric)) ?? []).filter(Number.isFinite);

/** How far the interval reaches on its longer side. */
export const marginOf = ({ y, low = y, high = y }: Estimate): number => Math.max(high - y, y - low);

/** A share near 100% is judged by what it leaves: 99% ±0.5 is a miss ratio known only to within a half. */
export function isNegligible(report: Report, metric: string, estimated: Estimate): boolean {
  const size = Math.abs(estimated.y);
  const scale = dimensionOf(report, metric) === 'share' ? Math.min(size, Math.abs(1 - size)) : size;
  return marginOf(estimated) <= Math.max(NEGLIGIBLE * scale, 1e-9 * size);
}

/** The mean of some repeats, with the interval over them. A lone run has its own, unless that is negligible. */
export function estimateOf(report: Report, runs: Run[], metric: string): Estimate {
  const values = valuesOf(runs, metric);
  const own = values.length === 1 && runs.find(({ result }) => result)?.result?.intervals?.[metric];
  if (!own) return estimate(values);
  const estimated = { y: values[0], low: own[0], high: own[1] };
  return isNegligible(report, metric, estimated) ? { y: values[0] } : estimated;
}

export function dividedBy({ y, low, high }: Estimate, divisor: number): Estimate {
  if (low === undefined || high === undefined) return { y: y / divisor };
  return { y: y / divisor, low: low / divisor, high: high / divisor };
}

/** The runs shown, with the repeats of each point together. A calibrated device's points are no repeats. */
export function repeatsOf(report: Report): Run[][] {
  return [...groupBy(shownRuns(report), (run) => (run.origin ? run : run.choices.join())).values()];
}
