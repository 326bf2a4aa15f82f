import type { Batch } from '../../../engine/batch';
import { Role, type RowLayout } from './row-layout';

/** In place of a size, for a line that is not plain. */
export const NOT_PLAIN = -1;
/** The most text and the most lines that are scanned at once. */
export const PIECE_BYTES = 2 ** 18;
export const PIECE_ROWS = 2 ** 15;
export const ROWS_BYTES = 44 * PIECE_ROWS;

/** All that scanning needs, as plain data. */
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
export interface ScannedRows {
  timeNs: Float64Array;
  offsetBytes: Float64Array;
  /** Where the next line starts, counted from where the first did. */
  ends: Int32Array;
  sizeBytes: Int32Array;
  idLow: Int32Array;
  idHigh: Int32Array;
  /** A hash of how the row spells its operation and its volume. */
  wordsLow: Int32Array;
  wordsHigh: Int32Array;
  ttlSeconds: Int32Array;
}

export function scannedRows(buffer: ArrayBufferLike = new ArrayBuffer(ROWS_BYTES), start = 0): ScannedRows {
  const doubles = (at: number): Float64Array => new Float64Array(buffer, start + at * PIECE_ROWS, PIECE_ROWS);
  const integers = (at: number): Int32Array => new Int32Array(buffer, start + at * PIECE_ROWS, PIECE_ROWS);
  return {
    timeNs: doubles(0),
    offsetBytes: doubles(8),
    ends: integers(16),
    sizeBytes: integers(20),
    idLow: integers(24),
    idHigh: integers(28),
    wordsLow: integers(32),
    wordsHigh: integers(36),
    ttlSeconds: integers(40),
  };
}

/** The columns that a table's rows fill and that a batch has too. */
export function requestColumnsOf({ roles }: ScanPlan): Extract<keyof ScannedRows, keyof Batch>[] {
  const optional = [
    [Role.Time, 'timeNs'],
    [Role.Offset, 'offsetBytes'],
    [Role.Ttl, 'ttlSeconds'],
  ] as const;
  return [
    'sizeBytes',
    'idLow',
    'idHigh',
    ...optional.flatMap(([role, name]) => (roles.includes(role) ? name : [])),
  ];
}

export const hasWords = ({ roles }: ScanPlan): boolean =>
  roles.includes(Role.Op) || roles.includes(Role.Volume);
