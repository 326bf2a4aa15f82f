import { type Batch, highBits, type UntimedLayer } from '../../engine/batch';
import type { Op } from '../../engine/request';

/** An untimed layer that works on one block or object at a time. */
export abstract class KeyedLayer implements UntimedLayer {
  /** The key being visited: where its data starts, and whose request it is part of. */
  protected homeBytes = 0;
  protected tenant = 0;
  /** Where that request starts, if it is a range of blocks. */
  protected startBytes = 0;

  /** Where in `batch.numbers` the next block's is. */
  protected nextNumber = 0;

  /** Without `blockBytes`, each request is one object. If the keys are numbered, `visit` gets the number as `low`. */
  constructor(
    private readonly blockBytes: number | null,
    protected readonly isNumbered = false,
  ) {}

  access(batch: Batch, start: number, end: number): void {
    const { blockBytes } = this;
    const lows = this.isNumbered ? batch.numbers : batch.idLow;
    // A batch that is given in parts is given in order.
    if (start === 0) this.nextNumber = 0;
    for (let row = start; row < end; row++) {
      this.tenant = batch.tenant[row];
      if (blockBytes !== null) {
        this.visitBlocks(batch, row, blockBytes);
      } else {
        const sizeBytes = batch.sizeBytes[row];
        this.homeBytes = batch.offsetBytes[row];
        this.visit(lows[row], batch.idHigh[row], batch.file[row], batch.opAt(row), sizeBytes, sizeBytes);
      }
    }
  }

  /** `usedBytes` of the key's `wholeBytes` are in the request. Flushes and deletes come here too. */
  protected abstract visit(
    low: number,
    high: number,
    file: number,
    op: Op,
    usedBytes: number,
    wholeBytes: number,
  ): void;

  private visitBlocks(batch: Batch, row: number, blockBytes: number): void {
    const startBytes = (this.startBytes = batch.offsetBytes[row]);
    const endBytes = startBytes + batch.sizeBytes[row];
    let block = Math.floor(startBytes / blockBytes);
    do {
      const homeBytes = (this.homeBytes = block * blockBytes);
      const usedBytes = Math.min(endBytes, homeBytes + blockBytes) - Math.max(startBytes, homeBytes);
      const low = this.isNumbered ? batch.numbers[this.nextNumber++] : block | 0;
      this.visit(low, highBits(block), batch.file[row], batch.opAt(row), usedBytes | 0, blockBytes);
    } while (++block * blockBytes < endBytes);
  }
}
