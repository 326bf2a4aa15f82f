// An explored result against the pinned one: as one report for the chart, and as a table of the changes.
import { varyingFactors } from '../charts/figures/factors';
import { type Estimate, estimateOf, repeatsOf } from '../charts/figures/intervals';
import { defaultMetrics, expand, titleOfMetric, xOf } from '../charts/figures/metrics';
import { type Remark, remarksOf } from '../charts/text/remarks';
import { asideOf, tabledMetrics } from '../charts/text/report-table';
import type { Table } from '../charts/text/table';
import { formatError } from '../charts/text/verdicts';
import { dimensionOf, type Report, type Run, valueOf } from '../experiments/result';
import { formatNumber, formatQuantity } from '../schema/units';

const SIDES = { path: 'result', settings: [{ label: 'pinned' }, { label: 'explored' }] };
const MAX_METRICS = 6;

/** The explored runs as points of the pinned experiment. A choice adds only factors that have one setting. */
function aligned(pinned: Report, { factors, runs }: Report): Run[] {
  const indices = pinned.factors.map(({ path }) => factors.findIndex((each) => each.path === path));
  return runs.map((run) => ({ ...run, choices: indices.map((index) => run.choices[index]) }));
}

/** One report whose chart has both. A search has one frontier, so there it is the explored one alone. */
export function overlaid(pinned: Report, explored: Report): Report {
  if (pinned.search) return explored;
  const sides = [pinned.runs, aligned(pinned, explored)];
  const x = xOf(pinned);
  // An axis with one setting would give both the pinned one's name.
  const isOneSetting = pinned.factors.some(({ path, settings }) => path === x && settings.length === 1);
  return {
    ...explored,
    checks: [],
    factors: [...pinned.factors, SIDES],
    chart: { ...pinned.chart, x: isOneSetting ? SIDES.path : x },
    runs: sides.flatMap((runs, side) => runs.map((run) => ({ ...run, choices: [...run.choices, side] }))),
  };
}

function changeOf(before: Estimate, after: Estimate, isShare: boolean): string {
  if (before.y === after.y) return 'none';
  const points = 100 * (after.y - before.y);
  const ratio = after.y / before.y;
  const size = isShare
    ? `${points < 0 ? '−' : '+'}${formatNumber(Number(Math.abs(points).toPrecision(2)))} pt`
    : ratio >= 3 && before.y > 0
      ? `${formatNumber(ratio)}×`
      : before.y > 0
        ? formatError(ratio - 1)
        : '–';
  const [[lowA, highA], [lowB, highB]] = [before, after].map(({ y, low = y, high = y }) => [low, high]);
  return lowA <= highB && lowB <= highA ? `${size} (within noise)` : size;
}

/** With a lone run's own interval, however narrow: a change can be narrower still. */
function measured(report: Report, runs: Run[], metric: string): Estimate {
  const interval = runs.length === 1 ? runs[0].result?.intervals?.[metric] : undefined;
  return { ...estimateOf(report, runs, metric), ...(interval && { low: interval[0], high: interval[1] }) };
}

/** Those of the table for a single point, and otherwise those of the chart. */
function comparedMetrics(pinned: Report, isOnePoint: boolean, picked = defaultMetrics(pinned)): string[] {
  const drawn = picked.flat().flatMap((name) => expand(pinned, name));
  const hasValue = (name: string): boolean =>
    pinned.runs.some(({ result }) => result && valueOf(result, name) !== undefined);
  const own = xOf(pinned) === 'latency' ? [] : drawn.filter(hasValue);
  const usual = isOnePoint || own.length === 0 ? tabledMetrics(pinned) : [];
  return [...new Set([...own, ...usual])].slice(0, MAX_METRICS);
}

/** A row for each point and metric. `picked` are the metrics that the reader has chosen for the chart. */
export function changesTable(pinned: Report, explored: Report, picked?: Report['chart']['y']): Table {
  const after = { ...explored, factors: pinned.factors, runs: aligned(pinned, explored) };
  const counterparts = new Map(repeatsOf(after).map((runs) => [runs[0].choices.join(), runs]));
  // A search's short runs have not settled, and are no measure of a change.
  const isWhole = (runs: Run[]): boolean => runs.every(({ search }) => (search?.share ?? 1) === 1);
  const points = repeatsOf(pinned).filter(isWhole);
  const factors = varyingFactors(pinned);
  const metrics = comparedMetrics(pinned, points.length === 1, picked);
  const rows = points.flatMap((runs) =>
    metrics.map((metric) => {
      const dimension = dimensionOf(pinned, metric);
      const others = counterparts.get(runs[0].choices.join()) ?? [];
      const sides = [[pinned, runs] as const, [after, others] as const].map(([report, own]) => {
        const isKnown = own.length > 0 && isWhole(own) && own.every(({ result }) => result);
        const estimate = isKnown ? measured(report, own, metric) : undefined;
        if (estimate && Number.isFinite(estimate.y))
          return { estimate, text: formatQuantity(estimate.y, dimension) + asideOf(report, own, metric) };
        return { text: own.some(({ failure }) => failure) ? 'failed' : '–' };
      });
      const [before, now] = sides.map(({ estimate }) => estimate);
      return [
        ...factors.map(({ settings, index }) => settings[runs[0].choices[index]].title),
        titleOfMetric(metric, pinned),
        ...sides.map(({ text }) => text),
        before && now ? changeOf(before, now, dimension === 'share') : '–',
      ];
    }),
  );
  const columns = [
    ...[...factors.map(({ title }) => title), 'Metric'].map((title) => ({ title, isNumeric: false })),
    ...['Pinned', 'Explored', 'Change'].map((title) => ({ title, isNumeric: true })),
  ];
  return { columns, rows };
}

/** The explored result's remarks, and those of the pinned one's that still bear on the comparison. */
export function comparedRemarks(pinned: Report, explored: Report): Remark[] {
  const own = remarksOf(explored);
  const others = remarksOf(pinned).filter(
    ({ severity, text, isAnswer }) =>
      (severity !== 'note' || isAnswer) && !own.some((each) => each.text === text),
  );
  return [...own, ...others.map((remark) => ({ ...remark, text: `Pinned: ${remark.text}` }))];
}
