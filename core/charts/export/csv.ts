import { type Report, resultsOf, type Run, type RunResult, valueOf } from '../../experiments/result';
import type { PanelMetrics } from '../../notebook/resolve/chart';
import { estimate } from '../figures/estimate';
import { allFactors } from '../figures/factors';
import { figureOf } from '../figures/figure';
import { repeatsOf, valuesOf } from '../figures/intervals';
import { availableMetrics, defaultMetrics, expand, gridNames, xOf } from '../figures/metrics';
import { tabledMetrics } from '../text/report-table';

type Value = string | number | undefined;

export function csvCell(value: Value): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const joined = (rows: Value[][], separator: string): string =>
  rows.map((row) => `${row.map(csvCell).join(separator)}\n`).join('');

function profileRows(report: Report): Value[][] {
  const rows = figureOf(report).panels.flatMap(({ x, y, series }) =>
    series.flatMap(({ label, points }) =>
      points.map((point) => [label, x.title, x.categories?.[point.x] ?? point.x, y.title, point.y]),
    ),
  );
  return [['series', 'xAxis', 'x', 'yAxis', 'y'], ...rows];
}

/** The columns of measurements, and a run's rows of them. */
function measurementsOf(report: Report, drawn: string[]): [string[], (result: RunResult) => Value[][]] {
  const x = xOf(report);
  const names = availableMetrics(report);
  if (x === 'latency')
    return [
      ['latency', 'share'],
      ({ latencyCdf: cdf }) => cdf?.share.map((share, i) => [cdf.latency[i], share]) ?? [],
    ];
  if (drawn.includes('latency'))
    return [
      ['time', 'latency'],
      ({ samples }) => samples?.time.map((time, i) => [time, samples.latency[i]]) ?? [],
    ];
  if (drawn.every((name) => gridNames(report).includes(name))) {
    const cellsOf = ({ grids = {} }: RunResult, name: string): Value[][] =>
      (grids[name]?.values ?? []).flatMap((row, i) =>
        row.map((value, j) => [name, grids[name].rows[i], grids[name].columns[j], value]),
      );
    return [['grid', 'row', 'column', 'value'], (result) => drawn.flatMap((name) => cellsOf(result, name))];
  }
  if (x !== 'time') {
    const bounded = [...new Set(resultsOf(report).flatMap(({ intervals = {} }) => Object.keys(intervals)))];
    const rowOf = (result: RunResult): Value[] => [
      ...names.map((name) => valueOf(result, name)),
      ...bounded.flatMap((name) => result.intervals?.[name] ?? [undefined, undefined]),
    ];
    return [
      [...names, ...bounded.flatMap((name) => [`${name}_low`, `${name}_high`])],
      (result) => [rowOf(result)],
    ];
  }
  return [
    ['time', ...names],
    ({ series }) => series.time.map((time, i) => [time, ...names.map((name) => series[name]?.[i])]),
  ];
}

/** With repeats: columns for the mean over them, with its interval, of each metric that is tabled or drawn. */
function meansOf(report: Report, points: Run[][], drawn: string[]): [string[], (repeats: Run[]) => Value[]] {
  const wanted = new Set([...tabledMetrics(report), ...drawn.flatMap((name) => expand(report, name))]);
  const names = [...wanted].filter((name) => points.some((repeats) => valuesOf(repeats, name).length > 1));
  const cellsOf = (values: number[]): Value[] => {
    const { y, low = y, high = y } = estimate(values);
    return values.length > 1 ? [y, low, high] : [values[0], undefined, undefined];
  };
  return [
    names.flatMap((name) => [`${name}_mean`, `${name}_mean_low`, `${name}_mean_high`]),
    (repeats) => names.flatMap((name) => cellsOf(valuesOf(repeats, name))),
  ];
}

function rowsOf(report: Report, metrics: PanelMetrics[]): Value[][] {
  if (report.mode === 'profile') return profileRows(report);
  const factors = allFactors(report);
  const swept = factors.slice(2).filter(({ path }) => path !== 'seed' && path !== 'experiment');
  const source = factors.find(({ path }) => path === 'experiment');
  const [names, measure] = measurementsOf(report, metrics.flat());
  const points = repeatsOf(report);
  const [meanNames, average] = meansOf(report, points, metrics.flat());
  const rows = points.flatMap((repeats) => {
    const means = average(repeats);
    return repeats.flatMap(({ hierarchy, workload, seed, choices, result }) => {
      const settings = swept.map(
        ({ settings: all, index }) => all[choices[index]]?.value ?? all[choices[index]]?.label,
      );
      const experiment = source?.settings[choices[source.index]].label ?? report.name;
      const own = result ? measure(result) : [names.map(() => undefined)];
      return own.map((values) => [experiment, hierarchy, workload, seed, ...settings, ...values, ...means]);
    });
  });
  return [
    ['experiment', 'hierarchy', 'workload', 'seed', ...swept.map(({ path }) => path), ...names, ...meanNames],
    ...rows,
  ];
}

/** The chart's data in bytes, seconds and shares: a row for each run, or for each point of a curve. */
export function toCsv(report: Report, metrics = defaultMetrics(report)): string {
  const text = joined(rowsOf(report, metrics), ',');
  // Excel needs the mark to see UTF-8; plain ASCII is kinder to other tools without it.
  return /[^\p{ASCII}]/u.test(text) ? `\uFEFF${text}` : text;
}

/** The same with tabs, which a spreadsheet pastes into columns. */
export function toTsv(report: Report, metrics = defaultMetrics(report)): string {
  return joined(rowsOf(report, metrics), '\t');
}
