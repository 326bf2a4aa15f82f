// A report as a table for people to read.
import { errorOf, verdictsOf } from '../../experiments/checks';
import {
  dimensionOf,
  type Report,
  resultsOf,
  type Run,
  type RunResult,
  valueOf,
  type WorkloadProfile,
} from '../../experiments/result';
import { CRASH_METRICS } from '../../notebook/metrics';
import { formatNumber, formatQuantity } from '../../schema/units';
import { allFactors, shownRuns, titleOf, varyingFactors } from '../figures/factors';
import { expand, labelOfMetric, xOf } from '../figures/metrics';
import { bottleneckOf, describeBottleneck } from './bottleneck';
import { describeStanding } from './search';
import type { Table } from './table';
import { formatError } from './verdicts';

const MAX_DRAWN_COLUMNS = 16;

function metricColumns(report: Report): string[] {
  const hasCache = resultsOf(report).some(({ metrics }) => metrics.hits + metrics.misses > 0);
  const usual = {
    hits: ['requests', 'hits', 'misses', 'missRatio', 'byteMissRatio'],
    crash: Object.keys(CRASH_METRICS),
    timed: ['iops', 'bandwidth', 'latencyMean', 'latencyP99', ...(hasCache ? ['hitRatio'] : [])],
    profile: [],
  }[report.mode];
  const drawn = [xOf(report), ...(report.chart.y ?? []).flat()].flatMap((name) => expand(report, name));
  const hasValue = (name: string): boolean =>
    resultsOf(report).some((result) => valueOf(result, name) !== undefined);
  return [...new Set([...usual, ...drawn.filter(hasValue).slice(0, MAX_DRAWN_COLUMNS)])];
}

/** For each metric with a list of references: that list's value by run. */
function referenceColumns(report: Report): Map<string, Map<number, number>> {
  const columns = new Map<string, Map<number, number>>();
  for (const { check, marks } of verdictsOf(report)) {
    if (check.references.length === 1 || check.over || check.value.during) continue;
    const column = columns.get(check.value.metric) ?? new Map<number, number>();
    for (const { run, value } of marks) column.set(run, value);
    columns.set(check.value.metric, column);
  }
  return columns;
}

function profileTable(
  { metrics: { requests, reads, flushes, bytes } }: RunResult,
  { unit, keys, footprintBytes }: WorkloadProfile,
): Table {
  const cells = {
    Requests: formatNumber(requests),
    Reads: formatQuantity(reads / requests, 'share'),
    Flushes: formatNumber(flushes),
    'Mean size': formatQuantity(bytes / requests, 'bytes'),
    Footprint: formatQuantity(footprintBytes, 'bytes'),
    [unit === 'blocks' ? 'Distinct 4 KiB blocks' : 'Distinct objects']: formatNumber(keys),
  };
  return {
    columns: Object.keys(cells).map((title) => ({ title, isNumeric: true })),
    rows: [Object.values(cells)],
  };
}

export function tableOf(report: Report): Table {
  const { runs } = report;
  const [result] = resultsOf(report);
  if (result?.profile) return profileTable(result, result.profile);
  const columns: { title: string; isNumeric: boolean; cell: (run: Run, index: number) => string }[] = [];
  const varying = varyingFactors(report);
  for (const { path, settings, index } of varying.length > 0 ? varying : allFactors(report).slice(0, 2)) {
    columns.push({
      title: titleOf(path),
      isNumeric: false,
      cell: ({ choices }) => settings[choices[index]]?.label ?? '–',
    });
  }
  const hasOrigins = runs.some(({ origin }) => origin);
  if (!hasOrigins && new Set(runs.map(({ choices }) => choices.join())).size < runs.length) {
    const title = varying.some(({ path }) => path === 'seed') ? "Repeat's seed" : 'Seed';
    columns.push({ title, isNumeric: false, cell: ({ seed }) => String(seed) });
  }
  const references = referenceColumns(report);
  for (const name of references.size > 0 ? references.keys() : metricColumns(report)) {
    const dimension = dimensionOf(report, name);
    const show = (value: number | undefined): string =>
      value === undefined ? '–' : formatQuantity(value, dimension);
    const ours = (run: Run): number | undefined => run.result && valueOf(run.result, name);
    columns.push({
      title: labelOfMetric(name),
      isNumeric: true,
      cell: (run) => (run.failure ? 'failed' : show(ours(run))),
    });
    const reference = references.get(name);
    if (reference === undefined) continue;
    const error = (run: Run, index: number): string => {
      const [value, wanted] = [ours(run), reference.get(index)];
      return value === undefined || wanted === undefined ? '–' : formatError(errorOf(value, wanted));
    };
    columns.push(
      { title: 'Measured', isNumeric: true, cell: (_, index) => show(reference.get(index)) },
      { title: 'Error', isNumeric: true, cell: error },
    );
  }
  if (report.search) columns.push({ title: 'Standing', isNumeric: false, cell: describeStanding });
  if (hasOrigins) columns.push({ title: 'From', isNumeric: false, cell: ({ origin = '' }) => origin });
  if (report.mode === 'timed' && !hasOrigins) {
    const cell = ({ result: own }: Run): string => {
      const bottleneck = own && bottleneckOf(own);
      return bottleneck ? describeBottleneck(bottleneck) : '–';
    };
    columns.push({ title: 'Bottleneck', isNumeric: false, cell });
  }
  const shown = new Set(shownRuns(report));
  const rows = runs.flatMap((run, index) =>
    shown.has(run) ? [columns.map(({ cell }) => cell(run, index))] : [],
  );
  return { columns, rows };
}
