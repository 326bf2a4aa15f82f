import { FONT_SIZE } from './theme';

/** The advance of each printable ASCII character in Helvetica and Arial, in thousandths of the font size. */
const ADVANCES = [
  278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556,
  556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278,
  500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469,
  556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500,
  278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];
const FIRST_PRINTABLE = 32;
const FIRST_WIDE = 0x2e80;
const BOLD_WIDENING = 1.07;

/** How wide text will be, with no font at hand to measure. */
export function textWidth(text: string, sizePx = FONT_SIZE, isBold = false): number {
  let width = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    width += ADVANCES[code - FIRST_PRINTABLE] ?? (code >= FIRST_WIDE ? 1000 : 620);
  }
  return (width / 1000) * sizePx * (isBold ? BOLD_WIDENING : 1);
}

/** As much of the text as fits, with an ellipsis in the middle: names tend to differ at their ends. */
export function fitted(text: string, width: number, measure: (text: string) => number = textWidth): string {
  if (measure(text) <= width) return text;
  const characters = [...text];
  const cut = (kept: number): string =>
    `${characters.slice(0, Math.ceil(kept / 2)).join('')}…${characters.slice(characters.length - Math.floor(kept / 2)).join('')}`;
  let kept = Math.min(characters.length, Math.ceil(width / 2));
  while (kept > 1 && measure(cut(kept)) > width) kept--;
  return cut(kept);
}

/** The text in lines, broken at spaces, and at hyphens if need be. A word may still be too long. */
export function wrapped(text: string, width: number): string[] {
  const lines = [''];
  const words = text
    .split(/(?<= )/)
    .flatMap((word) => (textWidth(word) > width ? word.split(/(?<=-)/) : word));
  for (const word of words) {
    const line = lines[lines.length - 1];
    if (line === '' || textWidth((line + word).trimEnd()) <= width) lines[lines.length - 1] += word;
    else lines.push(word);
  }
  return lines.map((line) => line.trimEnd());
}

/** In at most so many lines, none too wide. */
export function boxed(text: string, width: number, maxLines: number): string[] {
  const lines = wrapped(text, width);
  const last = lines.splice(maxLines - 1).join(' ');
  return [...lines, ...(last ? [last] : [])].map((line) => fitted(line, width));
}
