// How series are told apart: by colour, and by marker, dash or hatching, so that they survive a black-and-white print.
import type { Look, Panel } from '../figures/model';
import { NAMED_COLOURS, ON_DARK, type Theme } from './theme';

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

/** These follow the order of their names in `chart-look.ts`. */
const MARKERS = ['circle', 'rect', 'triangle', 'rectRot', 'crossRot', 'star', 'cross'] as const;
const DASHES = [[], [6, 3], [1.5, 2.5], [7, 2.5, 1.5, 2.5], [3.5, 3.5], [11, 3]];
/** The slopes of each hatching's lines. */
const HATCHES = [[], [-1], [1], [0], [-1, 1], [], [-1]];
const HATCH_GAP = 6;

/** With text of 8 pt, a line is 1 pt thick and a marker 4 pt across. */
export const LINE_WIDTH = 1.5;
export const MARKER_RADIUS = 3;

const hexOf = (channels: number[]): string =>
  `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;

/** Below this brightness, out of 255, a colour is lost on a dark page. */
const LEAST_BRIGHTNESS = 90;

function visibleOnDark(code: string): string {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(code.slice(at, at + 2), 16));
  if (0.3 * red + 0.59 * green + 0.11 * blue >= LEAST_BRIGHTNESS) return code;
  return hexOf([red, green, blue].map((channel) => (channel + 255) / 2));
}

export function colourOf(colour: Look['colour'], { colours }: Theme): string {
  if (typeof colour === 'number') return colours[colour % colours.length];
  const isDark = colours === ON_DARK;
  if (colour.startsWith('#')) return isDark ? visibleOnDark(colour) : colour;
  return NAMED_COLOURS[colour][isDark ? 1 : 0];
}

export const markerOf = ({ marker }: Look): (typeof MARKERS)[number] =>
  MARKERS[Math.max(0, marker) % MARKERS.length];
export const dashOf = ({ dash }: Look): number[] => DASHES[dash % DASHES.length];

/** The radius that makes a marker look as large as a circle of radius 1. */
export const markerScaleOf = (look: Look): number =>
  ({ circle: 1, rect: 1.2 })[markerOf(look) as string] ?? 1.3;

/** Crosses and stars are all edge. */
export const markerEdgeOf = (look: Look): number => (/cross|star/.test(markerOf(look)) ? 1.3 : 0.5);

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
  Object.assign(pen, { strokeStyle: theme.background, lineWidth: 0.9, globalAlpha: 0.8 });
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
  const channels = HEAT[step].map((from, i) => from + (HEAT[step + 1][i] - from) * (place - step));
  return hexOf(channels);
}
