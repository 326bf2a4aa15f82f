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
import { MAX_KEY_BYTES, Role } from './row-layout';
import {
  hasWords,
  NOT_PLAIN,
  PIECE_BYTES,
  PIECE_ROWS,
  requestColumnsOf,
  type ScannedRows,
  scannedRows,
  type ScanPlan,
} from './scanned-rows';

const enum Digits {
  Exact = 15,
  Most = 20,
  FourZeros = 0x30303030,
}

const enum Kind {
  Text,
  Blank,
  /** A quote, or what may start a byte-order mark. */
  Odd,
  Separator,
  LineEnd,
}

/** Places in an array, since a fraction in a variable that closures share would be boxed. */
const enum Held {
  /** The number that was read last. */
  Value,
  TimeUnitNs,
  OffsetUnitBytes,
  SizeUnitBytes,
  Count,
}

const MOST_COLUMNS = 1024;

/** The number that four digits make. Each is a byte from 0 to 9, and the first is the lowest. */
function numberOf(digits: number): number {
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

function setKinds(kinds: Uint8Array, separator: number): void {
  kinds.fill(Kind.Text);
  kinds[Byte.Space] = kinds[Byte.Tab] = separator === WHITESPACE ? Kind.Separator : Kind.Blank;
  kinds[Byte.Quote] = kinds[0xef] = Kind.Odd;
  if (separator >= 0) kinds[separator] = Kind.Separator;
  kinds[Byte.LineFeed] = kinds[Byte.Return] = Kind.LineEnd;
}

type Scanner = (plan: ScanPlan, text: Uint8Array, end: number, into: ScannedRows) => number;

/** A thread makes only one, since V8 then writes the addresses of its arrays into the machine code. */
function makeScanner(): Scanner {
  const bytes = new Uint8Array(PIECE_BYTES + MAX_LINE_BYTES + 8);
  const view = new DataView(bytes.buffer);
  const rows = scannedRows();
  const { timeNs, offsetBytes, ends, sizeBytes, idLow, idHigh, wordsLow, wordsHigh, ttlSeconds } = rows;
  const kinds = new Uint8Array(256);
  const roles = new Uint8Array(MOST_COLUMNS);
  const held = new Float64Array(Held.Count);
  const firstTime = new Float64Array(3);
  const powersOfTen = Float64Array.from({ length: Digits.Exact + 1 }, (_, power) => Number(`1e${power}`));
  const table = {
    columns: 0,
    blanks: Kind.Blank,
    lastEnd: Kind.Separator,
    unlistedBytes: 0,
    firstIdColumn: 0,
    idRole: Role.Offset,
  };

  /** Reads digits four at a time, and returns where they end. */
  const digitsFrom = (start: number): number => {
    let value = 0;
    for (let at = start; ; at = (at + 4) | 0) {
      const digits = view.getInt32(at, true) ^ Digits.FourZeros;
      // The top bit of each byte that is past 9. A carry can only mark bytes after the first such.
      const others = ((digits + 0x76767676) | digits) & 0x80808080;
      if (others !== 0) {
        const count = (31 - Math.clz32(others & (0 - others))) >> 3;
        held[Held.Value] = value * powersOfTen[count] + numberOf((digits << (24 - 8 * count)) << 8);
        return (at + count) | 0;
      }
      value = value * 10_000 + numberOf(digits);
    }
  };

  /** Splits a number that may be too long to be exact: it leaves the last nine digits held, and returns the others. */
  const highDigits = (end: number): number => {
    const whole = held[Held.Value];
    digitsFrom(end - LOW_DIGITS);
    return Math.round((whole - held[Held.Value]) / LOW_SCALE);
  };

  const scanTime = (start: number, end: number, row: number): number => {
    const high = end - start > LOW_DIGITS ? highDigits(end) : 0;
    const low = held[Held.Value];
    let at = end;
    let fraction = 0;
    if (bytes[end] === Byte.Dot) {
      at = digitsFrom(end + 1);
      if (at - end - 1 > Digits.Exact) return -1;
      fraction = held[Held.Value] / powersOfTen[at - end - 1];
    }
    timeNs[row] = nsSince(firstTime, high, low, fraction, held[Held.TimeUnitNs]);
    return at;
  };

  const storeAddress = (start: number, end: number, row: number, role: Role): void => {
    let value = held[Held.Value];
    let lowWord = value | 0;
    let highWord = value < 2 ** 32 ? 0 : highBits(value);
    if (end - start > Digits.Exact) {
      const high = highDigits(end);
      const low = held[Held.Value];
      value = high * LOW_SCALE + low;
      lowWord = lowWordOf(high, low);
      highWord = highWordOf(high, low);
    }
    if (role === Role.Offset) offsetBytes[row] = value * held[Held.OffsetUnitBytes];
    if (role !== table.idRole) return;
    idLow[row] = lowWord;
    idHigh[row] = highWord;
  };

  /** Returns where the field ends, or -1. Only an id may not hold blanks, since it alone must be read to the letter. */
  const scanText = (from: number, row: number, column: number): number => {
    const role: Role = roles[column];
    const quotes = bytes[from] === Byte.Quote ? 1 : 0;
    const start = from + quotes;
    const mostKind = role === Role.TextId ? Kind.Text : Kind.Blank;
    let end = start;
    while (kinds[bytes[end]] <= mostKind) end++;
    if (quotes > 0 && bytes[end] !== Byte.Quote) return -1;
    if (role === Role.Unused) return end + quotes;
    let low = end - start;
    let high = low;
    for (let at = start; at < end; at++) {
      low = mixedIn(low, bytes[at], HASH_A);
      high = mixedIn(high, bytes[at], HASH_B);
    }
    if (role !== Role.TextId) {
      wordsLow[row] = Math.imul(wordsLow[row], HASH_B) ^ low;
      wordsHigh[row] = Math.imul(wordsHigh[row], HASH_A) ^ high;
    } else if (end === start) {
      return -1;
    } else {
      const isFirstPart = column === table.firstIdColumn;
      idLow[row] = (isFirstPart ? 0 : Math.imul(idLow[row], HASH_B)) ^ low;
      idHigh[row] = (isFirstPart ? 0 : Math.imul(idHigh[row], HASH_A)) ^ high;
    }
    return end + quotes;
  };

  /** Returns where the last field ends, or -1 if the row is not plain. */
  const scanRow = (lineStart: number, row: number): number => {
    const { columns, blanks } = table;
    let size = table.unlistedBytes;
    let at = lineStart;
    if (bytes[at] === Byte.Hash || kinds[bytes[at]] === Kind.LineEnd) return -1;
    for (let column = 0; ; at = (at + 1) | 0) {
      while (bytes[at] <= Byte.Space && kinds[bytes[at]] === blanks) at++;
      const role: Role = roles[column];
      const start = at;
      if (role <= Role.TextId) {
        at = scanText(start, row, column);
      } else {
        at = digitsFrom(start);
        const value = held[Held.Value];
        if (at === start || at - start > Digits.Most) return -1;
        if (role >= Role.Offset) storeAddress(start, at, row, role);
        else if (role === Role.Size) size += value * held[Held.SizeUnitBytes];
        else if (role === Role.Time) at = scanTime(start, at, row);
        else if (role === Role.KeySize && value <= MAX_KEY_BYTES) size += value;
        else if (role === Role.Ttl && value <= MAX_TTL_SECONDS) ttlSeconds[row] = value;
        else return -1;
      }
      if (at < 0) return -1;
      const kind: Kind = kinds[bytes[at]];
      if (++column === columns) {
        sizeBytes[row] = size;
        return kind >= table.lastEnd && size <= MAX_REQUEST_BYTES ? at : -1;
      }
      if (kind !== Kind.Separator) return -1;
    }
  };

  /** Scans some hundred lines, so that it is called often enough to be compiled whole. Returns the next row. */
  const scanLines = (first: number, end: number): number => {
    const last = Math.min(PIECE_ROWS, first + 128);
    let row = first;
    for (let at = row > 0 ? ends[row - 1] : 0; at < end && row < last; row++) {
      const lineStart = at;
      wordsLow[row] = wordsHigh[row] = 0;
      const reached = scanRow(at, row);
      if (reached >= 0) at = reached;
      while (kinds[bytes[at]] !== Kind.LineEnd) at++;
      if (reached < 0 || at - lineStart > MAX_LINE_BYTES) sizeBytes[row] = NOT_PLAIN;
      at += bytes[at] === Byte.Return && bytes[at + 1] === Byte.LineFeed ? 2 : 1;
      ends[row] = at;
    }
    return row;
  };

  return (plan, text, end, into) => {
    const length = Math.min(text.length, PIECE_BYTES + MAX_LINE_BYTES + 2);
    bytes.set(text.subarray(0, length));
    // This ends a line that is too long to be whole, and keeps a last return apart from an earlier text's line feed.
    bytes[length] = Byte.Return;
    setKinds(kinds, plan.separator);
    roles.set(plan.roles);
    firstTime.set(plan.firstTime);
    held.set([plan.timeUnitNs, plan.offsetUnitBytes, plan.sizeUnitBytes], Held.TimeUnitNs);
    table.columns = plan.roles.length;
    table.blanks = plan.separator === WHITESPACE ? Kind.Separator : Kind.Blank;
    table.lastEnd = plan.endsWithLastRole ? Kind.LineEnd : Kind.Separator;
    table.unlistedBytes = plan.unlistedBytes;
    table.firstIdColumn = plan.roles.indexOf(Role.TextId);
    table.idRole =
      table.firstIdColumn < 0 && !plan.roles.includes(Role.NumberId) ? Role.Offset : Role.NumberId;
    let count = 0;
    for (let next; (next = scanLines(count, end)) > count;) count = next;
    const words = hasWords(plan) ? (['wordsLow', 'wordsHigh'] as const) : [];
    for (const name of ['ends' as const, ...words, ...requestColumnsOf(plan)])
      into[name].set(rows[name].subarray(0, count));
    return count;
  };
}

let scanner: Scanner | undefined;

export const canScan = ({ roles }: Pick<ScanPlan, 'roles'>): boolean =>
  roles.length <= MOST_COLUMNS && !roles.includes(Role.Count);

/** Scans the lines of `text` that start before `end`, which is at most `PIECE_BYTES`, and returns how many. They must be whole. */
export const scanRows: Scanner = (plan, text, end, into) =>
  (scanner ??= makeScanner())(plan, text, end, into);
