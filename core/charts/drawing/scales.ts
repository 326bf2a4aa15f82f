import type { ChartOptions, Scale, Tick } from 'chart.js';
import {
  formatCapacity,
  formatQuantity,
  parseUnit,
  type Unit,
  unitFor,
  withoutFloatNoise,
} from '../../schema/units';
import type { Axis } from '../figures/model';
import { boxed, textWidth } from './text-width';
import { FONT_SIZE, type Theme } from './theme';
import { categoryLabels, logTicks, measured, roundWithin, withoutOddEnd } from './ticks';

export type ScaleOptions = NonNullable<NonNullable<ChartOptions<'line'>['scales']>[string]>;

const MAX_STOPS = 13;
/** Swept values share one unit if none is more than this in it. */
const MAX_IN_ONE_UNIT = 4096;
/** The editor's font can be wider than the one that text is measured in here. */
const FONT_SLACK = 0.9;
/** From here on, counts are written as `100k` and `1M`. */
const LARGE = 100_000;
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 7 });
const NO_UNIT = { symbol: '', factor: 1 };
const UNITS_IN_WORDS = new Map(Object.entries({ '/s': 'per second', h: 'hours', d: 'days' }));
const RATES_IN_WORDS = new Map([
  ['/s', ''],
  ['k/s', 'thousands'],
  ['M/s', 'millions'],
  ['G/s', 'billions'],
]);

export interface AxisLook {
  theme: Theme;
  /** About how many pixels long it is. */
  length: number;
  showsTitle: boolean;
  hidesGrid?: boolean;
  /** About how many pixels a tick's label needs. */
  pitch: number;
}

/** The unit of the least swept value, as it was probably written, if that suits them all. */
function unitOfStops({ stops = [], kind, stopLabels }: Axis): Unit | undefined {
  const least = stops.find((stop) => stop > 0);
  if (stopLabels && stopLabels.length >= stops.length) return NO_UNIT;
  if (least === undefined || stops.length > MAX_STOPS || ['number', 'objects', 'requests'].includes(kind))
    return undefined;
  const symbol = kind === 'bytes' ? formatCapacity(least).split(' ')[1] : unitFor(least, kind).symbol;
  const factor = parseUnit(symbol)?.value ?? 1;
  const isShort = (value: number): boolean =>
    value <= MAX_IN_ONE_UNIT && Number(value.toPrecision(4)) === value;
  return stops.every((stop) => isShort(withoutFloatNoise(stop / factor))) ? { symbol, factor } : undefined;
}

/** What all axes have in common. */
export function axisFrame(
  title: string | string[],
  { theme, showsTitle, hidesGrid }: Omit<AxisLook, 'length' | 'pitch'>,
): ScaleOptions {
  const font = { family: theme.fontFamily, size: FONT_SIZE };
  return {
    title: {
      display: showsTitle && [title].flat().join('') !== '',
      text: title,
      color: theme.text,
      font,
      padding: 1,
    },
    border: { color: theme.text },
    grid: {
      color: theme.grid,
      drawOnChartArea: !hidesGrid,
      tickColor: theme.text,
      tickLength: 4,
      lineWidth: 0.8,
      offset: false,
    },
    ticks: { color: theme.text, font, padding: 2, autoSkip: false, maxRotation: 0 },
  };
}

/** Its labels are wrapped or slanted once the room for them, and their font, are known. */
function categoryOptions(categories: string[], title: string[], look: AxisLook): ScaleOptions {
  const frame = axisFrame(title, { ...look, hidesGrid: true });
  const all = categories.join(' ');
  let rotation = 0;
  return {
    ...frame,
    type: 'category',
    offset: true,
    labels: categories,
    ticks: { ...frame.ticks, display: look.showsTitle },
    afterTickToLabelConversion(scale: Scale): void {
      const widening = Math.max(1, measured(scale, all, look.theme) / textWidth(all) || 1);
      const fitting = categoryLabels(categories, scale.width / widening);
      for (const tick of scale.ticks) tick.label = fitting.labels[tick.value];
      rotation = fitting.rotation;
    },
    afterCalculateLabelRotation(scale: Scale): void {
      scale.labelRotation = rotation;
    },
  };
}

/** An axis with the unit that its values are plotted in. */
export class PlottedAxis {
  readonly unit: Unit;
  /** The least and the greatest value that it must hold, in base units. */
  readonly least: number;
  readonly greatest: number;

