// The quick way to read a table's rows. It takes only those that are plainly written, and marks the others for the
// reader that knows every spelling. It keeps no state from row to row, so any thread can scan any part of a file.
import { highBits, MAX_TTL_SECONDS } from '../../../engine/batch';
import { MAX_REQUEST_BYTES } from '../../sizes';
import { Byte, MAX_LINE_BYTES } from '../lines';
import {
  HASH_A,
  HASH_B,
  highWordOf,
  LOW_DIGITS,
  LOW_SCALE,
  lowWordOf,
  mixedIn,
  nsSince,
  WHITESPACE,
} from './field-scanner';
import { MAX_KEY_BYTES, Role, type RowLayout } from './row-layout';

/** In place of a size, for a line that is not plain. */
export const NOT_PLAIN = -1;
const BYTES_PER_ROW = 44;
const EXACT_DIGITS = 15;
const MOST_DIGITS = 20;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const FOUR_ZEROS = 0x30303030;

const enum Kind {
  Text,
  Blank,
  /** A quote, or what may start a byte-order mark. */
  Odd,
  Separator,
  LineEnd,
}

/** All that a scanner needs, as plain data. */
export interface ScanPlan extends Pick<
  RowLayout,
  'separator' | 'roles' | 'endsWithLastRole' | 'timeUnitNs' | 'offsetUnitBytes' | 'sizeUnitBytes'
> {
  /** What a row's sizes are added to. */
  unlistedBytes: number;
  /** The first row's time, as `nsSince` takes it. */
  firstTime: number[];
}

/** One row for each line. */
export class ScannedRows {
  readonly timeNs: Float64Array;
  readonly offsetBytes: Float64Array;
  /** Where the next line starts in the bytes that were scanned. */
  readonly ends: Int32Array;
  readonly sizeBytes: Int32Array;
  readonly idLow: Int32Array;
  readonly idHigh: Int32Array;
  /** A hash of how the row spells its operation and its volume. */
  readonly wordsLow: Int32Array;
  readonly wordsHigh: Int32Array;
  readonly ttlSeconds: Int32Array;

  static bytesFor(capacity: number): number {
    return capacity * BYTES_PER_ROW;
  }

  constructor(
    readonly capacity: number,
    buffer: ArrayBufferLike = new ArrayBuffer(ScannedRows.bytesFor(capacity)),
    start = 0,
  ) {
    [this.timeNs, this.offsetBytes] = [0, 8].map(
      (at) => new Float64Array(buffer, start + at * capacity, capacity),
    );
    [this.ends, this.sizeBytes, this.idLow, this.idHigh, this.wordsLow, this.wordsHigh, this.ttlSeconds] =
      Array.from({ length: 7 }, (_, i) => new Int32Array(buffer, start + (16 + 4 * i) * capacity, capacity));
  }
}

