import type { Dimension } from '../engine/meters';

export type QuantityKind = Dimension | 'objects' | 'requests';

/** A number in base units: bytes, seconds, or a share from 0 to 1. */
export interface Quantity {
  value: number;
  kind: QuantityKind;
}

export interface Unit {
  symbol: string;
  factor: number;
}

function ladder(symbols: string[], step: number, first = 1): Unit[] {
  return symbols.map((symbol, i) => ({ symbol, factor: first * step ** i }));
}

const BINARY_BYTES = ladder(['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'], 1024);
const DECIMAL_BYTES = ladder(['B', 'kB', 'MB', 'GB', 'TB', 'PB'], 1000);
const perSecond = (unit: Unit): Unit => ({ ...unit, symbol: `${unit.symbol}/s` });
const MULTIPLES = ladder(['', 'k', 'M', 'G'], 1000);
const TIMES: Unit[] = [
  { symbol: 'ns', factor: 1e-9 },
  { symbol: 'µs', factor: 1e-6 },
  { symbol: 'ms', factor: 1e-3 },
  { symbol: 's', factor: 1 },
  { symbol: 'h', factor: 3600 },
  { symbol: 'd', factor: 86_400 },
];

/** The units that numbers are shown in, smallest first. */
const SHOWN: Record<QuantityKind, Unit[]> = {
  number: [{ symbol: '', factor: 1 }],
  objects: [{ symbol: 'objects', factor: 1 }],
  requests: [{ symbol: 'requests', factor: 1 }],
  bytes: BINARY_BYTES,
  time: TIMES,
  bandwidth: DECIMAL_BYTES.map(perSecond),
  rate: MULTIPLES.map(perSecond),
  share: [{ symbol: '%', factor: 0.01 }],
};

const counted = (...nouns: string[]): Unit[] =>
  nouns.flatMap((noun) => MULTIPLES.map((unit) => ({ ...unit, symbol: unit.symbol + noun })));

/** The units that can be written. */
const ACCEPTED: Record<QuantityKind, Unit[]> = {
  number: MULTIPLES,
  objects: counted('objects', 'object'),
  requests: counted('requests', 'request'),
  bytes: [...BINARY_BYTES, ...DECIMAL_BYTES, { symbol: 'bytes', factor: 1 }],
  time: [
    ...TIMES,
    { symbol: 'us', factor: 1e-6 },
    { symbol: 'min', factor: 60 },
    ...['y', 'year', 'years'].map((symbol) => ({ symbol, factor: 365 * 86_400 })),
  ],
  bandwidth: [...BINARY_BYTES, ...DECIMAL_BYTES].map(perSecond),
  rate: [...SHOWN.rate, ...counted('IOPS')],
  share: SHOWN.share,
};

/** NFKC makes the micro sign and the Greek mu one letter. */
const spelling = (symbol: string): string => symbol.normalize('NFKC').toLowerCase().replace(/\s/g, '');

const BY_SPELLING = new Map(
  Object.entries(ACCEPTED).flatMap(([kind, units]) =>
    units.map((unit) => [spelling(unit.symbol), { value: unit.factor, kind: kind as QuantityKind }] as const),
  ),
);

/** What one of a unit is worth, or undefined if it is not a unit. */
export function parseUnit(symbol: string): Quantity | undefined {
  // `Gb/s` means bits, which nothing here is measured in; it must not pass for `GB/s`.
  return /^[KMGTP]i?b/.test(symbol) ? undefined : BY_SPELLING.get(spelling(symbol));
}

/** The units of a kind that start with a letter: `KiB` and `kB` for the `k` of `4k`. */
export function unitsStartingWith(letter: string, kind: QuantityKind): string[] {
  return ACCEPTED[kind]
    .map(({ symbol }) => symbol)
    .filter((symbol) => spelling(symbol).startsWith(spelling(letter)));
}

const NUMBER_THEN_UNIT = /^([+-]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/i;

/** Reads `4KiB`, `10 µs`, `50k/s` or `95%`; undefined if the text is not a quantity. */
export function parseQuantity(text: string): Quantity | undefined {
  const match = NUMBER_THEN_UNIT.exec(text.trim());
  const unit = match ? parseUnit(match[2]) : undefined;
  if (!match || !unit) return undefined;
  const exact = Number(match[1].replaceAll('_', '')) * unit.value;
  const value = Number.isInteger(exact) ? exact : withoutFloatNoise(exact);
  return Number.isFinite(value) ? { value, kind: unit.kind } : undefined;
}

/** Makes 10 × 1e-6 equal 1e-5. */
export function withoutFloatNoise(value: number): number {
  return Number(value.toPrecision(15));
}

/** The largest unit in which `value` is at least 1. */
export function unitFor(value: number, kind: QuantityKind): Unit {
  const units = SHOWN[kind];
  return units.findLast((unit) => Math.abs(value) >= unit.factor * 0.9995) ?? units[0];
}

/** Three significant digits, but never fewer than the whole part has. */
export function formatNumber(value: number): string {
  // The first use of a locale takes a tenth of the command's start-up.
  if (Number.isSafeInteger(value) && value > 0) return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', digits);
}

export function formatQuantity(value: number, kind: QuantityKind): string {
  const { symbol, factor } = unitFor(value, kind);
  const isAttached = kind === 'share' || kind === 'rate' || kind === 'number';
  return formatNumber(value / factor) + (isAttached ? '' : ' ') + symbol;
}

/** A size as it was probably written: `400 GB`, and not `373 GiB`. */
export function formatCapacity(bytes: number): string {
  const isDecimal = bytes % 1e6 === 0 && bytes % unitFor(bytes, 'bytes').factor !== 0;
  const unit = isDecimal && DECIMAL_BYTES.findLast(({ factor }) => bytes >= factor);
  return unit ? `${formatNumber(bytes / unit.factor)} ${unit.symbol}` : formatQuantity(bytes, 'bytes');
}

/** `1 run`, `2 runs`. */
export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}
