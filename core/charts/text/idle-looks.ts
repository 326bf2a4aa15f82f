// What a chart says of its look that changes nothing. Only its results can tell these.
import type { Report } from '../../experiments/result';
import {
  MARK_NAMES,
  NAMING_KEYS,
  type NamingKey,
  namesOfMetric,
  namesUnder,
} from '../../notebook/resolve/chart-look';
import { QUANTITY_KINDS } from '../../schema/fields';
import { quote, unknown } from '../../schema/suggest';
import { allFactors, settingsOf, shownRuns } from '../figures/factors';
import { figureOf } from '../figures/figure';
import { availableMetrics, gridNames } from '../figures/metrics';
import type { Panel } from '../figures/model';

/** The names that a key has an effect on in a panel. */
function namesIn({ type, x, series }: Panel, key: NamingKey): string[] {
  const own = series.flatMap(({ names = [] }) => names);
  const categories = x.categoryNames?.flat() ?? [];
  const hasLines = type === 'line' || type === 'curve';
  if (key === 'colours')
    return type === 'heatmap' ? [] : type === 'bar' && series[0]?.isAlone ? [...own, ...categories] : own;
  if (key === 'dashes') return hasLines ? own : [];
  if (key === 'markers') return hasLines || type === 'scatter' ? own : [];
  return [...own, ...categories];
}

const SUBJECTS = {
  order: 'series, bar or small chart',
  colours: 'series',
  dashes: 'line',
  markers: 'series of points',
};

function idleNames(report: Report, panels: Panel[]): string[] {
  const factors = allFactors(report);
  const settings = factors.flatMap((factor) => factor.settings);
  const shown = new Set(shownRuns(report).flatMap((run) => settingsOf(run, factors)));
  // A chart that extends another may well leave out some of what that one names.
  const leftOut = settings.filter((each) => !shown.has(each)).flatMap(({ names }) => names);
  const labelled = [
    ...settings.flatMap(({ label, names }) => [label, ...names]),
    ...[...availableMetrics(report), ...gridNames(report), ...(report.chart.y ?? []).flat()].flatMap(
      namesOfMetric,
    ),
    ...[...factors.map(({ path }) => path), report.chart.x ?? '', ...MARK_NAMES],
  ];
  return NAMING_KEYS.flatMap((key) => {
    const used = [
      ...new Set([...panels.flatMap((panel) => namesIn(panel, key)), ...(key === 'labels' ? labelled : [])]),
    ];
    return namesUnder(report.chart, key)
      .filter((name) => !used.includes(name) && !leftOut.includes(name))
      .map((name) =>
        key !== 'labels' && labelled.includes(name)
          ? `${quote(key)} has no effect on ${quote(name)}, which is no ${SUBJECTS[key]} of this chart`
          : `in ${quote(key)}, ${unknown('name', name, used.filter(Boolean))}`,
      );
  });
}

function idleLimits({ chart }: Report, panels: Panel[]): string[] {
  return (['xMin', 'xMax', 'yMin', 'yMax'] as const).flatMap((key) => {
    const axes = panels.map((panel) => (key.startsWith('x') ? panel.x : panel.y));
    const ends = axes.map(({ min, max }) => (key.endsWith('Min') ? min : max));
    return [chart[key] ?? []]
      .flat()
      .filter(({ value }) => !ends.includes(value))
      .map(({ kind }) =>
        axes[0].categories
          ? `${quote(key)} has no effect on an axis of names; pick the runs with \`where\``
          : `${quote(key)} has no effect: it is ${QUANTITY_KINDS[kind].name}, and its axis is not`,
      );
  });
}

export function idleLooks(report: Report): string[] {
  const { chart } = report;
  if (
    ![...NAMING_KEYS, 'xMin', 'xMax', 'yMin', 'yMax'].some((key) => key in chart && chart[key as NamingKey])
  )
    return [];
  const { panels } = figureOf(report);
  return panels.length > 0 ? [...idleNames(report, panels), ...idleLimits(report, panels)] : [];
}
