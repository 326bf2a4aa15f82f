// What goes under a chart in words: errors, warnings, the bottleneck, and how traces were read.
import { groupBy } from '../../engine/arrays';
import { type Report, resultsOf, type Run } from '../../experiments/result';
import { withPlace } from '../../schema/input-error';
import { unknown } from '../../schema/suggest';
import { formatNumber, formatQuantity, plural } from '../../schema/units';
import type { TraceSummary } from '../../workloads/traces/trace';
import { describeRun, shownRuns, varyingFactors } from '../figures/factors';
import { MAX_FACETS, omittedFacets } from '../figures/figure';
import { absentMetrics, availableMetrics, gridNames } from '../figures/metrics';
import { bottleneckOf } from './bottleneck';
import { searchOutcome } from './search';

export interface Remark {
  severity: 'error' | 'warning' | 'note';
  text: string;
}

export function describeTrace({
  file,
  format,
  layout,
  reads,
  writes,
  flushes,
  deletes,
  volumes,
  seconds,
}: TraceSummary): string {
  const counts = [
    plural(reads, 'read'),
    plural(writes, 'write'),
    ...(flushes > 0 ? [`${formatNumber(flushes)} ${flushes === 1 ? 'flush' : 'flushes'}`] : []),
    ...(deletes > 0 ? [plural(deletes, 'deletion')] : []),
    ...(volumes > 1 ? [plural(volumes, 'volume')] : []),
  ];
  return `${file}: read as ${format} (${layout}); ${counts.join(', ')}${seconds ? ` over ${formatQuantity(seconds, 'time')}` : ''}`;
}

/** Each distinct message once, with the runs that it concerns unless that is all of them. */
export function gather(report: Report, messagesOf: (run: Run) => string[]): string[] {
  const factors = varyingFactors(report);
  const told = report.runs.flatMap((run) => messagesOf(run).map((message) => ({ run, message })));
  return [...groupBy(told, ({ message }) => message)].map(([message, group]) => {
    const runs = group.map(({ run }) => run);
    if (runs.length === report.runs.length) return message;
    const first = describeRun(runs[0], factors) || `seed ${runs[0].seed}`;
    return `${message} (${first}${runs.length > 1 ? `, and ${plural(runs.length - 1, 'other run')}` : ''})`;
  });
}

/** What limits the run that goes fastest. The table has the others. */
function bottleneckNote(report: Report): string[] {
  const runs = shownRuns(report).filter(({ result }) => result);
  const [run] = runs.toSorted(
    (a, b) => (b.result?.metrics.bandwidth ?? 0) - (a.result?.metrics.bandwidth ?? 0),
  );
  const bottleneck = report.mode === 'timed' && run?.result && bottleneckOf(run.result);
  if (!bottleneck) return [];
  const { name, utilisation, isSaturated, slowestPart } = bottleneck;
  const busy = `${Math.round(100 * utilisation)}% busy`;
  const which = describeRun(run, varyingFactors(report));
  const cause = isSaturated
    ? `${name}, ${busy}`
    : `nothing is saturated (${name}: ${busy}), so latency or the load offered sets the rate`;
  const part = slowestPart ? `. The largest part of a request's time: ${slowestPart}` : '';
  return [`Bottleneck${which && ` of the fastest run (${which})`}: ${cause}${part}`];
}

export function remarksOf(report: Report): Remark[] {
  const results = resultsOf(report);
  const errors = gather(report, ({ failure }) => (failure ? [withPlace(failure)] : []));
  const available = [...availableMetrics(report), ...gridNames(report)];
  const isSettled = report.status === 'finished' && results.length > 0 && available.length > 0;
  const absent = isSettled ? absentMetrics(report) : [];
  const outcome = searchOutcome(report);
  const warnings = [
    ...(outcome?.isFound === false ? [outcome.text] : []),
    // A search's short runs are known not to have settled.
    ...gather(report, ({ result, search }) => ((search?.share ?? 1) === 1 ? (result?.warnings ?? []) : [])),
    ...absent.map((name) => unknown('metric', name, available)),
    ...(omittedFacets(report) > 0
      ? [`only the first ${MAX_FACETS} small charts are drawn; pick others with \`where\``]
      : []),
  ];
  const notes = new Set([
    ...(outcome?.isFound ? [outcome.text] : []),
    ...(report.status === 'finished' && !report.chart.from && !report.search ? bottleneckNote(report) : []),
    ...results.flatMap(({ traces }) => traces.map(describeTrace)),
  ]);
  const as =
    (severity: Remark['severity']) =>
    (text: string): Remark => ({ severity, text });
  return [...errors.map(as('error')), ...warnings.map(as('warning')), ...[...notes].map(as('note'))];
}
