import { Batch } from '../../../engine/batch';
import { Op } from '../../../engine/request';
import type { LineNumbers } from '../lines';
import type { Operation } from './operations';

/** Turns one row into several requests, over as many batches as that takes: it may be repeated, and come between flushes. */
export class RowExpander {
  private readonly saved = new Batch();
  private line = 0;
  private isFlushDue = false;
  private repeatsLeft = 0;
  private endsWithFlush = false;

  constructor(private readonly lineNumbers: LineNumbers) {}

  /** The row has just been written past the end of the batch. */
  start(batch: Batch, { op, flushesBefore, flushesAfter }: Operation, count: number, line: number): void {
    // A flush is often logged as a write of nothing.
    const isEmpty = op === undefined || (flushesBefore && batch.sizeBytes[batch.length] === 0);
    this.saved.copyRow(0, batch, batch.length);
    this.line = line;
    this.isFlushDue = flushesBefore;
    this.repeatsLeft = isEmpty ? 0 : count;
    this.endsWithFlush = flushesAfter && !isEmpty;
    this.fill(batch);
  }

  /** Adds what is left, as far as there is room. */
  fill(batch: Batch): void {
    while (batch.length < batch.capacity && (this.isFlushDue || this.repeatsLeft > 0 || this.endsWithFlush)) {
      const row = batch.length++;
      batch.copyRow(row, this.saved, 0);
      this.lineNumbers.set(row, this.line);
      if (!this.isFlushDue && this.repeatsLeft > 0) {
        this.repeatsLeft--;
        continue;
      }
      if (this.isFlushDue) this.isFlushDue = false;
      else this.endsWithFlush = false;
      batch.op[row] = Op.Flush;
      batch.offsetBytes[row] = batch.sizeBytes[row] = batch.isDataOnly[row] = 0;
    }
  }
}
