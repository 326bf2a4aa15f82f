// What goes on a chart's axes: the defaults, the names, and what a pattern such as `*.bandwidth` stands for.
import { groupBy } from '../../engine/arrays';
import type { Dimension } from '../../engine/meters';
import { dimensionOf, type Report, resultsOf, type RunResult, valueOf } from '../../experiments/result';
import {
  CRASH_METRICS,
  isBreakdown,
  lastPartOf,
  matchesPattern,
  METRIC_NAMES,
  metricInfo,
} from '../../notebook/metrics';
import { impliedX, type PanelMetrics } from '../../notebook/resolve/chart';
import { namesOfMetric } from '../../notebook/resolve/chart-look';
import { SERIES_METRICS } from '../../notebook/resolve/metric';
import { type IndexedFactor, isQuantity, varyingFactors } from './factors';
import { lookUp, rankOf } from './names';
import { capitalised, inWords, uncapitalised, wordsOfLayer } from './wording';

/** What one panel shows. */
export interface Measure {
  title: string;
  kind: Dimension;
  /** A label is empty if the title says all. */
  metrics: { name: string; label: string }[];
}

const DIMENSION_TITLES: Record<Dimension, string> = {
  number: 'Count',
  bytes: 'Size',
  time: 'Latency',
  bandwidth: 'Bandwidth',
  rate: 'Rate',
  share: 'Share',
};

export const ownerOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));
const labelOfMeter = (meter: string, report?: Report): string =>
  lookUp(report?.chart.labels, [meter]) ??
  metricInfo(meter)?.label ??
  lookUp(report?.meterLabels, [meter]) ??
  capitalised(inWords(meter));
/** These have no tenant, layer or device for an owner, and no time series. */
const isOfWholeStack = (name: string): boolean => name.startsWith('stack.') || isBreakdown(name);

/** Whether it is a layer's or a device's, and nothing else in the report has a meter of that name. */
function needsNoOwner(report: Report, name: string): boolean {
  const meter = lastPartOf(name);
  const namesakes = namesIn(report, ({ dimensions, grids }) => ({ ...dimensions, ...grids })).filter(
    (each) => lastPartOf(each) === meter,
  );
  const isTenants = namesIn(report, ({ tenants }) => tenants).includes(ownerOf(name));
  return !metricInfo(meter) && meter !== 'utilisation' && !isTenants && namesakes.join() === name;
}

/** A tenant, a layer or a device. */
export const labelOfOwner = (owner: string, report?: Report): string =>
  lookUp(report?.chart.labels, [owner]) ?? wordsOfLayer(owner, report?.layers)?.title ?? owner;

/** A part of `breakdown.*`, with a layer by its title. */
function labelOfPart(name: string, report?: Report): string {
  const part = name.slice('breakdown.'.length);
  const own = lookUp(report?.chart.labels, [name, part]);
  if (own !== undefined) return own;
  const waitedIn = /^waiting in (.*)/s.exec(part)?.[1];
  if (waitedIn) return `Waiting in ${wordsOfLayer(waitedIn, report?.layers)?.text ?? waitedIn}`;
  if (part === 'flushes' || part === 'other operations') return capitalised(part);
  return wordsOfLayer(part, report?.layers)?.title ?? part;
}

