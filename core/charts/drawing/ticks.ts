// Which ticks an axis has, and how their labels keep clear of each other.
import type { Chart, Plugin, Scale, Tick } from 'chart.js';
import { withoutFloatNoise } from '../../schema/units';
import type { Pen } from './styles';
import { fitted, textWidth, wrapped } from './text-width';
import { FONT_SIZE, LINE_HEIGHT, type Theme } from './theme';

const MAX_LABEL_LINES = 3;
const MAX_SLANTED_WIDTH = 130;
/** The least room between two labels side by side: more than a space, so that two numbers never read as one. */
const LABEL_GAP = 6;

/** Round values from below `min` to above `max`: powers of two for bytes, and otherwise 1, 2 and 5, thinned if there are many. */
export function logTicks(min: number, max: number, isBinary: boolean): number[] {
  const base = isBinary ? 4 : 10;
  const [first, last] = [
    Math.floor(Math.log(min) / Math.log(base)),
    Math.ceil(Math.log(max) / Math.log(base)),
  ];
  const steps = last - first > 3 ? [1] : isBinary ? [1, 2] : [1, 2, 5];
  const all = Array.from({ length: last - first + 3 }, (_, i) =>
    steps.map((step) => Number((step * base ** (first + i - 1)).toPrecision(15))),
  ).flat();
  const from = all.findLastIndex((value) => value <= min);
  const to = all.findIndex((value) => value >= max);
  return all.slice(from, Math.max(from + 1, to) + 1);
}

/** The roundest values of which a stretch holds at least two, for one that the usual ticks miss. */
export function roundWithin(min: number, max: number): number[] {
  const power = 10 ** Math.floor(Math.log10(max - min));
  const step = [5, 2, 1, 0.5]
    .map((each) => each * power)
    .find((each) => Math.floor(max / each) > Math.ceil(min / each));
  if (step === undefined) return [min];
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) =>
    withoutFloatNoise((first + i) * step),
  );
}

/** chart.js puts a tick where an axis ends, even right beside the last round one. */
export function withoutOddEnd(ticks: number[]): number[] {
  const [first, second] = ticks;
  const [beforeLast, last] = ticks.slice(-2);
  return ticks.length > 2 && last - beforeLast < (1 - 1e-7) * (second - first) ? ticks.slice(0, -1) : ticks;
}

export interface CategoryLabels {
  labels: string[][];
  rotation: number;
  /** What they need beyond one level line. */
  extraHeight: number;
}

/** Level, and in several lines if need be; slanted if even single words would touch. */
export function categoryLabels(categories: string[], length: number): CategoryLabels {
  const room = length / Math.max(1, categories.length) - LABEL_GAP - 1;
  // A long label may borrow the room that its neighbours leave, but not that beyond the ends of the axis.
  const areClear = (labels: string[][]): boolean => {
    const widths = [room, ...labels.map((lines) => Math.max(...lines.map((line) => textWidth(line)))), room];
    return widths.slice(1).every((width, i) => width + widths[i] <= 2 * room);
  };
  for (const labels of [
    categories.map((label) => [label]),
    categories.map((label) => wrapped(label, room)),
  ]) {
    const lines = Math.max(1, ...labels.map((each) => each.length));
    if (lines <= MAX_LABEL_LINES && areClear(labels))
      return { labels, rotation: 0, extraHeight: (lines - 1) * LINE_HEIGHT };
  }
  const slanted = categories.map((label) => fitted(label, MAX_SLANTED_WIDTH));
  const rotation = room + LABEL_GAP < Math.SQRT2 * FONT_SIZE ? 90 : 45;
  const longest = Math.max(...slanted.map((label) => textWidth(label)));
  return {
    labels: slanted.map((label) => [label]),
    rotation,
    extraHeight: Math.ceil(longest * Math.sin((rotation * Math.PI) / 180)),
  };
}

/** The width of text in the font that an axis is drawn in, which in the editor is the reader's own. */
export function measured(scale: Scale, text: string, theme: Theme): number {
  const ctx = scale.ctx as Pen;
  ctx.save();
  ctx.font = `${FONT_SIZE}px ${theme.fontFamily}`;
  const { width } = ctx.measureText(text);
  ctx.restore();
  return width;
}

/** A tick's label, with the stretch of the axis that it needs. */
interface Placed {
  tick: Tick;
  text: string;
  at: number;
  reach: number;
}

function placed(scale: Scale, tick: Tick, theme: Theme): Placed {
  const lines = [tick.label ?? ''].flat();
  const slant = (scale.labelRotation * Math.PI) / 180;
  const length = !scale.isHorizontal()
    ? FONT_SIZE + 1
    : slant > 0
      ? (FONT_SIZE - 1) / Math.sin(slant)
      : Math.max(...lines.map((line) => measured(scale, line, theme))) + LABEL_GAP;
  return { tick, text: lines.join(' '), at: scale.getPixelForValue(tick.value), reach: length / 2 };
}

/** Every so manyth of evenly spaced ticks, or the powers of ten. Of uneven ones, all that fit, and both ends before any other. */
function thinned(all: Placed[], scale: Scale): Placed[] {
  const fits = (a: Placed, b: Placed): boolean =>
    Math.abs(b.at - a.at) >= a.reach + b.reach && (a.text !== b.text || scale.type === 'category');
  const areClear = (some: Placed[]): boolean => some.every((each, i) => i === 0 || fits(some[i - 1], each));
  if (areClear(all)) return all;
  const gaps = all.slice(1).map(({ at }, i) => Math.abs(at - all[i].at));
  if (Math.max(...gaps) < 2 * Math.min(...gaps)) {
    const powers = all.filter(({ tick }) => Math.abs(Math.log10(tick.value) % 1) < 1e-9);
    if (scale.type === 'logarithmic' && powers.length > 1 && areClear(powers)) return powers;
    for (let step = 2; step < all.length; step++) {
      const kept = all.filter((_, i) => i % step === 0);
      if (areClear(kept)) return kept;
    }
  }
  const [kept, last] = [[all[0]], all[all.length - 1]];
  for (const each of all.slice(1, -1))
    if (fits(kept[kept.length - 1], each) && fits(each, last)) kept.push(each);
  return fits(kept[kept.length - 1], last) ? [...kept, last] : kept;
}

/** Drops the ticks whose labels would touch. Only after the layout is an axis's true length known. */
export function clearTicks(theme: Theme): Plugin {
  return {
    id: 'clearTicks',
    afterLayout({ scales }: Chart): void {
      for (const scale of Object.values(scales))
        scale.ticks = thinned(
          scale.ticks.map((tick) => placed(scale, tick, theme)),
          scale,
        ).map(({ tick }) => tick);
    },
  };
}
