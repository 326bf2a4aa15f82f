import { COMMON_OP_WORDS, type OpWords } from './operations';

export const MAX_KEY_BYTES = 65_536;

/** Those after `TextId` are numbers. */
export const enum Role {
  Unused,
  Op,
  Volume,
  TextId,
  KeySize,
  Count,
  Time,
  Ttl,
  Size,
  Offset,
  NumberId,
}

/** Of a line that is neither a request nor an error, says what it is; an empty answer is not worth telling. */
export type LineScreen = (line: string) => string | undefined;

/** What the fields of each line mean. */
export interface RowLayout {
  separator: number;
  /** How many title and header lines come first; their gists, and that of any header, since they may come again. */
  skippedLines: number;
  titles: string[];
  header?: RegExp;
  /** For lines that cannot be read, and for all lines. */
  ignored?: LineScreen;
  leftOut?: LineScreen;
  /** By column, up to the last one used. Sizes in several columns add up, and volumes and text ids are joined. */
  roles: Role[];
  /** Whether a line should have nothing after those. */
  endsWithLastRole?: boolean;
  /** A column whose text may hold the separator, unquoted, in lines that otherwise have `width` fields. */
  elastic?: { column: number; width: number };
  timeUnitNs: number;
  /** Whether times are written as YYYYMMDDhhmmss. */
  hasCompactDates?: boolean;
  offsetUnitBytes: number;
  sizeUnitBytes: number;
  ops: OpWords;
}

export const PLAIN_UNITS = { timeUnitNs: 1e9, offsetUnitBytes: 1, sizeUnitBytes: 1, ops: COMMON_OP_WORDS };
