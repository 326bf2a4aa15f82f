import { grown } from '../engine/arrays';
import { Batch, type BatchSource, highBits } from '../engine/batch';
import { FLOAT_ZERO } from '../engine/floats';
import { KeyTable } from '../engine/key-table';
import { Op } from '../engine/request';

/** The bytes in some numbered objects, each at its largest: as it was first seen, or as a write has made it. */
export class ObjectFootprint {
  totalBytes = FLOAT_ZERO;
  /** One more than the size, so that 0 is an object not yet seen. */
  private sizes = new Int32Array(1024);

  add(object: number, op: Op, sizeBytes: number): void {
    if (object >= this.sizes.length) this.sizes = grown(this.sizes, object);
    const known = this.sizes[object];
    if (op > Op.Write || (known > 0 && (op === Op.Read || sizeBytes < known))) return;
    this.totalBytes += sizeBytes - Math.max(0, known - 1);
    this.sizes[object] = sizeBytes + 1;
  }

  /** Its number is about to be used for another object. */
  forget(object: number): void {
    if (object < this.sizes.length) this.sizes[object] = 0;
  }
}

/** The bytes in the distinct blocks that a source touches; with no block size, in its objects. */
export function measureFootprint(source: BatchSource, blockBytes: number | null): number {
  const seen = new KeyTable();
  const objects = new ObjectFootprint();
  for (const batch = new Batch(); source.read(batch);) {
    for (let row = 0; row < batch.length; row++) {
      if (batch.opAt(row) > Op.Write) continue;
      if (blockBytes === null) {
        const object = seen.add(batch.idLow[row], batch.idHigh[row], batch.file[row]);
        objects.add(object, batch.opAt(row), batch.sizeBytes[row]);
        continue;
      }
      const endBytes = batch.offsetBytes[row] + batch.sizeBytes[row];
      let block = Math.floor(batch.offsetBytes[row] / blockBytes);
      do seen.add(block | 0, highBits(block), batch.file[row]);
      while (++block * blockBytes < endBytes);
    }
  }
  return blockBytes === null ? objects.totalBytes : seen.size * blockBytes;
}

export type Range = [startBytes: number, endBytes: number];

/** The bytes that lie in at least one of the ranges. */
export function coveredBytes(ranges: Range[]): number {
  let [totalBytes, reachedBytes] = [0, 0];
  for (const [startBytes, endBytes] of ranges.toSorted(([a], [b]) => a - b)) {
    totalBytes += Math.max(0, endBytes - Math.max(startBytes, reachedBytes));
    reachedBytes = Math.max(reachedBytes, endBytes);
  }
  return totalBytes;
}