/** The number that four digits make. Each is a byte from 0 to 9, and the first is the lowest. */
function numberOf(digits: number): number {
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

export class RowScanner {
  private readonly roles: Uint8Array;
  private readonly kinds = new Uint8Array(256);
  private readonly firstTime: Float64Array;
  private readonly firstIdColumn: number;
  private readonly offsetIsId: boolean;
  private bytes: Uint8Array = new Uint8Array(0);
  private view: DataView = new DataView(this.bytes.buffer);
  /** What `digitsFrom` read. */
  private value = 0.5;

  constructor(private readonly plan: ScanPlan) {
    const { roles, separator } = plan;
    const { kinds } = this;
    this.roles = Uint8Array.from(roles);
    this.firstTime = Float64Array.from(plan.firstTime);
    this.firstIdColumn = roles.indexOf(Role.TextId);
    this.offsetIsId = this.firstIdColumn < 0 && !roles.includes(Role.NumberId);
    kinds[Byte.Space] = kinds[Byte.Tab] = separator === WHITESPACE ? Kind.Separator : Kind.Blank;
    kinds[Byte.Quote] = kinds[0xef] = Kind.Odd;
    if (separator >= 0) kinds[separator] = Kind.Separator;
    kinds[Byte.LineFeed] = kinds[Byte.Return] = Kind.LineEnd;
  }

  /** Scans the lines that start before `end`, and returns how many. They must be whole, with four more bytes after them. */
  scan(bytes: Uint8Array, start: number, end: number, rows: ScannedRows): number {
    if (bytes !== this.bytes)
      this.view = new DataView((this.bytes = bytes).buffer, bytes.byteOffset, bytes.length);
    const { kinds } = this;
    let row = 0;
    for (let at = start | 0; at < end && row < rows.capacity; row++) {
      const lineStart = at;
      const reached = this.scanRow(at, rows, row);
      if (reached >= 0) at = reached;
      while (kinds[bytes[at]] !== Kind.LineEnd) at++;
      if (reached < 0 || at - lineStart > MAX_LINE_BYTES) rows.sizeBytes[row] = NOT_PLAIN;
      at += bytes[at] === Byte.Return && bytes[at + 1] === Byte.LineFeed ? 2 : 1;
      rows.ends[row] = at;
    }
    return row;
  }

  /** Returns where the last field ends, or -1 if the row is not plain. */
  private scanRow(lineStart: number, rows: ScannedRows, row: number): number {
    const { roles, kinds, bytes, plan } = this;
    const blanks = plan.separator === WHITESPACE ? Kind.Separator : Kind.Blank;
    let sizeBytes = plan.unlistedBytes;
    let at = lineStart;
    if (bytes[at] === Byte.Hash || kinds[bytes[at]] === Kind.LineEnd) return -1;
    rows.wordsLow[row] = rows.wordsHigh[row] = 0;
    for (let column = 0; ; at++) {
      while (bytes[at] <= Byte.Space && kinds[bytes[at]] === blanks) at++;
      const role: Role = roles[column];
      const start = at;
      if (role <= Role.TextId) {
        at = this.scanText(start, rows, row, column);
      } else {
        at = this.digitsFrom(start);
        const { value } = this;
        if (at === start || at - start > MOST_DIGITS) return -1;
        if (role === Role.Time) at = this.scanTime(start, at, rows, row);
        else if (role === Role.Size) sizeBytes += value * plan.sizeUnitBytes;
        else if (role >= Role.Offset) this.storeAddress(start, at, rows, row, role);
        else if (role === Role.KeySize && value <= MAX_KEY_BYTES) sizeBytes += value;
        else if (role === Role.Ttl && value <= MAX_TTL_SECONDS) rows.ttlSeconds[row] = value;
        else return -1;
      }
      if (at < 0) return -1;
      const kind: Kind = kinds[bytes[at]];
      if (++column < roles.length) {
        if (kind === Kind.Separator) continue;
        return -1;
      }
      const isOver = kind === Kind.LineEnd || (kind === Kind.Separator && !plan.endsWithLastRole);
      rows.sizeBytes[row] = sizeBytes;
      return isOver && sizeBytes <= MAX_REQUEST_BYTES ? at : -1;
    }
  }

  /** Reads digits four at a time into `value`, and returns where they end. */
  private digitsFrom(start: number): number {
    const { view } = this;
    let value = 0;
    for (let at = start; ; at += 4) {
      const digits = view.getInt32(at, true) ^ FOUR_ZEROS;
      // The top bit of each byte that is past 9. A carry can only mark bytes after the first such.
      const others = ((digits + 0x76767676) | digits) & 0x80808080;
      if (others !== 0) {
        const count = (31 - Math.clz32(others & -others)) >> 3;
        this.value = value * POWERS_OF_TEN[count] + numberOf((digits << (24 - 8 * count)) << 8);
        return at + count;
      }
      value = value * 10_000 + numberOf(digits);
    }
  }

  /** For a number that is too long to be exact as a whole: its last nine digits. `highDigits` gives the others. */
  private lowDigits(end: number): number {
    this.digitsFrom(end - LOW_DIGITS);
    return this.value;
  }

  private highDigits(whole: number, low: number): number {
    return Math.round((whole - low) / LOW_SCALE);
  }

  private scanTime(start: number, end: number, rows: ScannedRows, row: number): number {
    let low = this.value;
    let high = 0;
    if (end - start > LOW_DIGITS) high = this.highDigits(low, (low = this.lowDigits(end)));
    let at = end;
    let fraction = 0;
    if (this.bytes[end] === Byte.Dot) {
      at = this.digitsFrom(end + 1);
      if (at - end - 1 > EXACT_DIGITS) return -1;
      fraction = this.value / POWERS_OF_TEN[at - end - 1];
    }
    rows.timeNs[row] = nsSince(this.firstTime, high, low, fraction, this.plan.timeUnitNs);
    return at;
  }

  private storeAddress(start: number, end: number, rows: ScannedRows, row: number, role: Role): void {
    let { value } = this;
    let idLow = value | 0;
    let idHigh = value < 2 ** 32 ? 0 : highBits(value);
    if (end - start > EXACT_DIGITS) {
      const low = this.lowDigits(end);
      const high = this.highDigits(value, low);
      value = high * LOW_SCALE + low;
      idLow = lowWordOf(high, low);
      idHigh = highWordOf(high, low);
    }
    if (role === Role.Offset) rows.offsetBytes[row] = value * this.plan.offsetUnitBytes;
    if (role === Role.Offset && !this.offsetIsId) return;
    rows.idLow[row] = idLow;
    rows.idHigh[row] = idHigh;
  }

  /** Returns where the field ends, or -1. Only an id may not hold blanks, since it alone must be read to the letter. */
  private scanText(from: number, rows: ScannedRows, row: number, column: number): number {
    const { bytes, kinds } = this;
    const role: Role = this.roles[column];
    const isQuoted = bytes[from] === Byte.Quote;
    const start = from + +isQuoted;
    const mostKind = role === Role.TextId ? Kind.Text : Kind.Blank;
    let end = start;
    while (kinds[bytes[end]] <= mostKind) end++;
    if (isQuoted && bytes[end] !== Byte.Quote) return -1;
    if (role === Role.Unused) return end + +isQuoted;
    let low = end - start;
    let high = low;
    for (let at = start; at < end; at++) {
      low = mixedIn(low, bytes[at], HASH_A);
      high = mixedIn(high, bytes[at], HASH_B);
    }
    if (role !== Role.TextId) {
      rows.wordsLow[row] = Math.imul(rows.wordsLow[row], HASH_B) ^ low;
      rows.wordsHigh[row] = Math.imul(rows.wordsHigh[row], HASH_A) ^ high;
    } else if (end === start) {
      return -1;
    } else {
      const isFirstPart = column === this.firstIdColumn;
      rows.idLow[row] = (isFirstPart ? 0 : Math.imul(rows.idLow[row], HASH_B)) ^ low;
      rows.idHigh[row] = (isFirstPart ? 0 : Math.imul(rows.idHigh[row], HASH_A)) ^ high;
    }
    return end + +isQuoted;
  }
}
