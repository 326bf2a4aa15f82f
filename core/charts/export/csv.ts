import { type Report, type RunResult, valueOf } from '../../experiments/result';
import type { PanelMetrics } from '../../notebook/resolve/chart';
import { allFactors, shownRuns } from '../figures/factors';
import { figureOf } from '../figures/figure';
import { availableMetrics, defaultMetrics, gridNames, xOf } from '../figures/metrics';

type Value = string | number | undefined;

function cell(value: Value): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const joined = (rows: Value[][], separator: string): string =>
  rows.map((row) => `${row.map(cell).join(separator)}\n`).join('');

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
  if (x !== 'time') return [names, (result) => [names.map((name) => valueOf(result, name))]];
  return [
    ['time', ...names],
    ({ series }) => series.time.map((time, i) => [time, ...names.map((name) => series[name]?.[i])]),
  ];
}

function rowsOf(report: Report, metrics: PanelMetrics[]): Value[][] {
  if (report.mode === 'profile') return profileRows(report);
  const factors = allFactors(report);
  const swept = factors.slice(2).filter(({ path }) => path !== 'seed' && path !== 'experiment');
  const source = factors.find(({ path }) => path === 'experiment');
  const [names, measure] = measurementsOf(report, metrics.flat());
  const rows = shownRuns(report).flatMap(({ hierarchy, workload, seed, choices, result }) => {
    const settings = swept.map(
      ({ settings: all, index }) => all[choices[index]]?.value ?? all[choices[index]]?.label,
    );
    const experiment = source?.settings[choices[source.index]].label ?? report.name;
    const own = result ? measure(result) : [names.map(() => undefined)];
    return own.map((measurements) => [experiment, hierarchy, workload, seed, ...settings, ...measurements]);
  });
  return [
    ['experiment', 'hierarchy', 'workload', 'seed', ...swept.map(({ path }) => path), ...names],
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
