// A hierarchy as boxes, one above another.
import { colourOf, fillBox, line } from '../drawing/styles';
import { boxed, fitted, textWidth } from '../drawing/text-width';
import { FONT_SIZE, type Theme } from '../drawing/theme';
import type { Level, StackSummary } from '../text/stack';
import { type Drawing, Recorder } from './recorder';

const WIDTH = 264;
const PADDING = 8;
const ROW = 17;
const ARROW = 12;
const INNER = WIDTH - 2 * PADDING;

function drawRow(
  pen: Recorder,
  top: number,
  left: string,
  right: string,
  { indent = 0, isBold = false } = {},
): void {
  const room = (INNER - indent - textWidth(right) - (right ? PADDING : 0)) / (isBold ? 1.1 : 1);
  Object.assign(pen, { font: `${isBold ? 'bold ' : ''}${FONT_SIZE}px`, textAlign: 'left' });
  pen.fillText(fitted(left, room), PADDING + indent, top + ROW / 2);
  Object.assign(pen, { font: `${FONT_SIZE}px`, textAlign: 'right' });
  if (right) pen.fillText(right, WIDTH - PADDING, top + ROW / 2);
}

/** Returns where its box ends. */
function drawLevel(pen: Recorder, { title, choices, parts }: Level, top: number, theme: Theme): number {
  const notes = choices ? boxed(choices, INNER, 3) : [];
  const height = (1 + notes.length + parts.length) * ROW + PADDING;
  const rowTop = (row: number): number => top + PADDING / 2 + row * ROW;
  pen.globalAlpha = 0.14;
  fillBox(
    pen,
    { left: 1, top, width: WIDTH - 2, height },
    parts[0] ? colourOf(parts[0].style, theme) : theme.background,
  );
  pen.globalAlpha = 1;
  pen.stroke();
  for (const [i, { style }] of parts.entries())
    fillBox(pen, { left: PADDING, top: rowTop(1 + i) + 4, width: 9, height: 9 }, colourOf(style, theme));
  pen.fillStyle = theme.text;
  drawRow(pen, rowTop(0), title, '', { isBold: true });
  for (const [i, { text, price }] of parts.entries())
    drawRow(pen, rowTop(1 + i), text, price, { indent: 14 });
  for (const [i, note] of notes.entries()) drawRow(pen, rowTop(1 + parts.length + i), note, '');
  return top + height;
}

export function drawStack({ name, levels, total }: StackSummary, theme: Theme): Drawing {
  const pen = new Recorder({ left: 0, top: 0, width: WIDTH, height: 0 });
  Object.assign(pen, {
    fillStyle: theme.text,
    strokeStyle: theme.text,
    lineWidth: 0.8,
    textBaseline: 'middle',
  });
  drawRow(pen, 0, name, total, { isBold: true });
  let bottom = drawLevel(pen, levels[0], ROW + 3, theme);
  for (const level of levels.slice(1)) {
    const [x, tip] = [WIDTH / 2, bottom + ARROW];
    pen.beginPath();
    for (const [dx, dy] of [
      [0, ARROW],
      [-4, 5],
      [4, 5],
    ])
      line(pen, x + dx, tip - dy, x, tip);
    pen.stroke();
    bottom = drawLevel(pen, level, tip, theme);
  }
  return { title: name, width: WIDTH, height: bottom + 2, background: 'none', shapes: pen.shapes };
}
