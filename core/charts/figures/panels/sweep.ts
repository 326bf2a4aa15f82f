// Panels with a point for each setting of a sweep.
import { groupBy } from '../../../engine/arrays';
import { mean } from '../../../engine/statistics';
import { dimensionOf, type Report, type Run } from '../../../experiments/result';
import { allFactors, type IndexedFactor, isQuantity, picksOf, shownRuns } from '../factors';
import { dividedBy, estimateOf, valuesOf } from '../intervals';
import { titleOfMetric, lacksCache } from '../metrics';
import type { Axis, Panel, Point } from '../model';
import { lookUp } from '../names';
import type { Subject } from './subject';

/** Whether the values are more evenly spaced on a logarithmic axis than on a linear one. */
function looksGeometric(values: number[]): boolean {
  const unevenness = (points: number[]): number => {
    const gaps = points.slice(1).map((point, i) => point - points[i]);
    return Math.max(...gaps) / Math.min(...gaps);
  };
  return values.length > 2 && values[0] > 0 && unevenness(values.map(Math.log)) < unevenness(values);
}

/** What a run's metrics are divided by: 1, or those of its counterpart in the chart's `baseline`. */
class Baseline {
  private readonly picks: Map<number, number[]>;
  private readonly candidates: Run[][];

  constructor(private readonly subject: Subject) {
    const { report } = subject;
    this.picks = picksOf(report, report.chart.baseline);
    const isBase = ({ choices }: Run): boolean => [...this.picks].every(([i, [pick]]) => choices[i] === pick);
    const runs = this.picks.size > 0 ? report.runs.filter(isBase) : [];
    this.candidates = [...groupBy(runs, ({ choices }) => choices.join()).values()];
  }

  /** The parts of a stack are all divided by the baseline's whole. NaN while there is nothing to divide by. */
  divisor(run: Run, metric: string): number {
    if (this.picks.size === 0) return 1;
    const agrees = (choice: number, i: number): boolean =>
      this.picks.has(i) || choice < 0 || choice === run.choices[i];
    const { candidates, subject } = this;
    const runs =
      candidates.length === 1 ? candidates[0] : candidates.find(([each]) => each.choices.every(agrees));
    const names = subject.isStacked ? subject.measure.metrics.map(({ name }) => name) : [metric];
    return names.reduce((total, name) => total + (mean(valuesOf(runs ?? [], name)) || 0), 0) || NaN;
  }

  /** The y axis, and the rule at 1. */
  get scale(): Pick<Panel, 'y' | 'rule'> {
    const { yAxis, report } = this.subject;
    if (this.picks.size === 0) return { y: yAxis };
    const factors = allFactors(report);
    const names = [...this.picks].map(([i, [pick]]) => factors[i].settings[pick].phrase).join(', ');
    return { y: { ...yAxis, title: `${yAxis.title} relative to ${names}`, kind: 'number' }, rule: 1 };
  }

  /** Nothing until the repeats, and their baseline, have a value. */
  point(x: number, repeats: Run[], metric: string): Point[] {
    if (repeats.some(({ result }) => result && lacksCache(result, metric))) return [];
    const divisor = this.divisor(repeats[0], metric);
    const point = { x, ...dividedBy(estimateOf(this.subject.report, repeats, metric), divisor) };
    return Number.isFinite(point.y) ? [point] : [];
  }
}

function typeOf({ report, isStacked }: Subject, isAxis: boolean): Panel['type'] {
  const { type } = report.chart;
  if (isStacked) return 'stacked';
  if (type === 'line' || type === 'bar' || type === 'scatter' || type === 'heatmap') return type;
  return isAxis && report.mode !== 'crash' ? 'line' : 'bar';
}

function quantityAxis(report: Report, { title, settings }: IndexedFactor, values: number[]): Axis {
  const stops = [...new Set(values)].sort((a, b) => a - b);
  const kind = settings.findLast(({ value }) => value !== 0)?.kind ?? 'number';
  const isLog = stops[0] > 0 && (report.chart.logX ?? looksGeometric(stops));
  const stopLabels = settings
    .filter(({ names }) => lookUp(report.chart.labels, names) !== undefined)
    .map(({ value = 0, title: label }): [number, string] => [value, label]);
  return { title, kind, stops, isLog, ...(stopLabels.length > 0 && { stopLabels }) };
}

export function sweepPanel(subject: Subject, factor: IndexedFactor): Panel {
  const { report } = subject;
  const { settings, index, title } = factor;
  const used = [...new Set(shownRuns(report).map(({ choices }) => choices[index]))].filter((i) => i >= 0);
  if (report.chart.order) used.sort((a, b) => settings[a].rank - settings[b].rank);
  const type = typeOf(subject, isQuantity(factor) && used.length > 1);
  const isAlongAxis = (type === 'line' || type === 'scatter') && isQuantity(factor);
  const positions = new Map(
    used.map((choice, i) => [choice, isAlongAxis ? (settings[choice].value ?? 0) : i]),
  );
  const x: Axis = isAlongAxis
    ? quantityAxis(report, factor, [...positions.values()])
    : {
        title,
        kind: 'number',
        categories: used.map((choice) => settings[choice].title),
        categoryNames: used.map((choice) => settings[choice].names),
      };
  // A run from an experiment that does not sweep this factor holds for all of its settings.
  const placesOf = ({ choices }: Run): number[] =>
    choices[index] < 0 ? [...positions.values()] : [positions.get(choices[index]) as number];
  const baseline = new Baseline(subject);
  const series = subject.series((runs, metric, marks) => ({
    points: [...groupBy(runs, ({ choices }) => choices[index]).values()]
      .flatMap((repeats) => placesOf(repeats[0]).flatMap((place) => baseline.point(place, repeats, metric)))
      .sort((a, b) => a.x - b.x),
    marks: marks
      .filter(({ during }) => !during)
      .map(({ run, y, bound }) => ({ x: placesOf(run)[0], y: y / baseline.divisor(run, metric), bound }))
      .filter(({ y }) => Number.isFinite(y)),
  }));
  const rowTitle = subject.factors.map((each) => each.title).join(', ');
  if (type !== 'heatmap') return { type, x, ...baseline.scale, series };
  // The axis's title says what the rows count.
  const [only] = subject.factors.length === 1 && subject.measure.metrics.length === 1 ? subject.factors : [];
  const rows = series.map(({ label, points, names }) => ({
    label: only?.settings.find(({ phrase }) => phrase === label)?.title ?? label,
    points,
    names,
  }));
  return { type, x, y: baseline.scale.y, series: rows, rowTitle };
}

/** One metric against another. A line follows the sweep of `along`, as in latency against throughput. */
export function metricPanel(subject: Subject, xMetric: string, along: IndexedFactor | undefined): Panel {
  const { report } = subject;
  const baseline = new Baseline(subject);
  const settingOf = ({ choices }: Run): number => along?.settings[choices[along.index]]?.value ?? 0;
  const series = subject.series((runs, metric) => ({
    points: [...groupBy(runs, settingOf)]
      .sort(([a], [b]) => a - b)
      .flatMap(([, repeats]) => baseline.point(mean(valuesOf(repeats, xMetric)), repeats, metric))
      .filter(({ x }) => Number.isFinite(x)),
  }));
  return {
    type: along && report.chart.type !== 'scatter' ? 'line' : 'scatter',
    x: {
      title: titleOfMetric(xMetric, report),
      kind: dimensionOf(report, xMetric),
      isLog: report.chart.logX,
    },
    ...baseline.scale,
    series,
  };
}
