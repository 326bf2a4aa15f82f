import { highBits } from '../../../engine/batch';
import { Byte } from '../lines';

/** Stands for any run of spaces and tabs. */
export const WHITESPACE = Byte.Space;

export const LOW_DIGITS = 9;
export const LOW_SCALE = 1e9;
const UNUSUAL_NUMBER = /^(0x[\da-f]+|\d*\.?\d+e[+-]?\d+|\d{1,3}(?:[,'_\s]\d{3})+(?:\.\d+)?)$/i;

const isBlank = (byte: number): boolean => byte === Byte.Space || byte === Byte.Tab;
export const isLineEnd = (byte: number): boolean => byte === Byte.LineFeed || byte === Byte.Return;

export const HASH_A = 0x9e3779b1;
export const HASH_B = 0x85ebca6b;

export function mixedIn(hash: number, byte: number, multiplier: number): number {
  const product = Math.imul(hash ^ byte, multiplier);
  return product ^ (product >>> 15);
}

/** The two 32-bit words of high × 10^9 + low. The low word is exact, and the double's error is far too small to disturb the high. */
export const lowWordOf = (high: number, low: number): number => (Math.imul(high, LOW_SCALE) + low) | 0;
export const highWordOf = (high: number, low: number): number =>
  highBits(high * LOW_SCALE + low - (lowWordOf(high, low) >>> 0) + 2 ** 31);

/** Both times are in a `FieldScanner`'s three parts, which are subtracted one by one so that large clocks lose nothing. */
export function nsSince(
  first: Float64Array,
  high: number,
  low: number,
  fraction: number,
  unitNs: number,
): number {
  return Math.round(((high - first[0]) * LOW_SCALE + (low - first[1]) + (fraction - first[2])) * unitNs);
}

/** A 32-bit hash of some bytes. Two, with the multipliers above, make a 64-bit id. */
export function hashOf(
  bytes: Uint8Array,
  start: number,
  end: number,
  multiplier: number,
  ignoredBits = 0,
): number {
  let hash = end - start;
  for (let at = start; at < end; at++) hash = mixedIn(hash, bytes[at] | ignoredBits, multiplier);
  return hash;
}

/** Finds one field of a line and reads it, without making a string. */
export class FieldScanner {
  /** The field, without its quotes and padding. */
  start = 0;
  end = 0;
  /** The last number read is high × 10^9 + low + fraction, which keeps 64-bit values exact. */
  high = 0;
  low = 0;
  fraction = 0;
  decimals = 0;
  isNegative = false;

  constructor(private readonly separator: number) {}

  /** Finds the field that begins at `from`, and returns the position of the separator or line end after it. */
  cut(bytes: Uint8Array, from: number): number {
    const { separator } = this;
    // Where files were joined, each brings its byte-order mark.
    let at = bytes[from] === 0xef && bytes[from + 1] === 0xbb && bytes[from + 2] === 0xbf ? from + 3 : from;
    while (isBlank(bytes[at]) && (bytes[at] !== separator || separator === WHITESPACE)) at++;
    const closingQuote = bytes[at] === Byte.Quote ? this.findClosingQuote(bytes, at) : -1;
    let start = closingQuote < 0 ? at : at + 1;
    if (closingQuote >= 0) at = closingQuote;
    const alsoEnds = separator === WHITESPACE ? Byte.Tab : separator;
    while (bytes[at] !== separator && bytes[at] !== alsoEnds && !isLineEnd(bytes[at])) at++;
    let end = closingQuote < 0 ? at : closingQuote;
    while (start < end && isBlank(bytes[start])) start++;
    while (start < end && isBlank(bytes[end - 1])) end--;
    this.start = start;
    this.end = end;
    return at;
  }

  /** Reads the field as a decimal number, with a point or a comma. */
  readNumber(bytes: Uint8Array): boolean {
    const { end } = this;
    let at = this.start;
    this.isNegative = bytes[at] === Byte.Minus;
    if (this.isNegative || bytes[at] === Byte.Plus) at++;
    let point = at;
    while (point < end && (bytes[point] - Byte.Zero) >>> 0 <= 9) point++;
    const digits = point - at;
    let high = 0;
    let low = 0;
    for (; at < point - LOW_DIGITS; at++) high = high * 10 + (bytes[at] - Byte.Zero);
    for (; at < point; at++) low = low * 10 + (bytes[at] - Byte.Zero);
    let fraction = 0;
    let scale = 1;
    // Where commas separate the fields, one inside a number groups its thousands.
    if (at < end && (bytes[at] === Byte.Dot || (bytes[at] === Byte.Comma && this.separator !== Byte.Comma))) {
      for (at++; at < end && (bytes[at] - Byte.Zero) >>> 0 <= 9; at++, scale *= 10) {
        fraction = fraction * 10 + (bytes[at] - Byte.Zero);
      }
    }
    this.high = high;
    this.low = low;
    this.fraction = fraction / scale;
    this.decimals = Math.max(0, at - point - 1);
    return at === end && digits + this.decimals > 0 && digits <= 20;
  }

  /** Reads the rarer spellings: hexadecimal, an exponent, or grouped thousands. */
  readUnusualNumber(text: string): boolean {
    const spelt = /e[+-]?\d+$|\s/i.test(text) ? text.replace(',', '.') : text;
    if (!UNUSUAL_NUMBER.test(spelt)) return false;
    const digits = spelt.replace(/[,'_\s]/g, '');
    const value = Number(digits);
    if (value >= 2 ** 64) return false;
    const whole = /^(0x.*|\d+)$/i.test(digits) ? BigInt(digits) : BigInt(Math.floor(value));
    this.high = Number(whole / BigInt(LOW_SCALE));
    this.low = Number(whole % BigInt(LOW_SCALE));
    this.fraction = value - Math.floor(value);
    this.decimals = 0;
    this.isNegative = false;
    return true;
  }

  hash(bytes: Uint8Array, multiplier: number, ignoredBits = 0): number {
    return hashOf(bytes, this.start, this.end, multiplier, ignoredBits);
  }

  private findClosingQuote(bytes: Uint8Array, opening: number): number {
    for (let at = opening + 1; !isLineEnd(bytes[at]); at++) {
      if (bytes[at] === Byte.Quote && bytes[++at] !== Byte.Quote) return at - 1;
    }
    return -1;
  }
}

/** A line's fields as text, cut as a reader would cut them. */
export function splitFields(line: string, separator: number): string[] {
  const bytes = Buffer.from(`${separator === WHITESPACE ? line.trim() : line}\n`);
  const scanner = new FieldScanner(separator);
  const fields: string[] = [];
  for (let at = 0; at < bytes.length; at++) {
    at = scanner.cut(bytes, at);
    fields.push(bytes.toString('utf8', scanner.start, scanner.end));
  }
  return fields;
}
