// A report as a table for people to read.
import { errorOf, verdictsOf } from '../../experiments/checks';
import { hasFewSamples } from '../../experiments/percentiles';
import {
  dimensionOf,
  meanOf,
  type Report,
  resultsOf,
  type Run,
  type RunResult,
  valueOf,
  type WorkloadProfile,
} from '../../experiments/result';
import { CRASH_METRICS, metricInfo, type Metrics } from '../../notebook/metrics';
import type { Check } from '../../notebook/plan';
import { MONTHLY_COST } from '../../notebook/resolve/search';
import { formatNumber, formatQuantity } from '../../schema/units';
import { allFactors, varyingFactors } from '../figures/factors';
import { estimateOf, isNegligible, marginOf, repeatsOf } from '../figures/intervals';
import { expand, titleOfMetric, lacksCache, xOf } from '../figures/metrics';
import { bottleneckOf, describeBottleneck } from './bottleneck';
import { describeStanding } from './search';
import { FEW_SAMPLES, type Table } from './table';
import { formatError, meetsBound } from './verdicts';

const MAX_DRAWN_COLUMNS = 16;

function metricColumns(report: Report): string[] {
  const hasCache = resultsOf(report).some(({ metrics }) => metrics.hits + metrics.misses > 0);
  const isRented = resultsOf(report).some(({ cost }) => cost?.isRented && cost.gaps.length === 0);
  const usual = {
    hits: ['requests', 'hits', 'misses', 'missRatio', 'byteMissRatio'],
    crash: Object.keys(CRASH_METRICS),
    timed: [
      'iops',
      'bandwidth',
      'latencyMean',
      'latencyP99',
      ...(hasCache ? ['hitRatio'] : []),
      ...(isRented ? [MONTHLY_COST] : []),
    ],
    profile: [],
  }[report.mode];
  const drawn = [xOf(report), ...(report.chart.y ?? []).flat()].flatMap((name) => expand(report, name));
  const hasValue = (name: string): boolean =>
    resultsOf(report).some((result) => valueOf(result, name) !== undefined);
  return [...new Set([...usual, ...drawn.filter(hasValue).slice(0, MAX_DRAWN_COLUMNS)])];
}

interface ReferenceColumn {
  expect: Check['expect'];
  byRun: Map<number, number>;
}

const REFERENCE_TITLES = { about: 'Measured', atLeast: 'At least', atMost: 'At most' };

/** For each metric with a list of references: the values of the first such list, and of those like it. */
function referenceColumns(report: Report): Map<string, ReferenceColumn> {
  const columns = new Map<string, ReferenceColumn>();
  for (const { check, marks } of verdictsOf(report)) {
    if (check.references.length === 1 || check.over || check.value.during) continue;
    const column = columns.get(check.value.metric) ?? { expect: check.expect, byRun: new Map() };
    if (column.expect === check.expect) for (const { run, value } of marks) column.byRun.set(run, value);
    columns.set(check.value.metric, column);
  }
  return columns;
}

/** The metrics that the table has a column for. */
export function tabledMetrics(report: Report): string[] {
  const references = referenceColumns(report);
  return references.size > 0 ? [...references.keys()] : metricColumns(report);
}

/** What follows a metric's number: a caveat, or its interval as a percentage, or for a share in points. */
export function asideOf(report: Report, runs: Run[], metric: string): string {
  if (hasFewSamples(runs, metric)) return FEW_SAMPLES;
  const estimated = estimateOf(report, runs, metric);
  if (!estimated.y || isNegligible(report, metric, estimated)) return '';
  const isShare = dimensionOf(report, metric) === 'share';
  const percent = (100 * marginOf(estimated)) / (isShare ? 1 : Math.abs(estimated.y));
  return ` ±${formatNumber(Number(percent.toPrecision(percent < 10 ? 1 : 2)))}${isShare ? ' pt' : '%'}`;
}

/** What the row for all of a workload's fio jobs is called. */
const ALL_JOBS = 'all jobs';

function profileTable({ metrics, jobs }: RunResult, { unit, keys, footprintBytes }: WorkloadProfile): Table {
  const cellsOf = (
    { requests, reads, flushes, bytes }: Metrics,
    isWhole: boolean,
  ): Record<string, string> => ({
    Requests: formatNumber(requests),
    Reads: requests > 0 ? formatQuantity(reads / requests, 'share') : '–',
    Flushes: formatNumber(flushes),
    'Mean size': requests > 0 ? formatQuantity(bytes / requests, 'bytes') : '–',
    Footprint: isWhole ? formatQuantity(footprintBytes, 'bytes') : '',
    [unit === 'blocks' ? 'Distinct 4 KiB blocks' : 'Distinct objects']: isWhole ? formatNumber(keys) : '',
  });
  const rows = [
    ...Object.entries(jobs ?? {}).map(([name, own]) => ({ Job: name, ...cellsOf(own, false) })),
    { ...(jobs && { Job: ALL_JOBS }), ...cellsOf(metrics, true) },
  ];
  return {
    columns: Object.keys(rows[0]).map((title) => ({ title, isNumeric: title !== 'Job' })),
    rows: rows.map((row) => Object.values(row)),
  };
}

