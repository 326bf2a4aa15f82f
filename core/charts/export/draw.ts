// A figure, drawn afresh for a page: its title, its legend and its panels.
import { BasicPlatform, Chart, type ChartItem } from 'chart.js';
import { drawPanels, plotsOf } from '../drawing/config';
import { layoutOf } from '../drawing/layout';
import { drawSwatch, type LegendEntry, legendOf, SWATCH } from '../drawing/legend';
import { boxed, fitted, textWidth } from '../drawing/text-width';
import { EXPORT_THEME, FONT_SIZE, type Theme } from '../drawing/theme';
import type { Figure } from '../figures/model';
import { type Page, SCREEN_PAGE } from './page';
import { type Drawing, Recorder } from './recorder';

const MARGIN = 4;
const ROW_HEIGHT = 18;
const TITLE_SIZE = 14;
const ENTRY_GAP = 12;
const LABEL_LEFT = SWATCH.width + 4;

/** Each of these returns where the next thing starts. */
function drawTitle(pen: Recorder, title: string, width: number, theme: Theme): number {
  const lines = boxed(title, 0.78 * width, 2);
  Object.assign(pen, { font: `bold ${TITLE_SIZE}px`, fillStyle: theme.text, textAlign: 'center' });
  for (const [i, line] of lines.entries()) pen.fillText(line, width / 2, (i + 1) * ROW_HEIGHT);
  return MARGIN + lines.length * ROW_HEIGHT + 2;
}

function drawLegend(pen: Recorder, entries: LegendEntry[], top: number, width: number, theme: Theme): number {
  const room = width - 2 * MARGIN;
  const rows: { entry: LegendEntry; text: string; left: number; right: number }[][] = [];
  for (const entry of entries) {
    const text = fitted(entry.label, room - LABEL_LEFT);
    const own = LABEL_LEFT + textWidth(text);
    let left = (rows.at(-1)?.at(-1)?.right ?? Infinity) + ENTRY_GAP;
    if (left + own > room) {
      rows.push([]);
      left = 0;
    }
    rows[rows.length - 1].push({ entry, text, left, right: left + own });
  }
  for (const [index, row] of rows.entries()) {
    for (const { entry, text, left } of row) {
      pen.save();
      pen.translate((width - row[row.length - 1].right) / 2 + left, top + 2 + index * ROW_HEIGHT);
      drawSwatch(pen, entry, theme);
      Object.assign(pen, {
        font: `${FONT_SIZE}px`,
        fillStyle: theme.text,
        textAlign: 'left',
        textBaseline: 'middle',
      });
      pen.fillText(text, LABEL_LEFT, SWATCH.height / 2);
      pen.restore();
    }
  }
  return top + rows.length * ROW_HEIGHT;
}

export function drawFigure(
  figure: Figure,
  { width, showsTitle }: Page = SCREEN_PAGE,
  theme = EXPORT_THEME,
): Drawing {
  const head = new Recorder({ left: 0, top: 0, width, height: 0 });
  const legendTop = showsTitle ? drawTitle(head, figure.title, width, theme) : 0;
  const top = drawLegend(head, legendOf(figure), legendTop, width, theme);
  const { slots, height } = layoutOf(figure, width);
  const pens = slots.map((slot) => new Recorder({ ...slot, top: top + slot.top }));
  const charts = drawPanels(plotsOf(figure, slots, theme), slots, (config, index) => {
    const options = { ...config.options, devicePixelRatio: 1 };
    return new Chart(pens[index].canvas as ChartItem, {
      ...config,
      options,
      platform: BasicPlatform,
    });
  });
  const shapes = [head, ...pens].flatMap((pen) => pen.shapes);
  for (const chart of charts) chart.destroy();
  return { title: figure.title, width, height: top + height, background: theme.background, shapes };
}
