// How series are told apart: by colour, and by marker, dash or hatching, so that they survive a black-and-white print.
import type { Panel } from '../figures/model';
import type { Theme } from './theme';

/** The part of a canvas that is drawn on here. The export's recorder has it too. */
export interface Pen {
  fillStyle: unknown;
  strokeStyle: unknown;
  lineWidth: number;
  globalAlpha: number;
  font: string;
  textAlign: string;
  textBaseline: string;
  save(): void;
  restore(): void;
  translate(x: number, y: number): void;
  rotate(angle: number): void;
  setLineDash(dash: number[]): void;
  beginPath(): void;
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  rect(x: number, y: number, width: number, height: number): void;
  arc(x: number, y: number, radius: number, from: number, to: number): void;
  clip(): void;
  fill(): void;
  stroke(): void;
  measureText(text: string): { width: number };
  fillText(text: string, x: number, y: number): void;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const MARKERS = ['circle', 'rect', 'triangle', 'rectRot', 'crossRot', 'star', 'cross'] as const;
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [12, 3]];
/** The slopes of each hatching's lines. */
const HATCHES = [[], [-1], [1], [0], [-1, 1], [], [-1]];
const HATCH_GAP = 7;

export const colourOf = (style: number, { colours }: Theme): string => colours[style % colours.length];
export const markerOf = (style: number): (typeof MARKERS)[number] => MARKERS[style % MARKERS.length];
export const dashOf = (style: number): number[] => DASHES[style % DASHES.length];

export const isBars = (type: Panel['type']): boolean => type === 'bar' || type === 'stacked';
export const isFilled = (type: Panel['type']): boolean => isBars(type) || type === 'areas';

export function line(pen: Pen, x1: number, y1: number, x2: number, y2: number): void {
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
}

export function fillBox(pen: Pen, { left, top, width, height }: Box, colour: string): void {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.rect(left, top, width, height);
  pen.fill();
}

/** Fine lines in the colour of the page. */
export function hatch(pen: Pen, { left, top, width, height }: Box, style: number, theme: Theme): void {
  pen.save();
  Object.assign(pen, { strokeStyle: theme.background, lineWidth: 0.8, globalAlpha: 0.6 });
  pen.beginPath();
  for (const slope of HATCHES[style % HATCHES.length]) {
    const gap = slope === 0 ? 0.7 * HATCH_GAP : HATCH_GAP;
    for (let start = gap / 2; start < height + Math.abs(slope) * width; start += gap) {
      // The line that leaves one side `start` below the top and rises to the other, cut to the box.
      const [from, to] = slope === 0 ? [0, width] : [Math.max(0, start - height), Math.min(width, start)];
      const x = (along: number): number => left + (slope > 0 ? width - along : along);
      const y = (along: number): number => top + start - Math.abs(slope) * along;
      line(pen, x(from), y(from), x(to), y(to));
    }
  }
  pen.stroke();
  pen.restore();
}

/** Viridis, which is even in lightness and safe for colour blindness. */
const HEAT = [
  [68, 1, 84],
  [65, 68, 135],
  [42, 120, 142],
  [34, 168, 132],
  [122, 209, 81],
  [253, 231, 37],
];

/** The colour for a share from 0 to 1. */
export function heatOf(share: number): string {
  const place = Math.max(0, Math.min(1, share)) * (HEAT.length - 1);
  const step = Math.min(HEAT.length - 2, Math.floor(place));
  const channels = HEAT[step].map((from, i) =>
    Math.round(from + (HEAT[step + 1][i] - from) * (place - step)),
  );
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
