import { grown } from '../../../engine/arrays';

/** One bitmap block's worth: 128 MiB. */
export const GROUP_BLOCKS = 32_768;
/** A gap is passed over if it would cut an extent shorter than this. */
const LEAST_BLOCKS = 16;

/** Hands out the data volume next-fit. It goes back to the start once half of what it has used has been freed. */
export class Allocator {
  /** How many blocks the last allocation got. */
  count = 0;
  private isUsed = new Uint8Array(1024);
  private endBlock = 0;
  private cursor = 0;
  private freedThisLap = 0;

  /** Returns the first of up to `wanted` neighbouring blocks. */
  allocate(wanted: number): number {
    const { endBlock } = this;
    if (this.cursor === endBlock && endBlock >= GROUP_BLOCKS && 2 * this.freedThisLap >= endBlock)
      this.cursor = this.freedThisLap = 0;
    if (endBlock + wanted > this.isUsed.length) this.isUsed = grown(this.isUsed, endBlock + wanted);
    const { isUsed } = this;
    let first = this.cursor;
    let count = 0;
    while (count < wanted) {
      if (isUsed[first + count] === 0) count++;
      else if (count >= LEAST_BLOCKS) break;
      else {
        first += count + 1;
        count = 0;
      }
    }
    isUsed.fill(1, first, first + count);
    this.count = count;
    this.cursor = first + count;
    this.endBlock = Math.max(endBlock, this.cursor);
    return first;
  }

  free(block: number): void {
    this.isUsed[block] = 0;
    this.freedThisLap++;
  }
}
