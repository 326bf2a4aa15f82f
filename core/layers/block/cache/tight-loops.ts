// What a lone cache in `mode: hits` does in the commonest case: its keys are numbered and weigh the same, and it admits every
// miss. `specialised` copies these functions, so they use nothing but their arguments.
import type { Batch } from '../../../engine/batch';
import type { CacheContents } from './contents';

/** For reads of objects. */
export type ReadLoop = (batch: Batch, start: number, end: number) => void;

export function readLoop({ directory, policy, lookups }: CacheContents): ReadLoop {
  const counts = lookups.all;
  return (batch, start, end) => {
    const { numbers, sizeBytes } = batch;
    let misses = 0;
    let missBytes = 0;
    for (let row = start | 0, last = end | 0; row < last; row++) {
      const entry = numbers[row];
      if (directory.isResident(entry)) {
        policy.hit(entry);
      } else {
        misses++;
        missBytes += sizeBytes[row];
        policy.admit(entry, 1);
      }
    }
    counts.misses += misses;
    counts.missBytes += missBytes;
    counts.hits += end - start - misses;
    counts.hitBytes += batch.bytesBetween(start, end) - missBytes;
  };
}

/** For reads and writes of blocks. `first` is the place of the first block's number, and it returns that of the next row's. */
export type BlockLoop = (batch: Batch, start: number, end: number, first: number) => number;

/** A row whose operation is `dirtyingOp` leaves its blocks dirty. */
export function blockLoop(contents: CacheContents, blockBytes: number, dirtyingOp: number): BlockLoop {
  const { directory, policy } = contents;
  const counts = contents.lookups.all;
  return (batch, start, end, first) => {
    const { numbers, op, offsetBytes, sizeBytes } = batch;
    let at = first | 0;
    let misses = 0;
    let missBytes = 0;
    for (let row = start | 0, last = end | 0; row < last; row++) {
      let leftBytes = sizeBytes[row];
      let roomBytes = ((Math.floor(offsetBytes[row] / blockBytes) + 1) * blockBytes - offsetBytes[row]) | 0;
      do {
        const entry = numbers[at++];
        if (directory.isResident(entry)) {
          policy.hit(entry);
        } else {
          misses++;
          missBytes += Math.min(leftBytes, roomBytes);
          policy.admit(entry, 1);
        }
        if (op[row] === dirtyingOp) contents.setDirty(entry, true);
        leftBytes -= roomBytes;
        roomBytes = blockBytes;
      } while (leftBytes > 0);
    }
    counts.misses += misses;
    counts.missBytes += missBytes;
    counts.hits += at - first - misses;
    counts.hitBytes += batch.bytesBetween(start, end) - missBytes;
    return at;
  };
}
