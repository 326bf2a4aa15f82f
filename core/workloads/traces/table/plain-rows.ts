import type { Batch } from '../../../engine/batch';
import { KeyTable } from '../../../engine/key-table';
import type { Op } from '../../../engine/request';
import type { Lines } from '../lines';
import type { Piece, PieceTaker } from './pieces';
import { scanRows } from './row-scanner';
import {
  hasWords,
  NOT_PLAIN,
  PIECE_BYTES,
  requestColumnsOf,
  type ScannedRows,
  scannedRows,
  type ScanPlan,
} from './scanned-rows';

/** What a spelling of an operation and a volume was found to mean. */
interface Meaning {
  op: Op;
  isDataOnly: number;
  file: number;
}

/**
 * Moves scanned rows into batches. It stops at each line that is not plain or has a new spelling, which the table's reader
 * must read for itself, and then call `pass`.
 */
export class PlainRows {
  private readonly own = scannedRows();
  private readonly columns: ReturnType<typeof requestColumnsOf>;
  private readonly hasWords: boolean;
  private readonly spellings = new KeyTable();
  private readonly meanings: Meaning[] = [];
  private piece: Piece = { rows: this.own, count: 0, start: 0 };
  /** The piece's row for the current line. */
  private row = 0;

  constructor(
    private readonly lines: Lines,
    private readonly plan: ScanPlan,
    private readonly helped: PieceTaker | undefined,
  ) {
    this.columns = requestColumnsOf(plan);
    this.hasWords = hasWords(plan);
    helped?.post(plan, lines.windowStart + lines.position);
  }

  /** Adds rows from the current line on, moves past their lines, and returns how many. There must be a line, and room. */
  fill(batch: Batch): number {
    const { lines } = this;
    if (this.row === this.piece.count) this.scanMore();
    const { rows, count, start } = this.piece;
    const first = this.row;
    const shift = start - lines.windowStart;
    const end = this.translate(
      rows,
      first,
      Math.min(count, first + batch.capacity - batch.length),
      lines.end - shift,
      batch,
    );
    if (end === first) return 0;
    for (const name of this.columns) batch[name].set(rows[name].subarray(first, end), batch.length);
    batch.length += end - first;
    lines.number += end - first;
    lines.position = rows.ends[end - 1] + shift;
    this.row = end;
    return end - first;
  }

  /** The reader has dealt with the current line. If that made one request as it stands, it gives the row, to learn from. */
  pass(batch: Batch, row: number | undefined): void {
    const { rows } = this.piece;
    const at = this.row++;
    if (row === undefined || rows.sizeBytes[at] === NOT_PLAIN) return;
    const spelling = this.spellings.add(rows.wordsLow[at], rows.wordsHigh[at], 0);
    this.meanings[spelling] = {
      op: batch.opAt(row),
      isDataOnly: batch.isDataOnly[row],
      file: batch.file[row],
    };
  }

  private scanMore(): void {
    const { lines, own } = this;
    const start = lines.windowStart + lines.position;
    const text = lines.bytes.subarray(lines.position, lines.end);
    const end = Math.min(text.length, PIECE_BYTES - (start % PIECE_BYTES));
    this.row = 0;
    this.piece = this.helped?.take(start) ?? { rows: own, count: scanRows(this.plan, text, end, own), start };
  }

  /** Fills in operations and volumes up to the first row that is not plain, is spelt anew or ends past `limit`, which it returns. */
  private translate(rows: ScannedRows, first: number, end: number, limit: number, batch: Batch): number {
    const { spellings, meanings } = this;
    const { wordsLow, wordsHigh, sizeBytes, ends } = rows;
    const { op, isDataOnly, file, length } = batch;
    let row = first;
    if (!this.hasWords && meanings.length > 0) {
      while (row < end && sizeBytes[row] !== NOT_PLAIN && ends[row] <= limit) row++;
      op.fill(meanings[0].op, length, length + row - first);
      file.fill(meanings[0].file, length, length + row - first);
      return row;
    }
    for (let at = length; row < end && sizeBytes[row] !== NOT_PLAIN && ends[row] <= limit; row++, at++) {
      const spelling = spellings.find(wordsLow[row], wordsHigh[row], 0);
      if (spelling < 0) break;
      const meaning = meanings[spelling];
      op[at] = meaning.op;
      isDataOnly[at] = meaning.isDataOnly;
      file[at] = meaning.file;
    }
    return row;
  }
}
