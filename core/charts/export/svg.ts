import type { Box } from '../drawing/styles';
import { EXPORT_THEME } from '../drawing/theme';
import type { Figure } from '../figures/model';
import { drawFigure } from './draw';
import { type Page, pageFor, PIXELS_PER_INCH, SCREEN_PAGE } from './page';
import type { Drawing, Shape } from './recorder';

/** Escapes text for XML and HTML, and drops the control characters that XML cannot hold. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function elementOf(shape: Shape): string {
  const colour = escapeXml(shape.colour);
  const opacity = shape.opacity < 1 ? ` opacity="${shape.opacity}"` : '';
  if ('text' in shape) {
    const { x, y, size, anchor, isBold, angle, text } = shape;
    const attributes = [
      `x="${x}" y="${y}" font-size="${size}" fill="${colour}"`,
      anchor === 'start' ? '' : `text-anchor="${anchor}"`,
      isBold ? 'font-weight="bold"' : '',
      angle === 0 ? '' : `transform="rotate(${angle} ${x} ${y})"`,
    ];
    return `<text ${attributes.filter(Boolean).join(' ')}>${escapeXml(text)}</text>`;
  }
  const { path, stroke } = shape;
  if (!stroke) return `<path d="${path}" fill="${colour}"${opacity}/>`;
  const dash = stroke.dash.length > 0 ? ` stroke-dasharray="${stroke.dash.join(' ')}"` : '';
  const pen = `stroke="${colour}" stroke-width="${stroke.width}" stroke-linejoin="${stroke.join}"`;
  return `<path d="${path}" fill="none" ${pen}${dash}${opacity}/>`;
}

function clipGroup({ left, top, width, height }: Box, prefix: string, defined: Set<string>): string {
  const id = `${prefix}_${[left, top, width, height].join('_')}`;
  const rect = `<rect x="${left}" y="${top}" width="${width}" height="${height}"/>`;
  const definition = defined.has(id) ? '' : `<clipPath id="${id}">${rect}</clipPath>`;
  defined.add(id);
  return `${definition}<g clip-path="url(#${id})">`;
}

/** Pictures that share an HTML page each need their own `idPrefix`. */
export function svgOf(
  { title, width, height, background, shapes }: Drawing,
  page: Page = SCREEN_PAGE,
  idPrefix = 'clip',
): string {
  const [scale, unit] = page.showsTitle ? [PIXELS_PER_INCH, ''] : [1, 'in'];
  const size = (units: number): string =>
    `${Number(((units / page.width) * page.inches * scale).toFixed(3))}${unit}`;
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size(width)}" height="${size(height)}" viewBox="0 0 ${width} ${height}" font-family="${EXPORT_THEME.fontFamily}" role="img">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect width="100%" height="100%" fill="${background}"/>`,
  ];
  const defined = new Set<string>();
  for (const [index, shape] of shapes.entries()) {
    const { clip } = shape;
    if (clip && clip !== shapes[index - 1]?.clip) lines.push(clipGroup(clip, idPrefix, defined));
    lines.push(elementOf(shape));
    if (clip && clip !== shapes[index + 1]?.clip) lines.push('</g>');
  }
  return `${lines.join('\n')}\n</svg>\n`;
}

export function toSvg(figure: Figure, page: Page = SCREEN_PAGE): string {
  return svgOf(drawFigure(figure, page), pageFor(figure, page));
}
