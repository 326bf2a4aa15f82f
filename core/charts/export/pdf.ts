import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { POINTS_PER_INCH } from '../../notebook/resolve/chart-look';
import { readAsset } from './assets';
import type { Page } from './page';
import type { Drawing, PathShape, TextShape } from './recorder';

const ANCHOR_SHARES = { start: 0, middle: 0.5, end: 1 };

function drawText(
  pdf: PDFKit.PDFDocument,
  { text, x, y, size, isBold, anchor, angle, colour }: TextShape,
): void {
  pdf.font(isBold ? 'bold' : 'regular', size).fillColor(colour);
  if (angle !== 0) pdf.rotate(angle, { origin: [x, y] });
  // Without ligatures, every reader finds the words again.
  const options = { lineBreak: false, baseline: 'alphabetic', features: { liga: false } as never } as const;
  pdf.text(text, x - ANCHOR_SHARES[anchor] * pdf.widthOfString(text, options), y, options);
}

function drawPath(pdf: PDFKit.PDFDocument, { path, stroke, colour, opacity }: PathShape): void {
  if (opacity < 1) pdf.opacity(opacity);
  if (!stroke) return void pdf.fillColor(colour).path(path).fill();
  if (stroke.dash.length > 0) pdf.addContent(`[${stroke.dash.join(' ')}] 0 d`);
  pdf.lineWidth(stroke.width).lineJoin(stroke.join).strokeColor(colour).path(path).stroke();
}

/** One page, cut to the figure, with its fonts embedded as publishers ask. */
export function pdfOf(
  { title, width, height, background, shapes }: Drawing,
  page: Page,
): Promise<Uint8Array> {
  const scale = (page.inches * POINTS_PER_INCH) / page.width;
  const pdf = new PDFDocument({
    size: [width * scale, height * scale],
    margin: 0,
    pdfVersion: '1.4',
    // No default font, and a fixed date so that the same figure is the same file.
    font: '',
    info: { Title: title, Creator: 'Tierbook', CreationDate: new Date(0) },
  });
  pdf.registerFont('regular', readAsset('arimo.ttf')).registerFont('bold', readAsset('arimo-bold.ttf'));
  pdf.scale(scale).fillColor(background).rect(0, 0, width, height).fill();
  for (const shape of shapes) {
    const { clip } = shape;
    pdf.save();
    if (clip) pdf.rect(clip.left, clip.top, clip.width, clip.height).clip();
    if ('text' in shape) drawText(pdf, shape);
    else drawPath(pdf, shape);
    pdf.restore();
  }
  pdf.end();
  return buffer(pdf);
}
