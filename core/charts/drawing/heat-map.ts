// A heat map: unseen points that carry the tooltips, and a plugin that paints the cells and the scale of colours.
import type { Chart, Plugin } from 'chart.js';
import { formatNumber } from '../../schema/units';
import type { Dataset, Plot } from './datasets';
import { axisFrame, type ScaleOptions } from './scales';
import { fillBox, heatOf, type Pen } from './styles';
import { fitted } from './text-width';
import { FONT_SIZE, LINE_HEIGHT } from './theme';

/** Right of the cells: the bar of colours, its labels and its title. */
export const HEAT_SCALE_WIDTH = 88;
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const BAR = { gap: 8, width: 10, steps: 48 };

export function heatDatasets({ panel }: Plot): Dataset[] {
  return panel.series.map(({ label, points }, row) => ({
    label,
    data: points.map((source) => ({ x: source.x, y: row, source })),
    showLine: false,
    pointRadius: 0,
  }));
}

export function rowAxis({ panel, theme, size }: Plot, showsTitle: boolean): ScaleOptions {
  return {
    ...axisFrame(fitted(panel.rowTitle ?? '', size.height + 16), { theme, showsTitle, hidesGrid: true }),
    type: 'category',
    offset: true,
    reverse: true,
    labels: panel.series.map(({ label }) => fitted(label, size.width / 2)),
  };
}

/** Where a value lies between the ends of the scale, and back. */
function scaleOf({ y }: Plot): { shareOf(value: number): number; valueAt(share: number): number } {
  const unwarp = y.axis.isLog ? Math.exp : Number;
  const [start, span] = [y.warp(y.least), y.warp(y.greatest) - y.warp(y.least)];
  return {
    shareOf: (value) => (span > 0 ? (y.warp(value) - start) / span : 0.5),
    valueAt: (share) => unwarp(start + share * span),
  };
}

function describe({ y }: Plot, value: number): string {
  if (y.axis.kind === 'number' && value >= 1e4) return COMPACT.format(value);
  return y.axis.isLog ? y.describe(value) : formatNumber(y.plot(value));
}

function drawCells({ ctx, chartArea: area }: Chart, plot: Plot): void {
  const pen = ctx as Pen;
  const { series, x } = plot.panel;
  const [width, height] = [area.width / (x.categories?.length ?? 1), area.height / series.length];
  const scale = scaleOf(plot);
  const cells = series.flatMap(({ points }, row) =>
    points.map(({ x: column, y }) => ({
      left: area.left + column * width,
      top: area.bottom - (row + 1) * height,
      share: scale.shareOf(y),
      text: describe(plot, y),
    })),
  );
  // Cells overlap a little, or the page would show through their soft edges.
  for (const { left, top, share } of cells)
    fillBox(pen, { left, top, width: width + 0.4, height: height + 0.4 }, heatOf(share));
  if (
    plot.panel.hidesValues ||
    height < LINE_HEIGHT ||
    cells.some(({ text }) => pen.measureText(text).width > width - 4)
  )
    return;
  pen.textAlign = 'center';
  for (const { left, top, share, text } of cells) {
    pen.fillStyle = share > 0.55 ? '#000000' : '#ffffff';
    pen.fillText(text, left + width / 2, top + height / 2);
  }
}

function drawScale({ ctx, chartArea: area }: Chart, plot: Plot): void {
  const pen = ctx as Pen;
  const left = area.right + BAR.gap;
  const height = area.height / BAR.steps;
  for (let step = 0; step < BAR.steps; step++) {
    const box = { left, top: area.top + step * height, width: BAR.width, height: height + 0.4 };
    fillBox(pen, box, heatOf(1 - step / (BAR.steps - 1)));
  }
  Object.assign(pen, { fillStyle: plot.theme.text, textAlign: 'left' });
  const labels = [0, 0.5, 1].map((share) => describe(plot, scaleOf(plot).valueAt(share)));
  for (const [i, label] of labels.entries())
    pen.fillText(label, left + BAR.width + 3, area.bottom - 5 - (i / 2) * (area.height - 10));
  const titleLeft = left + BAR.width + 14 + Math.max(...labels.map((label) => pen.measureText(label).width));
  pen.translate(Math.min(titleLeft, area.right + HEAT_SCALE_WIDTH - 7), area.top + area.height / 2);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = 'center';
  pen.fillText(fitted(plot.y.title, area.height + 10), 0, 0);
}

export function heatCells(plot: Plot): Plugin {
  return {
    id: 'heatCells',
    beforeDatasetsDraw(chart): void {
      if (!plot.y.hasData) return;
      const pen = chart.ctx as Pen;
      pen.save();
      Object.assign(pen, { font: `${FONT_SIZE}px ${plot.theme.fontFamily}`, textBaseline: 'middle' });
      drawCells(chart, plot);
      drawScale(chart, plot);
      pen.restore();
    },
  };
}
