// Every format, for the editor and the command alike. It is a bundle of its own, loaded when first needed.
import type { Report } from '../../experiments/result';
import { listOf } from '../../schema/suggest';
import { figureOf } from '../figures/figure';
import { type View, viewed } from '../figures/view';
import type { ExportFormat } from '../protocol';
import { toCsv } from './csv';
import { drawFigure } from './draw';
import { reportToHtml } from './html';
import { toJson } from './json';
import { DEFAULT_DPI, type Page, SCREEN_PAGE } from './page';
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

export async function exportReport(
  report: Report,
  format: ExportFormat,
  { page = SCREEN_PAGE, dpi = DEFAULT_DPI, view = {}, warn }: ExportOptions = {},
): Promise<string | Uint8Array> {
  if (format === 'csv') return requestsCsv(report) ?? toCsv(report, view.metrics);
  if (format === 'json') return toJson([report]);
  if (format === 'html') return reportToHtml(report);
  const drawing = drawFigure(viewed(figureOf(report, view.metrics), view), page);
  if (format === 'svg') return svgOf(drawing, page);
  warnOfMissingCharacters(drawing, warn);
  if (format === 'png') return (await import('./png')).pngOf(drawing, page, dpi);
  return (await import('./pdf')).pdfOf(drawing, page);
}