/** A run as a whole, or just one of its fio jobs. */
type Part = Run & { job?: string };

/** The rows of these runs: one for each fio job, if there are several, and then one for them all. */
function partsOf(runs: Run[]): Part[][] {
  const ofJob = (job: string): Part[] =>
    runs.map((run) => {
      const { result } = run;
      return {
        ...run,
        job,
        result: result?.jobs && { ...result, metrics: result.jobs[job], intervals: undefined },
      };
    });
  return [...Object.keys(runs[0].result?.jobs ?? {}).map(ofJob), runs];
}

/** A row stands for one run, or for the mean of a point's repeats. */
interface Column {
  title: string;
  isNumeric: boolean;
  cell(runs: Part[]): string;
}

const textColumn = (title: string, cell: Column['cell']): Column => ({ title, isNumeric: false, cell });

/** What tells the rows apart. */
function settingColumns(report: Report, hasRepeats: boolean): Column[] {
  const varying = varyingFactors(report);
  const columns = (varying.length > 0 ? varying : allFactors(report).slice(0, 2)).map(
    ({ title, settings, index }) =>
      textColumn(title, ([{ choices }]) => settings[choices[index]]?.title ?? '–'),
  );
  const seeds = textColumn(varying.some(({ path }) => path === 'seed') ? "Repeat's seed" : 'Seed', (runs) =>
    runs.length > 1 ? `mean of ${runs.length}` : String(runs[0].seed),
  );
  return hasRepeats ? [...columns, seeds] : columns;
}

function measuredColumns(report: Report): Column[] {
  const references = referenceColumns(report);
  const indices = new Map(report.runs.map((run, index) => [run, index]));
  return tabledMetrics(report).flatMap((name) => {
    const dimension = dimensionOf(report, name);
    const show = (value: number): string => (Number.isNaN(value) ? '–' : formatQuantity(value, dimension));
    const ours = (runs: Part[]): string => {
      if (runs[0].job !== undefined && !metricInfo(name)) return '';
      if (runs.some(({ failure }) => failure)) return 'failed';
      if (runs.some(({ result }) => result && lacksCache(result, name))) return '–';
      const value = meanOf(runs, name);
      return show(value) + (Number.isNaN(value) ? '' : asideOf(report, runs, name));
    };
    const own = { title: titleOfMetric(name, report), isNumeric: true, cell: ours };
    const reference = references.get(name);
    if (reference === undefined) return [own];
    const wanted = ([first]: Run[]): number => reference.byRun.get(indices.get(first) ?? -1) ?? NaN;
    const error = (runs: Run[]): string => {
      const value = errorOf(meanOf(runs, name), wanted(runs));
      return Number.isNaN(value) || meetsBound(reference.expect, value) ? '–' : formatError(value);
    };
    // A latency of 0 is that of no requests, such as the reads of a run that only writes.
    const isMoot = (runs: Run[]): boolean =>
      dimension === 'time' && Number.isNaN(wanted(runs)) && meanOf(runs, name) === 0;
    return [
      { ...own, cell: (runs: Part[]) => (isMoot(runs) ? '–' : ours(runs)) },
      {
        title: REFERENCE_TITLES[reference.expect],
        isNumeric: true,
        cell: (runs: Run[]) => show(wanted(runs)),
      },
      { title: 'Error', isNumeric: true, cell: error },
    ];
  });
}

function bottleneckCell([{ result, job }, another]: Part[]): string {
  if (another || job !== undefined) return '';
  const bottleneck = result && bottleneckOf(result);
  return bottleneck ? describeBottleneck(bottleneck) : '–';
}

export function tableOf(report: Report): Table {
  const [result] = resultsOf(report);
  if (result?.profile) return profileTable(result, result.profile);
  const points = repeatsOf(report);
  const hasRepeats = points.some((repeats) => repeats.length > 1);
  // A search ranks whole runs.
  const hasJobs = !report.search && resultsOf(report).some(({ jobs }) => jobs);
  const jobColumn = textColumn('Job', ([{ job, result: own }]) => job ?? (own?.jobs ? ALL_JOBS : ''));
  const columns = [
    ...settingColumns(report, hasRepeats),
    ...(hasJobs ? [jobColumn] : []),
    ...measuredColumns(report),
  ];
  if (report.search) columns.push(textColumn('Standing', ([run]) => describeStanding(run)));
  if (report.runs.some(({ origin }) => origin))
    columns.push(textColumn('From', ([{ origin = '' }]) => origin));
  else if (report.mode === 'timed') columns.push(textColumn('Bottleneck', bottleneckCell));
  const rows = points
    .flatMap((repeats) => [...repeats.map((run) => [run]), ...(repeats.length > 1 ? [repeats] : [])])
    .flatMap((runs) => (hasJobs ? partsOf(runs) : [runs]))
    .map((runs) => columns.map((column) => column.cell(runs)));
  return { columns: columns.map(({ title, isNumeric }) => ({ title, isNumeric })), rows };
}
