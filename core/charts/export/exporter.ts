// Every format, for the editor and the command alike. It is a bundle of its own, loaded when first needed.
import type { Report } from '../../experiments/result';
import { listOf } from '../../schema/suggest';
import { formatNumber } from '../../schema/units';
import { figureOf } from '../figures/figure';
import type { Figure } from '../figures/model';
import { type View, viewed } from '../figures/view';
import type { ExportFormat } from '../protocol';
import { toCsv } from './csv';
import { drawFigure } from './draw';
import { reportToHtml } from './html';
import { toJson } from './json';
import { DEFAULT_DPI, fontPointsOf, type Page, pageFor, SCREEN_PAGE } from './page';
import type { Drawing } from './recorder';
import { requestsCsv } from './requests-csv';
import { svgOf } from './svg';

export { notebookToHtml } from './html';

export interface ExportOptions {
  page?: Page;
  dpi?: number;
  view?: View;
  warn?: (message: string) => void;
}

/** Outside Latin, Greek, Cyrillic, punctuation and the mathematical signs. */
const NOT_IN_FONT = /[^ -\u052f\u1e00-\u22ff]/gu;

function warnOfMissingCharacters({ shapes, title }: Drawing, warn: ExportOptions['warn']): void {
  const missing = new Set(
    shapes.flatMap((shape) => ('text' in shape && shape.text.match(NOT_IN_FONT)) || []),
  );
  if (missing.size > 0)
    warn?.(`${title}: the font of PNG and PDF lacks ${listOf([...missing], 'and')}; SVG and HTML keep them`);
}

/** Where the picture is not of the size that was asked for. */
function misfitsOf(figure: Figure, asked: Page, { height }: Drawing): string[] {
  const { heightInches = Infinity, fontPoints = 0 } = figure;
  const page = pageFor(figure, asked);
  const inches = (height / page.width) * page.inches;
  const points = fontPointsOf(page);
  return [
    !asked.showsTitle &&
      asked.inches !== page.inches &&
      `it keeps its own \`width\` of ${formatNumber(page.inches)}in`,
    inches > heightInches + 0.005 &&
      `its legend and axes need a \`height\` of ${formatNumber(Math.ceil(100 * inches) / 100)}in, and it was given that`,
    points < 0.98 * fontPoints &&
      `it is too narrow for its \`fontSize\`, so its text is ${formatNumber(points)}pt`,
  ].filter((message) => message !== false);
}

export async function exportReport(
  report: Report,
  format: ExportFormat,
  { page: asked = SCREEN_PAGE, dpi = DEFAULT_DPI, view = {}, warn }: ExportOptions = {},
): Promise<string | Uint8Array> {
  if (format === 'csv') return requestsCsv(report) ?? toCsv(report, view.metrics);
  if (format === 'json') return toJson([report]);
  if (format === 'html') return reportToHtml(report);
  const figure = viewed(figureOf(report, view.metrics), view);
  const page = pageFor(figure, asked);
  const drawing = drawFigure(figure, page);
  for (const message of misfitsOf(figure, asked, drawing)) warn?.(`${figure.title}: ${message}`);
  if (format === 'svg') return svgOf(drawing, page);
  warnOfMissingCharacters(drawing, warn);
  if (format === 'png') return (await import('./png')).pngOf(drawing, page, dpi);
  return (await import('./pdf')).pdfOf(drawing, page);
}
