// What findings rest on: which way a metric is better, how sure a value is, and when one is clearly ahead of another.
import { groupBy } from '../../../engine/arrays';
import { mean } from '../../../engine/statistics';
import { hasFewSamples, MIN_BEYOND, shortfallOf } from '../../../experiments/percentiles';
import { dimensionOf, type Report, type Run, type RunResult } from '../../../experiments/result';
import { formatQuantity } from '../../../schema/units';
import { estimate } from '../../figures/estimate';
import { describeRun, type IndexedFactor, shownRuns, varyingFactors } from '../../figures/factors';
import { valuesOf } from '../../figures/intervals';
import { titleOfMetric } from '../../figures/metrics';
import { uncapitalised } from '../../figures/wording';

export interface Finding {
  kind: 'working set' | 'cache size' | 'load' | 'best' | 'cache helps' | 'cache harms';
  text: string;
}

/** One metric of one setting of every factor, over its repeats. */
export interface Point {
  /** The first of the repeats. */
  run: Run;
  result: RunResult;
  value: number;
  /** The value as it is printed. */
  shown: string;
  /** The value turned so that less is better, such as the time for a byte, and the ends of its 95% interval. */
  cost: number;
  low: number;
  high: number;
  isOverloaded: boolean;
}

/** A smaller lead is within the error of any model, however exactly it was measured. */
const LEAST_LEAD = 0.02;
/** Added to a share of misses, so that 0.001% is no great gain on 0.002%. */
const SHARE_FLOOR = 0.001;
const OVERLOAD = 'requests arrive faster than they are served';
/** A cache larger than a trace is no fault of the run, and nor is a file that a calibration could not use. */
const HARMLESS = /would do no better on this stretch of the trace| is left out: /;

export const isAboutHits = (metric: string): boolean => /^(hit|miss|byteMiss)Ratio$/.test(metric);
export const hasCache = ({ metrics }: RunResult): boolean => metrics.hits + metrics.misses > 0;

/** Turns a metric's value into one where less is better. Undefined if neither way is known to be, as for a count of requests. */
export function costFunctionOf(metric: string): ((value: number) => number) | undefined {
  if (isAboutHits(metric)) return (share) => SHARE_FLOOR + (metric === 'hitRatio' ? 1 - share : share);
  if (/^[a-z]*[lL]atency(Mean|P\d+)$/.test(metric)) return (seconds) => seconds;
  return /^[a-z]*([iI]ops|[bB]andwidth)$|^operationRate$/.test(metric) ? (rate) => 1 / rate : undefined;
}

/** Its warnings, but for those on how a trace or a job file was read, which only say what the numbers are of. */
function doubtsOf({ warnings, traces }: RunResult): string[] {
  const isOfInput = (text: string): boolean =>
    /^[^:]+\.(fio|job|ini): /i.test(text) || traces.some(({ file }) => text.startsWith(`${file}: `));
  return warnings.filter((text) => !HARMLESS.test(text) && !isOfInput(text));
}

/** For a run with no interval of its own: two standard errors of a count of the requests or lookups that decide the metric. */
function samplingMargin(result: RunResult, metric: string, value: number): number {
  const { requests, reads, writes, flushes, hits, misses } = result.metrics;
  // A trace's hits are counted, not sampled.
  if (isAboutHits(metric))
    return result.traces.length > 0 ? 0 : 2 * Math.sqrt((value * (1 - value)) / (hits + misses));
  const counts: Record<string, number> = { read: reads, write: writes, flush: flushes };
  const shortfall = shortfallOf(result, metric);
  const samples =
    shortfall > 0 ? MIN_BEYOND / shortfall : (counts[/^[a-z]*/.exec(metric)?.[0] ?? ''] ?? requests);
  return (2 * value) / Math.sqrt(samples);
}

function pointOf(report: Report, runs: Run[], metric: string): Point | undefined {
  const [run] = runs;
  const { result } = run;
  const [costOf, values] = [costFunctionOf(metric), valuesOf(runs, metric)];
  const value = mean(values);
  // A latency or a rate of 0 is that of no requests.
  if (!result || !costOf || !(isAboutHits(metric) ? hasCache(result) : value > 0)) return undefined;
  const margin = samplingMargin(result, metric, value);
  const { low, high } = estimate(values);
  const ends =
    low !== undefined && high !== undefined
      ? [low, high]
      : (result.intervals?.[metric] ?? [Math.max(0, value - margin), value + margin]);
  const doubts = runs.flatMap((each) => (each.result ? doubtsOf(each.result) : []));
  const isOverloaded = doubts.some((text) => text.includes(OVERLOAD));
  const isDoubtful = hasFewSamples(runs, metric) || doubts.some((text) => !text.includes(OVERLOAD));
  // A doubtful run could be anywhere. One that cannot keep up is at least as bad as it looks.
  return {
    run,
    result,
    value,
    shown: formatQuantity(value, dimensionOf(report, metric)),
    cost: costOf(value),
    low: isDoubtful ? 0 : Math.min(...ends.map(costOf)),
    high: isDoubtful || isOverloaded ? Infinity : Math.max(...ends.map(costOf)),
    isOverloaded,
  };
}

/** What varies, but for the seed, whose values are only repeats. */
export const factorsOf = (report: Report): IndexedFactor[] =>
  varyingFactors(report).filter(({ path }) => path !== 'seed');

export const settingsKey = ({ choices }: Run, factors: IndexedFactor[]): string =>
  factors.map(({ index }) => choices[index]).join();

export function pointsOf(report: Report, metric: string): Point[] {
  const factors = factorsOf(report);
  const repeats = groupBy(shownRuns(report), (run) => settingsKey(run, factors));
  return [...repeats.values()].flatMap((own) => pointOf(report, own, metric) ?? []);
}

/** The points that agree in these factors. */
export const alikeIn = (points: Point[], factors: IndexedFactor[]): Point[][] => [
  ...groupBy(points, ({ run }) => settingsKey(run, factors)).values(),
];

export const isTrusted = ({ high }: Point): boolean => high < Infinity;
export const gainOf = (better: Point, worse: Point): number => 1 - better.cost / worse.cost;
export const byCost = (a: Point, b: Point): number => a.cost - b.cost;

export function isAhead(point: Point, other: Point, leastLead = LEAST_LEAD): boolean {
  return point.high < other.low && gainOf(point, other) >= leastLead;
}

export const nameOfMetric = (metric: string): string =>
  metric === 'operationRate' ? 'operation rate' : uncapitalised(titleOfMetric(metric));

export const settingAt = ({ run }: Point, { settings, index }: IndexedFactor): string =>
  settings[run.choices[index]].title;

/** "cached", or with more settings "cached (ARC, cache size 1 GiB)". */
export function nameOfPoint({ run }: Point, factors: IndexedFactor[]): string {
  const [name, more] = [factors.slice(0, 1), factors.slice(1)].map((own) => describeRun(run, own));
  return more ? `${name} (${more})` : name;
}