/** "Hit ratio", "Cache hit ratio", "Bandwidth of web", or where that would not read, "web: time over target". */
export function titleOfMetric(name: string, report?: Report): string {
  const { labels } = report?.chart ?? {};
  const [owner, meter] = [ownerOf(name), labelOfMeter(lastPartOf(name), report)];
  const known = lookUp(labels, [name]) ?? (name === 'breakdown.*' ? 'Time per request' : undefined);
  if (known !== undefined) return known;
  if (isBreakdown(name)) return `Time: ${labelOfPart(name, report)}`;
  if (report?.hitBlockBytes !== undefined && (name === 'hits' || name === 'misses')) return `Block ${name}`;
  if (owner === '*') return `${meter} of each`;
  if (owner === '' || owner === 'stack' || (report && needsNoOwner(report, name))) return meter;
  const whose = labelOfOwner(owner, report);
  const rest = lookUp(labels, [lastPartOf(name)]) ?? uncapitalised(meter);
  if (/ (of|per|to|by|in|on|over|for|from|that)\b|\(|(ed|[^ ] read|written)$/.test(meter))
    return `${whose}: ${rest}`;
  return wordsOfLayer(owner, report?.layers) ? `${whose} ${rest}` : `${meter} of ${whose}`;
}

/** The swept quantity with the most values. */
export function longestQuantity(report: Report): IndexedFactor | undefined {
  return varyingFactors(report)
    .filter((factor) => factor.path !== 'seed' && isQuantity(factor))
    .sort((a, b) => a.settings.length - b.settings.length)
    .at(-1);
}

/** The chart's `x`; by default the swept quantity with the most values. */
export function xOf(report: Report): string {
  const { mode, chart } = report;
  const isFree = ({ path }: IndexedFactor): boolean => path !== 'seed' && !chart.facet?.includes(path);
  const longest = longestQuantity(report);
  const swept = longest && isFree(longest) ? longest : varyingFactors(report).find(isFree);
  const hasSeries = (name: string): boolean =>
    metricInfo(name) ? SERIES_METRICS.includes(name) : !isOfWholeStack(name);
  const isOverTime = mode === 'timed' && !chart.baseline && (chart.y ?? []).flat().every(hasSeries);
  return impliedX(chart) ?? swept?.path ?? (isOverTime ? 'time' : 'hierarchy');
}

export function defaultMetrics({ chart, mode }: Report): PanelMetrics[] {
  if (mode === 'crash') return chart.y ?? [['lostAcknowledged', 'lostSynced', 'torn']];
  return chart.y ?? [mode === 'hits' ? 'missRatio' : 'bandwidth'];
}

const namesIn = (report: Report, keysOf: (result: RunResult) => object | undefined): string[] => [
  ...new Set(resultsOf(report).flatMap((result) => Object.keys(keysOf(result) ?? {}))),
];

const CACHE_METRICS = ['hits', 'misses', 'hitRatio', 'missRatio', 'byteMissRatio'];

/** Whether this is one of a cache's metrics, in a run that has no cache. The result then holds a 0 that is no measurement. */
export const lacksCache = ({ layers, metrics }: RunResult, metric: string): boolean =>
  CACHE_METRICS.includes(lastPartOf(metric)) &&
  metrics.hitRatio === 0 &&
  !Object.values(layers).some(({ hits }) => hits !== undefined);

export const gridNames = (report: Report): string[] => namesIn(report, ({ grids }) => grids);

/** Every number that could go on the y axis. */
export function availableMetrics(report: Report): string[] {
  const { mode } = report;
  const x = xOf(report);
  if (x === 'latency' || mode === 'profile') return [];
  if (x === 'time') return namesIn(report, ({ series }) => series).filter((name) => name !== 'time');
  const own = METRIC_NAMES.filter((name) => mode !== 'hits' || !metricInfo(name)?.needsTiming);
  const harms = mode === 'crash' ? Object.keys(CRASH_METRICS) : [];
  return [...new Set([...own, ...harms, ...namesIn(report, ({ dimensions }) => dimensions)])];
}

/** The metrics that a name stands for. Where tenants match `*.METER`, layers and devices are left out, as is what is always 0. */
export function expand(report: Report, name: string): string[] {
  const star = name.indexOf('*');
  if (star < 0) return [name];
  const matches = availableMetrics(report).filter(
    (each) => matchesPattern(each, name) && (star > 0 || !isOfWholeStack(each)),
  );
  const tenants = namesIn(report, (result) => result.tenants);
  const ofTenants = star === 0 ? matches.filter((each) => tenants.includes(ownerOf(each))) : [];
  const chosen = ofTenants.length > 0 ? ofTenants : matches;
  const used = chosen.filter((each) =>
    resultsOf(report).some((result) => valueOf(result, each) || result.series[each]?.some(Boolean)),
  );
  return used.length > 0 ? used : chosen;
}

function measureOf(report: Report, unordered: string[], kind: Dimension): Measure {
  const { chart } = report;
  const rank = (name: string): number => rankOf(chart, namesOfMetric(name), unordered.indexOf(name));
  const names = unordered.toSorted((a, b) => rank(a) - rank(b));
  const labelled = (title: string, label: (name: string) => string): Measure => ({
    title,
    kind,
    metrics: names.map((name) => ({ name, label: lookUp(chart.labels, [name]) ?? label(name) })),
  });
  if (names.every(isBreakdown))
    return labelled(titleOfMetric('breakdown.*', report), (name) => labelOfPart(name, report));
  if (names.length === 1)
    return { title: titleOfMetric(names[0], report), kind, metrics: [{ name: names[0], label: '' }] };
  if (new Set(names.map(lastPartOf)).size === 1)
    return labelled(
      labelOfMeter(lastPartOf(names[0]), report),
      (name) => labelOfOwner(ownerOf(name), report) || 'All',
    );
  const hasOneOwner = new Set(names.map(ownerOf)).size === 1 && ownerOf(names[0]) !== '';
  return labelled(DIMENSION_TITLES[kind], (name) =>
    hasOneOwner ? labelOfMeter(lastPartOf(name), report) : titleOfMetric(name, report),
  );
}

/** Metrics of different dimensions cannot share an axis, so each dimension gets a panel. */
export function measuresOf(report: Report, panels: PanelMetrics[]): Measure[] {
  return panels.flatMap((written) => {
    const patterns = [written].flat();
    const names = [...new Set(patterns.flatMap((name) => expand(report, name)))];
    const kindOf = (name: string): Dimension => (name === 'latency' ? 'time' : dimensionOf(report, name));
    const byKind = groupBy(names.length > 0 ? names : patterns, kindOf);
    return [...byKind].map(([kind, own]) => measureOf(report, own, kind));
  });
}

/** What the chart names that no run has. */
export function absentMetrics(report: Report): string[] {
  const x = xOf(report);
  const known = [...availableMetrics(report), ...gridNames(report), 'latency', 'time'];
  const onX = report.factors.some(({ path }) => path === x) ? [] : [x];
  return [...onX, ...(report.chart.y ?? []).flat()].filter(
    (name) => !expand(report, name).some((each) => known.includes(each)),
  );
}

/** What a reader may pick from: the chart's own panels first. */
export function offeredMetrics(report: Report): PanelMetrics[][] {
  const own = defaultMetrics(report);
  const available = availableMetrics(report);
  const hasSamples = xOf(report) === 'time' && resultsOf(report).some(({ samples }) => samples);
  const ofTenants = namesIn(report, ({ tenants }) => tenants).length > 1;
  const patterns = ['breakdown.*', ...(ofTenants ? ['*.bandwidth', '*.latencyMean'] : [])];
  const others = [
    ...patterns.filter((pattern) => expand(report, pattern).length > 0),
    ...(hasSamples ? ['latency'] : []),
    ...(available.length > 0 ? gridNames(report) : []),
    ...available.filter(
      (name) => !isBreakdown(name) && !resultsOf(report).every((result) => lacksCache(result, name)),
    ),
  ];
  return [own, ...others.filter((name) => name !== own.join()).map((name) => [name])];
}
