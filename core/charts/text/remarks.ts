// What goes under a chart in words: errors, warnings, the bottleneck, and how traces were read.
import { groupBy } from '../../engine/arrays';
import { type Report, resultsOf, type Run } from '../../experiments/result';
import { MONTHLY_COSTS } from '../../notebook/resolve/search';
import { withPlace } from '../../schema/input-error';
import { unknown } from '../../schema/suggest';
import { formatNumber, formatQuantity, plural } from '../../schema/units';
import type { TraceSummary } from '../../workloads/traces/trace';
import { describeRun, shownRuns, varyingFactors } from '../figures/factors';
import { MAX_FACETS, omittedFacets } from '../figures/figure';
import { repeatsOf } from '../figures/intervals';
import { absentMetrics, availableMetrics, gridNames, lacksCache } from '../figures/metrics';
import { bottleneckOf, explainBottleneck } from './bottleneck';
import { warningsIn } from './caveats';
import { costRemarks } from './cost';
import { findingsOf } from './findings/findings';
import { idleLooks } from './idle-looks';
import { asideOf, tabledMetrics } from './report-table';
import { searchOutcome } from './search';

export interface Remark {
  severity: 'error' | 'warning' | 'note';
  text: string;
  /** It answers what the experiment asks, and so goes where it is read first. */
  isAnswer?: boolean;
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
  notes = [],
}: TraceSummary): string {
  const counts = [
    plural(reads, 'read'),
    plural(writes, 'write'),
    ...(flushes > 0 ? [`${formatNumber(flushes)} ${flushes === 1 ? 'flush' : 'flushes'}`] : []),
    ...(deletes > 0 ? [plural(deletes, 'deletion')] : []),
    ...(volumes > 1 ? [plural(volumes, 'volume')] : []),
  ];
  const span = seconds ? ` over ${formatQuantity(seconds, 'time')}` : '';
  const more = notes.map((note) => `. ${note[0].toUpperCase()}${note.slice(1)}`).join('');
  return `${file}: read as ${format} (${layout}); ${counts.join(', ')}${span}${more}`;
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

/** What limits the run that goes fastest, and the one that suffers most from bursts. The table has the others. */
function bottleneckNotes(report: Report): string[] {
  const found = shownRuns(report).flatMap((run) => {
    const bottleneck = run.result && bottleneckOf(run.result);
    return run.result && bottleneck ? [{ run, bottleneck, ...run.result.metrics }] : [];
  });
  if (report.mode !== 'timed' || found.length === 0) return [];
  const [fastest] = found.toSorted((a, b) => b.bandwidth - a.bandwidth);
  const [burstiest = fastest] = found
    .filter(({ bottleneck }) => bottleneck.bursts)
    .sort((a, b) => b.latencyMean - a.latencyMean);
  const note = ({ run, bottleneck }: typeof fastest, whose: string): string => {
    const which = describeRun(run, varyingFactors(report));
    return `Bottleneck${which && ` of the ${whose} (${which})`}: ${explainBottleneck(bottleneck)}`;
  };
  const isSamePoint = burstiest.run.choices.join() === fastest.run.choices.join();
  return isSamePoint
    ? [note(burstiest, 'fastest run')]
    : [note(fastest, 'fastest run'), note(burstiest, 'run with the worst bursts')];
}

/** One sentence for the whole experiment, if any of its runs started steady. */
function startNote(report: Report): string[] {
  const results = shownRuns(report).flatMap(({ result }) => result ?? []);
  const steady = results.filter(({ start }) => start === 'steady');
  if (steady.length === 0) return [];
  const who =
    steady.length === results.length ? 'Started' : `${steady.length} of ${results.length} runs started`;
  const scales = steady.map(({ warming }) => warming?.scale ?? 1);
  const ends = new Set([Math.min(...scales), Math.max(...scales)]);
  const range = [...ends].map((scale) => (scale > 1 ? `1/${formatNumber(scale)}` : 'full size')).join(' to ');
  const scaled = scales.some((scale) => scale > 1)
    ? `; sizes were modelled at ${range}, with neighbouring items merged`
    : '';
  return [`${who} steady, as long use would leave the stack${scaled}`];
}

/** Says what `±` means, if the table has one. */
function intervalNote(report: Report): string[] {
  const metrics = tabledMetrics(report);
  const rows = repeatsOf(report).flatMap((repeats) => [repeats, ...repeats.map((run) => [run])]);
  const hasOne = rows.some((runs) => metrics.some((metric) => asideOf(report, runs, metric).includes('±')));
  return hasOne ? ['± gives the 95% confidence interval, unless it is very narrow'] : [];
}

/** Says why a table's hits and misses need not add up to its requests, and why it may have none. */
function hitNotes(report: Report): string[] {
  const { hitBlockBytes, mode, chart } = report;
  const results = resultsOf(report);
  const lacksAll = (name: string): boolean => results.every((result) => lacksCache(result, name));
  if (mode !== 'hits' && results.length > 0 && (chart.y ?? []).flat().some(lacksAll))
    return ['No hierarchy here has a cache, so there are no hits or misses to draw'];
  const hasCounts = tabledMetrics(report).some((name) => name === 'hits' || name === 'misses');
  const differs = results.some(({ metrics: { hits, misses, requests } }) => hits + misses > requests);
  if (hitBlockBytes === undefined || !hasCounts || !differs) return [];
  const size = hitBlockBytes > 0 ? ` of ${formatQuantity(hitBlockBytes, 'bytes')}` : '';
  return [`Hits and misses count blocks${size}, and one request can touch several`];
}

/** A redrawn chart leaves to its experiment the remarks on the runs that it does not draw. */
const drawnPartOf = (report: Report): Report =>
  report.chart.from && !report.chart.baseline ? { ...report, runs: shownRuns(report) } : report;

export function remarksOf(report: Report): Remark[] {
  const results = resultsOf(report);
  const errors = gather(report, ({ failure }) => (failure ? [withPlace(failure)] : []));
  const available = [...availableMetrics(report), ...gridNames(report)];
  const isSettled = report.status === 'finished' && results.length > 0 && available.length > 0;
  const costs = costRemarks(report);
  const isExplained = (name: string): boolean => costs.warnings.length > 0 && MONTHLY_COSTS.includes(name);
  const absent = isSettled ? absentMetrics(report).filter((name) => !isExplained(name)) : [];
  const outcome = searchOutcome(report);
  const warningsOf = warningsIn(report);
  const warnings = [
    ...(report.status === 'running' ? (report.notices ?? []) : []),
    // A search's short runs are known not to have settled.
    ...gather(drawnPartOf(report), (run) => ((run.search?.share ?? 1) === 1 ? warningsOf(run) : [])),
    ...costs.warnings,
    ...absent.map((name) => unknown('metric', name, available)),
    ...(report.status === 'finished' && results.length > 0 ? idleLooks(report) : []),
    ...(omittedFacets(report) > 0
      ? [`only the first ${MAX_FACETS} small charts are drawn; pick others with \`where\``]
      : []),
  ];
  const notes = new Set([
    ...startNote(report),
    ...gather(drawnPartOf(report), ({ result }) => result?.notes ?? []),
    ...costs.notes,
    ...hitNotes(report),
    ...intervalNote(report),
    ...(report.status === 'finished' && !report.chart.from && !report.search ? bottleneckNotes(report) : []),
    ...results.flatMap(({ traces }) => traces.map(describeTrace)),
  ]);
  const as =
    (severity: Remark['severity']) =>
    (text: string): Remark => ({ severity, text });
  const findings = findingsOf(report).map(({ text }): Remark => ({ severity: 'note', text, isAnswer: true }));
  return [
    ...errors.map(as('error')),
    ...(outcome ? [{ ...as(outcome.isFound ? 'note' : 'warning')(outcome.text), isAnswer: true }] : []),
    ...findings,
    ...warnings.map(as('warning')),
    ...[...notes].map(as('note')),
  ];
}
