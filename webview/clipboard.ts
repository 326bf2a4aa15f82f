import { toSvg } from '../core/charts/export/svg';
import type { Figure } from '../core/charts/figures/model';
import { element } from './dom';

const PIXEL_RATIO = 3;

async function pngOf(figure: Figure): Promise<Blob> {
  const image = element('img');
  image.src = `data:image/svg+xml,${encodeURIComponent(toSvg(figure))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PIXEL_RATIO, image.height * PIXEL_RATIO);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** An extension can only copy text, so pictures are copied from here. */
export function copyPicture(figure: Figure): Promise<void> {
  return navigator.clipboard.write([new ClipboardItem({ 'image/png': pngOf(figure) })]);
}