  constructor(
    readonly axis: Axis,
    values: Iterable<number>,
  ) {
    let [least, greatest] = [Infinity, -Infinity];
    const include = (value: number): void => {
      if (axis.isLog && value <= 0) return;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    };
    for (const value of values) include(value);
    axis.stops?.forEach(include);
    this.least = this.limit(axis.min) ?? least;
    this.greatest = this.limit(axis.max) ?? greatest;
    // A logarithmic axis can span several units, and then each tick carries its own.
    const spansUnits =
      (axis.isLog && !['share', 'objects', 'requests'].includes(axis.kind)) ||
      (axis.kind === 'bytes' && (axis.stops?.length ?? Infinity) <= MAX_STOPS);
    this.unit =
      unitOfStops(axis) ?? (spansUnits ? NO_UNIT : unitFor(Math.max(0, this.greatest) / 1.5, axis.kind));
  }

  get hasData(): boolean {
    return this.least <= this.greatest;
  }

  get title(): string {
    const { title } = this.axis;
    const { symbol } = this.unit;
    const unit = /IOPS/.test(title)
      ? (RATES_IN_WORDS.get(symbol) ?? symbol)
      : (UNITS_IN_WORDS.get(symbol) ?? symbol);
    return title && unit ? `${title} (${unit})` : title || unit;
  }

  plot(value: number): number {
    return this.axis.isLog && value <= 0 ? NaN : value / this.unit.factor;
  }

  /** Equal steps in this are equally far apart on the axis. */
  warp(value: number): number {
    return this.axis.isLog ? Math.log(value) : value;
  }

  /** A value in base units, with its unit. */
  describe(value: number): string {
    const { categories, kind } = this.axis;
    return categories?.[value] ?? (kind === 'bytes' ? formatCapacity(value) : formatQuantity(value, kind));
  }

  /** A plotted value, for a tick. */
  label(plotted: number): string {
    const { kind, stopLabels = [] } = this.axis;
    const own = stopLabels.find(([value]) => this.plot(value) === plotted);
    if (own) return own[1];
    if (this.unit.symbol === '' && kind !== 'number') return plotted === 0 ? '0' : this.describe(plotted);
    const compact = COMPACT.format(plotted).replace('K', 'k');
    const full = plotted.toLocaleString('en-US', { maximumSignificantDigits: 7 });
    return this.plot(this.greatest) >= LARGE && plotted >= 1000 && compact.length < full.length
      ? compact
      : full;
  }

  options(look: AxisLook): ScaleOptions {
    const { axis, hasData } = this;
    const { length, pitch } = look;
    const title = boxed(this.title, FONT_SLACK * length + 16, 3);
    if (axis.categories) return categoryOptions(axis.categories, title, look);
    const frame = axisFrame(title, look);
    const fixed = this.fixedTicks()?.map((value) => this.plot(value));
    const [min, max] = [axis.min, axis.max].map((end) => this.limit(end)).map((end) => end && this.plot(end));
    const isWhole = axis.kind === 'number' && this.greatest === 0;
    return {
      ...frame,
      type: axis.isLog && hasData ? 'logarithmic' : 'linear',
      beginAtZero: !axis.isLog && !axis.stops && min === undefined,
      bounds: 'ticks',
      min: min ?? fixed?.[0],
      max: max ?? fixed?.at(-1),
      suggestedMin: hasData ? this.plot(this.least) : undefined,
      suggestedMax: hasData ? this.plot(this.greatest) : undefined,
      ticks: {
        ...frame.ticks,
        includeBounds: false,
        precision: isWhole ? 0 : undefined,
        maxTicksLimit: fixed ? undefined : Math.max(4, Math.min(9, Math.round(length / pitch) + 1)),
        callback: (value: number | string) => this.label(Number(value)),
      },
      afterBuildTicks: (built: Scale): void => {
        const [from, to] = [built.min - 1e-9 * Math.abs(built.min), built.max + 1e-9 * Math.abs(built.max)];
        const inside = (fixed ?? built.ticks.map(({ value }) => value)).filter(
          (value) => value >= from && value <= to,
        );
        const values =
          inside.length < 2 ? roundWithin(built.min, built.max) : fixed ? inside : withoutOddEnd(inside);
        built.ticks = values.map((value): Tick => ({ value }));
      },
    } as ScaleOptions;
  }

  private limit(end: number | undefined): number | undefined {
    return this.axis.isLog && end === 0 ? undefined : end;
  }

  private fixedTicks(): number[] | undefined {
    const { stops, isLog, kind, min = -Infinity, max = Infinity } = this.axis;
    const inside = stops?.filter((stop) => stop >= min && stop <= max) ?? [];
    if (inside.length > 1 && inside.length <= MAX_STOPS) return inside;
    if (!isLog || !this.hasData) return undefined;
    return logTicks(this.least, this.greatest, kind === 'bytes' && this.unit.factor % 1000 !== 0);
  }
}
