// A figure, drawn afresh for a page: its title, its legend and its panels.
import { BasicPlatform, Chart, type ChartItem } from 'chart.js';
import { drawPanels, plotsOf } from '../drawing/config';
import { drawSwatch, legendOf, SWATCH } from '../drawing/legend';
import { LABEL_LEFT } from '../drawing/legend-layout';
import { FRAME_GAP, FRAME_OPACITY, type PlacedLegend, sheetOf } from '../drawing/sheet';
import { boxed, textWidth } from '../drawing/text-width';
import { EXPORT_THEME, FONT_SIZE, type Theme } from '../drawing/theme';
import type { Figure } from '../figures/model';
import { heightOn, type Page, pageFor, SCREEN_PAGE } from './page';
import { type Drawing, Recorder } from './recorder';

const TITLE = { size: 14, lineHeight: 18, margin: 6 };

/** Returns where the next thing starts. */
function drawTitle(pen: Recorder, title: string, width: number, theme: Theme): number {
  const lines = boxed(title, 0.78 * width, 2);
  Object.assign(pen, { font: `bold ${TITLE.size}px`, fillStyle: theme.text, textAlign: 'center' });
  for (const [i, line] of lines.entries()) pen.fillText(line, width / 2, (i + 1) * TITLE.lineHeight);
  return lines.length * TITLE.lineHeight + TITLE.margin;
}

function drawLegend(
  pen: Recorder,
  { items, left, top, width, height, isInside }: PlacedLegend,
  theme: Theme,
): void {
  pen.translate(left, top);
  if (isInside) {
    Object.assign(pen, { fillStyle: theme.background, strokeStyle: theme.grid, lineWidth: 0.8 });
    pen.beginPath();
    pen.rect(-FRAME_GAP, -FRAME_GAP, width + 2 * FRAME_GAP, height + 2 * FRAME_GAP);
    pen.globalAlpha = FRAME_OPACITY;
    pen.fill();
    pen.globalAlpha = 1;
    pen.stroke();
  }
  Object.assign(pen, {
    font: `${FONT_SIZE}px`,
    fillStyle: theme.text,
    textAlign: 'left',
    textBaseline: 'middle',
  });
  for (const item of items) {
    pen.save();
    pen.translate(item.left, item.top);
    if (item.entry) drawSwatch(pen, item.entry, theme);
    pen.fillText(item.text, item.entry ? LABEL_LEFT : 0, SWATCH.height / 2);
    pen.restore();
  }
}

export function drawFigure(figure: Figure, asked: Page = SCREEN_PAGE, theme = EXPORT_THEME): Drawing {
  const page = pageFor(figure, asked);
  const { width } = page;
  const head = new Recorder({ left: 0, top: 0, width, height: 0 });
  const top = page.showsTitle ? drawTitle(head, figure.title, width, theme) : 0;
  const height = heightOn(page, figure);
  const sheet = sheetOf(figure, legendOf(figure), { width, height: height && height - top }, textWidth);
  const { slots } = sheet;
  const pens = slots.map((slot) => new Recorder({ ...slot, top: top + slot.top }));
  const charts = drawPanels(plotsOf(figure, slots, theme), slots, (config, index) => {
    const options = { ...config.options, devicePixelRatio: 1 };
    return new Chart(pens[index].canvas as ChartItem, { ...config, options, platform: BasicPlatform });
  });
  const legend = new Recorder({ left: 0, top, width, height: 0 });
  drawLegend(legend, sheet.legend(charts), theme);
  const shapes = [head, ...pens, legend].flatMap((pen) => pen.shapes);
  for (const chart of charts) chart.destroy();
  return { title: figure.title, width, height: top + sheet.height, background: theme.background, shapes };
}
