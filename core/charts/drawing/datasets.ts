// A panel's series and reference marks as chart.js datasets.
import type { ChartDataset } from 'chart.js';
import { type Look, type Panel, type Point, REFERENCE, type Series } from '../figures/model';
import { isSparse } from './legend';
import type { PlottedAxis } from './scales';
import {
  type Box,
  colourOf,
  dashOf,
  isBars,
  LINE_WIDTH,
  MARKER_RADIUS,
  markerEdgeOf,
  markerOf,
  markerScaleOf,
} from './styles';
import type { Theme } from './theme';
import { thinnedDots, thinnedLine } from './thin';

/** A point in the units of its axes. A mark remembers its series, to take that one's colour or to stand on its bar. */
export interface Plotted extends Point {
  source: Point;
  series?: number;
}

export type Dataset = ChartDataset<'line' | 'bar', Plotted[]>;

/** A panel with all that it takes to draw it. */
export interface Plot {
  panel: Panel;
  x: PlottedAxis;
  y: PlottedAxis;
  theme: Theme;
  /** Of the area between the axes, roughly. */
  size: Pick<Box, 'width' | 'height'>;
  canZoom: boolean;
}

/** How many markers stand along a curve that has them. */
const CURVE_MARKERS = 6;

export const lookOf = ({ series, type }: Panel, index: number): Look =>
  series[index].look ?? { colour: index, dash: index, marker: type === 'curve' ? -1 : index, hatch: index };

/** Each series with its points lifted on to those before it: `low` and `high` become the edges of its layer. */
export function piled(all: Series[]): Point[][] {
  const tops = new Map<number, number>();
  return all.map(({ points }) =>
    points.map(({ x, y }) => {
      const low = tops.get(x) ?? 0;
      tops.set(x, low + y);
      return { x, y: low + y, low, high: low + y };
    }),
  );
}

function plotted({ x, y }: Plot, point: Point, source = point): Plotted {
  const [low, high] = [point.low, point.high].map((end) => (end === undefined ? undefined : y.plot(end)));
  return { x: x.plot(point.x), y: y.plot(point.y), low, high, source };
}

function pointsOf(plot: Plot): Plotted[][] {
  const { panel, x, y, size } = plot;
  const layers = panel.type === 'areas' ? piled(panel.series) : [];
  return panel.series.map(({ points }, i) => {
    if (panel.type === 'areas') return layers[i].map((top, j) => plotted(plot, top, points[j]));
    if (panel.type === 'scatter')
      return thinnedDots(points, x, y, size.width, size.height).map((point) => plotted(plot, point));
    return thinnedLine(points, x, size.width).map((point) => plotted(plot, point));
  });
}

/** A line has a marker at each of its few points. A curve has some along it, which are staggered from series to series. */
function radiiOf(type: Panel['type'], look: Look, count: number, isFew: boolean): number | number[] {
  const radius = MARKER_RADIUS * markerScaleOf(look);
  if (type === 'scatter') return 1.4 * radius;
  if (count === 1) return radius;
  if (look.marker < 0) return 0;
  if (type === 'line' && isFew) return radius;
  const step = Math.ceil(count / CURVE_MARKERS);
  const first = Math.floor(step * ((0.5 + 0.38 * look.marker) % 1));
  return Array.from({ length: count }, (_, i) => (i % step === first ? radius : 0));
}

function datasetOf({ panel, theme }: Plot, index: number, data: Plotted[]): Dataset {
  const { series } = panel;
  const type = series[index].isGuide ? 'curve' : panel.type;
  const look = { ...lookOf(panel, index), ...(series[index].isGuide && { marker: -1 }) };
  const colour = colourOf(look.colour, theme);
  const common = { data, label: series[index].label, borderColor: colour, backgroundColor: colour };
  if (isBars(type))
    return {
      ...common,
      backgroundColor: data.map(({ source }) => colourOf(source.colour ?? look.colour, theme)),
      maxBarThickness: 64,
      ...{ skipNull: type === 'bar' },
    };
  // A line in the colour of the page parts the areas, also in a black-and-white print.
  if (type === 'areas')
    return { ...common, borderColor: theme.background, borderWidth: 1, pointRadius: 0, segment: {} };
  const isFew = isSparse(series[index].points);
  if (type === 'scatter' && !isFew)
    return { ...common, showLine: false, pointRadius: 1.4, pointBorderWidth: 0, clip: 2 };
  return {
    ...common,
    showLine: type === 'line' || type === 'curve',
    // chart.js would put the first series on top, where its solid line and round marker hide any that agrees with it.
    // Only a search's best design, beside the guide of its frontier, belongs there.
    order: series.some(({ isGuide }) => isGuide) ? 0 : -index,
    borderWidth: LINE_WIDTH,
    borderDash: dashOf(look),
    borderJoinStyle: 'round',
    pointStyle: markerOf(look),
    pointBorderWidth: markerEdgeOf(look),
    pointRadius: radiiOf(type, look, data.length, isFew),
    clip: 6,
    // Keeps chart.js from drawing through Path2D, which the export's recorder cannot see.
    segment: {},
  };
}

/** It only places the marks and carries their tooltips; an overlay draws them. */
function referenceDataset(plot: Plot): Dataset {
  const data = plot.panel.series
    .flatMap(({ marks = [] }, series) => marks.map((mark) => ({ ...plotted(plot, mark), series })))
    .sort((a, b) => a.x - b.x);
  return { type: 'line', label: REFERENCE, stack: REFERENCE, data, showLine: false, pointRadius: 0 };
}

/** One for each series, and then one for all the marks if there are any. */
export function datasetsOf(plot: Plot): Dataset[] {
  const marks = referenceDataset(plot);
  const own = pointsOf(plot).map((data, index) => datasetOf(plot, index, data));
  return marks.data.length > 0 ? [...own, marks] : own;
}
