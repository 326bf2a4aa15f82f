// What chart.js does not draw by itself: hatching, intervals, stacked areas, values on bars, the baseline and a search's answer.
import type { BarElement, Chart, Plugin } from 'chart.js';
import { formatNumber, formatQuantity } from '../../schema/units';
import { REFERENCE } from '../figures/model';
import { lookOf, type Plot, type Plotted } from './datasets';
import { drawMark, MARK_RADIUS } from './legend';
import { colourOf, fillBox, hatch, isBars, isFilled, line, type Pen } from './styles';
import { FONT_SIZE } from './theme';

const CAP = 3;
const RING_RADIUS = 8;
const VALUE_SIZE = FONT_SIZE - 1;
/** Half the height of its digits. */
const HALF_VALUE = 5;

const dataOf = (chart: Chart, index: number): Plotted[] => chart.data.datasets[index].data as Plotted[];
const barsOf = (chart: Chart, index: number): (BarElement & { base: number; width: number })[] =>
  chart.getDatasetMeta(index).data as never;

function withinAxes(chart: Chart, draw: (pen: Pen) => void): void {
  const pen = chart.ctx as Pen;
  const { left, top, width, height } = chart.chartArea;
  pen.save();
  pen.beginPath();
  pen.rect(left - CAP, top, width + 2 * CAP, height);
  pen.clip();
  draw(pen);
  pen.restore();
}

/** An end at zero has no place on a logarithmic axis, and so runs to the bottom. */
function pixelOf({ scales, chartArea }: Chart, value = NaN): number {
  return Number.isNaN(value) ? chartArea.bottom : scales.y.getPixelForValue(value);
}

function drawBand(chart: Chart, pen: Pen, points: Plotted[], colour: string, opacity: number): void {
  if (!points.some(({ high }) => high !== undefined)) return;
  Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
  pen.beginPath();
  for (const { x, y, high = y } of points)
    pen.lineTo(chart.scales.x.getPixelForValue(x), pixelOf(chart, high));
  for (const { x, y, low = y } of points.toReversed())
    pen.lineTo(chart.scales.x.getPixelForValue(x), pixelOf(chart, low));
  pen.fill();
}

function drawIntervals(chart: Chart, pen: Pen, index: number, colour: string): void {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1 });
  pen.beginPath();
  for (const [i, { low, high }] of dataOf(chart, index).entries()) {
    if (high === undefined) continue;
    const { x } = chart.getDatasetMeta(index).data[i];
    const ends = [pixelOf(chart, low), pixelOf(chart, high)];
    line(pen, x, ends[0], x, ends[1]);
    for (const y of ends) line(pen, x - CAP, y, x + CAP, y);
  }
  pen.stroke();
}

const marksOf = (chart: Chart, seriesCount: number): Plotted[] =>
  chart.data.datasets.length > seriesCount ? dataOf(chart, seriesCount) : [];

/**
 * If all are narrow enough: each bar's value just above it, or else just inside it, wherever no mark and no
 * baseline is in the way. Further off it would read as the mark's.
 */
function drawValues(chart: Chart, { panel, theme, y }: Plot): void {
  const pen = chart.ctx as Pen;
  const area = chart.chartArea;
  pen.save();
  Object.assign(pen, {
    font: `${VALUE_SIZE}px ${theme.fontFamily}`,
    textAlign: 'center',
    textBaseline: 'middle',
  });
  const values = panel.series.flatMap((_, index) =>
    dataOf(chart, index).map((point, i) => {
      const top = Math.max(area.top, Math.min(pixelOf(chart, point.y), pixelOf(chart, point.high)));
      const marks = marksOf(chart, panel.series.length).filter(
        ({ series, x }) => series === index && x === point.x,
      );
      const isClear = (middle: number): boolean =>
        middle < area.bottom - HALF_VALUE &&
        Math.abs(middle - pixelOf(chart, panel.rule)) > HALF_VALUE &&
        marks.every((mark) => Math.abs(middle - pixelOf(chart, mark.y)) > HALF_VALUE + MARK_RADIUS + 2);
      const inside = pixelOf(chart, point.low ?? point.y);
      const middle = [top - 7, top - 11, top - 15, inside + 9, inside + 15, inside + 20].find(isClear);
      const text = y.axis.isLog ? formatQuantity(point.source.y, y.axis.kind) : formatNumber(point.y);
      return { text, width: pen.measureText(text).width, bar: barsOf(chart, index)[i], middle, top };
    }),
  );
  const allFit = values.every(({ width, bar }) => width <= bar.width + 1);
  for (const { text, width, bar, middle, top } of allFit ? values : []) {
    if (middle === undefined) continue;
    const label = {
      left: bar.x - width / 2 - 1,
      top: middle - HALF_VALUE - 1,
      width: width + 2,
      height: 2 * HALF_VALUE + 2,
    };
    if (middle > top) fillBox(pen, label, theme.background);
    pen.fillStyle = theme.text;
    pen.fillText(text, bar.x, middle);
  }
  pen.restore();
}

