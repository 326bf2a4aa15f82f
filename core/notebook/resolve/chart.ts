import type { Mode } from '../../layers/shared/declaration';
import {
  choice,
  type Field,
  field,
  flag,
  isMap,
  mapped,
  parseWith,
  quantity,
  Rejection,
  text,
  withInfo,
} from '../../schema/fields';
import { oneOrMore, optional, type Options } from '../../schema/structures';
import { quote, unknown } from '../../schema/suggest';
import type { Quantity } from '../../schema/units';
import { metricInfo } from '../metrics';
import type { RunSpec } from '../run-spec';
import { lookKeys } from './chart-look';
import { checkMetric, checkSeries } from './metric';

export { checkMetric, SERIES_METRICS } from './metric';

const CHART_TYPES = ['line', 'bar', 'stacked', 'scatter', 'heatmap', 'cdf', 'tail'] as const;

/** The metrics of one panel. */
export type PanelMetrics = string | string[];

const metrics = oneOrMore(text('a metric'));
const panelMetrics: Field<PanelMetrics> = withInfo(
  mapped(metrics, (names) => (names.length === 1 ? names[0] : names)),
  { form: 'a metric' },
);

const values = oneOrMore(text('a value'));
const settings = field('a map of paths to values', (input) => {
  if (!isMap(input)) throw new Rejection('must map paths to values, such as `{hierarchy: classic}`');
  return Object.fromEntries(
    Object.entries(input).map(([path, each]) => [path, parseWith(values, each, path)]),
  );
});

const limit = withInfo(
  quantity(['number', 'bytes', 'time', 'bandwidth', 'rate', 'share', 'objects', 'requests'], { min: 0 }),
  { form: 'a quantity' },
);

export const chartKeys = {
  x: optional(
    text(),
    "A sweep's path, `hierarchy`, `workload`, a metric, `time`, or `latency` for its distribution. " +
      'Everything else that varies makes the series.',
  ),
  y: optional(
    oneOrMore(panelMetrics),
    'A metric, `OWNER.METER`, or a pattern such as `"*.bandwidth"` or `breakdown.*`. A list makes one panel each, ' +
      'and a list within it shares one. `latency` scatters single requests over time.',
  ),
  type: optional(
    choice('chart type', CHART_TYPES),
    'Lines where `x` is a quantity, and bars otherwise. `tail` is the share of requests that are slower, on log axes.',
  ),
  facet: optional(
    oneOrMore(text('a path')),
    'Draws a small chart for each value of these paths. With `none`, a crowded chart is not split.',
  ),
  where: optional(settings, 'Draws only the runs with these settings.'),
  baseline: optional(settings, 'Divides each point by its counterpart with these settings.'),
  logX: optional(
    flag(),
    'A logarithmic x axis. On by itself when the sweep is closer to geometric than to even.',
  ),
  logY: optional(flag(), 'A logarithmic y axis.'),
  xMin: optional(limit, 'The left end of the x axis.'),
  xMax: optional(limit, 'Its right end.'),
  yMin: optional(
    oneOrMore(limit),
    'The bottom of the y axis, in the panels that have its unit. A list has one for each panel.',
  ),
  yMax: optional(oneOrMore(limit), 'The same for the top.'),
  xLabel: optional(text(), 'The title of the x axis, without its unit.'),
  yLabel: optional(oneOrMore(text()), 'The same for the y axis of each panel.'),
  title: optional(text(), "The experiment's name if left out."),
  ...lookKeys,
};

export type ChartOptions = Partial<Options<typeof chartKeys>> & {
  /** The experiments that a `chart` definition redraws. */
  from?: string[];
};

/** What runs must `record` for this chart to be drawn. */
export function recordsDrawn({ y = [] }: ChartOptions = {}): NonNullable<RunSpec['record']> {
  return y
    .flat()
    .flatMap((name) => (name === 'latency' ? 'latencies' : name.startsWith('breakdown.') ? 'breakdown' : []));
}

/** The x axis that the other keys leave no choice about. */
export function impliedX({ x, y = [], type }: ChartOptions): string | undefined {
  if (x !== undefined) return x;
  if (type === 'cdf' || type === 'tail') return 'latency';
  return y.flat().includes('latency') ? 'time' : undefined;
}

function checkAxes(chart: ChartOptions, factorPaths: string[], mode: Mode): void {
  const { y = [], type, baseline } = chart;
  const x = impliedX(chart);
  const axes = [...factorPaths, ...(mode === 'hits' ? [] : ['time', 'latency'])];
  if (x !== undefined && !axes.includes(x)) {
    const isPath = factorPaths.some((path) => path.split('.')[0] === x.split('.')[0]);
    const isMetric = metricInfo(x.slice(x.lastIndexOf('.') + 1)) ?? (x.includes('.') && !isPath);
    if (!isMetric) throw new Rejection(unknown('x axis', x, axes), [chart.x ? 'x' : type ? 'type' : 'y']);
    checkMetric(x, mode, ['x']);
  }
  for (const [index, panel] of y.entries()) {
    for (const [inner, name] of [panel].flat().entries()) {
      const path = ['y', index, inner];
      if (name === 'latency' && x !== 'time')
        throw new Rejection('needs `x: time` to draw single latencies; or use `latencyMean`', path);
      if (name !== 'latency') checkMetric(name, mode, path);
      if (x === 'time') checkSeries(name, path);
    }
  }
  if ((type === 'cdf' || type === 'tail') && x !== 'latency')
    throw new Rejection(`a ${quote(type)} has latency on its x axis; remove \`x\``, ['x']);
  if (baseline && (x === 'time' || x === 'latency'))
    throw new Rejection(`needs a sweep on the x axis, not ${quote(x)}`, ['baseline']);
}

/** The limit of the panel in this row, from one for all or one for each. */
export const limitAt = (limits: Quantity[] = [], row: number): Quantity | undefined =>
  limits.at(limits.length === 1 ? 0 : row);

function checkLimits({ xMin, xMax, yMin = [], yMax = [] }: ChartOptions): void {
  const isEmpty = (least?: Quantity, most?: Quantity): boolean =>
    most !== undefined &&
    most.value <=
      (least && (least.kind === most.kind || [least.kind, most.kind].includes('number')) ? least.value : 0);
  if (isEmpty(xMin, xMax)) throw new Rejection('must be above `xMin`, and above zero', ['xMax']);
  for (let row = 0; row < Math.max(yMin.length, yMax.length); row++)
    if (isEmpty(limitAt(yMin, row), limitAt(yMax, row)))
      throw new Rejection('must be above `yMin`, and above zero', ['yMax', row]);
}

export function checkChart(chart: ChartOptions, factorPaths: string[], mode: Mode, at = ['chart']): void {
  try {
    checkAxes(chart, factorPaths, mode);
    checkLimits(chart);
    for (const [index, path] of (chart.facet ?? []).entries()) {
      if (path === chart.x) throw new Rejection(`${quote(path)} is already the x axis`, ['facet', index]);
      if (path !== 'none' && !factorPaths.includes(path))
        throw new Rejection(unknown('path', path, [...factorPaths, 'none']), ['facet', index]);
    }
  } catch (error) {
    throw error instanceof Rejection ? new Rejection(error.message, [...at, ...error.path]) : error;
  }
}