/** On a line, a mark has its series' colour. One that the axes leave out is not drawn. */
function drawMarks(chart: Chart, { panel, theme }: Plot): void {
  const isOnFill = isFilled(panel.type);
  const { top, bottom } = chart.chartArea;
  for (const [i, { source, series = 0 }] of marksOf(chart, panel.series.length).entries()) {
    const at = chart.getDatasetMeta(panel.series.length).data[i];
    if (!(at.y >= top - 1 && at.y <= bottom + 1)) continue;
    const colour = isOnFill ? theme.text : colourOf(lookOf(panel, series).colour, theme);
    drawMark(
      chart.ctx as Pen,
      source.bound ?? REFERENCE,
      at,
      colour,
      isOnFill ? theme.background : undefined,
    );
  }
}

/** The words go to the upper right, which a falling curve leaves free, unless the edge or the curve is there. */
function drawCallouts(chart: Chart, { panel, theme }: Plot): void {
  const pen = chart.ctx as Pen;
  const { left, right, top, bottom } = chart.chartArea;
  for (const index of panel.series.keys()) {
    const at = dataOf(chart, index).findIndex(({ source }) => source.callout !== undefined);
    const elements = chart.getDatasetMeta(index).data;
    if (at < 0 || !(elements[at].y >= top - 1 && elements[at].y <= bottom + 1)) continue;
    const [{ x, y }, { callout = '' }] = [elements[at], dataOf(chart, index)[at].source];
    pen.save();
    Object.assign(pen, { strokeStyle: theme.text, fillStyle: theme.text, lineWidth: 1.5, textAlign: 'left' });
    Object.assign(pen, { font: `${FONT_SIZE}px ${theme.fontFamily}`, textBaseline: 'middle' });
    pen.setLineDash([]);
    pen.beginPath();
    pen.arc(x, y, RING_RADIUS, 0, 2 * Math.PI);
    pen.stroke();
    const [{ width }, gap] = [pen.measureText(callout), RING_RADIUS + 2];
    const isRising = (elements.at(at + 1)?.y ?? y) < y - gap;
    const isOnLeft = x + gap + width > right || (isRising && x - gap - width > left);
    const isBesideCurve = isOnLeft && at > 0 && elements[at - 1].y < y - gap;
    const drop = isBesideCurve ? 0 : (gap + 2) * (y - 2 * gap < top ? 1 : -1);
    // A bar has its name under it and its value above it.
    if (!isBars(panel.type)) pen.fillText(callout, isOnLeft ? x - gap - width : x + gap, y + drop);
    pen.restore();
  }
}

function placeMarksOnBars(chart: Chart, seriesCount: number): void {
  for (const [i, { x, series = 0 }] of marksOf(chart, seriesCount).entries()) {
    const bar = dataOf(chart, series).findIndex((point) => point.x === x);
    if (bar >= 0) chart.getDatasetMeta(seriesCount).data[i].x = barsOf(chart, series)[bar].x;
  }
}

export function overlays(plot: Plot): Plugin {
  const { panel, theme } = plot;
  const { type, series } = panel;
  const rule = panel.rule === undefined ? undefined : plot.y.plot(panel.rule);
  const hasBars = isBars(type);
  const colour = (index: number): string => colourOf(lookOf(panel, index).colour, theme);
  return {
    id: 'overlays',
    afterUpdate(chart): void {
      if (hasBars) placeMarksOnBars(chart, series.length);
    },
    beforeDatasetsDraw(chart): void {
      if (type !== 'curve' && type !== 'areas') return;
      withinAxes(chart, (pen) => {
        for (const index of series.keys())
          drawBand(chart, pen, dataOf(chart, index), colour(index), type === 'areas' ? 1 : 0.2);
      });
    },
    afterDatasetDraw(chart, { index }): void {
      if (index >= series.length || type === 'curve' || type === 'areas') return;
      withinAxes(chart, (pen) => {
        for (const { x, y, base, width } of hasBars ? barsOf(chart, index) : []) {
          const top = Math.max(y, chart.chartArea.top);
          const height = Math.min(base, chart.chartArea.bottom) - top;
          if (height > 0)
            hatch(pen, { left: x - width / 2, top, width, height }, lookOf(panel, index).hatch, theme);
        }
        if (type !== 'stacked') drawIntervals(chart, pen, index, hasBars ? theme.text : colour(index));
      });
    },
    afterDatasetsDraw(chart): void {
      drawMarks(chart, plot);
      drawCallouts(chart, plot);
      if (type === 'bar' && !panel.hidesValues) drawValues(chart, plot);
      if (rule === undefined) return;
      withinAxes(chart, (pen) => {
        Object.assign(pen, { strokeStyle: theme.text, lineWidth: 1 });
        pen.setLineDash([4, 3]);
        pen.beginPath();
        line(pen, chart.chartArea.left, pixelOf(chart, rule), chart.chartArea.right, pixelOf(chart, rule));
        pen.stroke();
      });
    },
  };
}
