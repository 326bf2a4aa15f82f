import { mix32, type Random } from '../engine/random';

const PAGE_BYTES = 4096;
const STREAM_BITS = 10;
/** Writes are near each other within this share of the addresses in use. */
const NEAR = 1 / 16;
/**
 * A write adds 1 to a score if it goes a little forward. It takes some away if it goes a little back, and more if it
 * jumps. From a score on, the writes are sorted.
 */
const SORTED = { from: 8, most: 32, stepBack: 3, jump: 16 };

const slotOf = (addressBytes: number): number => 2 * (mix32((addressBytes / 512) | 0) >>> (32 - STREAM_BITS));

/**
 * Spreads the addresses of a miniature over the real device, so that seeks are as long as in life. Requests that
 * follow each other keep their distance: the next of a stream, and the next of a sorted write-back, whose
 * pages lie as densely in the miniature as in the real dataset.
 */
export class RealAddresses {
  /** By a hash of where a recent request ended: that place in the miniature, and on the device. */
  private readonly ends = new Float64Array(2 << STREAM_BITS).fill(-1);
  private furthestBytes = 0;
  private lastWriteBytes = -Infinity;
  private lastGapBytes = 0;
  /** How far into the real data the sorted writes have come. */
  private sweepBytes = -1;
  private sortedness = 0;

  constructor(
    private readonly scale: number,
    private readonly capacityBytes: number,
    private readonly random: Random,
  ) {}

  /** `baseBytes` is where the request's file starts on the device. */
  of(baseBytes: number, offsetBytes: number, sizeBytes: number, isWrite: boolean): number {
    const { ends, capacityBytes } = this;
    const ownBytes = baseBytes + offsetBytes;
    const slot = slotOf(ownBytes);
    this.furthestBytes = Math.max(this.furthestBytes, offsetBytes);
    const isSorted = isWrite && this.noteWrite(ownBytes);
    const farBytes = baseBytes + offsetBytes * this.scale;
    const unsortedBytes = ends[slot] === ownBytes ? ends[slot + 1] : farBytes;
    const realBytes = (isSorted ? baseBytes + this.sweepBytes : unsortedBytes) % capacityBytes;
    const endSlot = slotOf(ownBytes + sizeBytes);
    ends[endSlot] = ownBytes + sizeBytes;
    ends[endSlot + 1] = realBytes + sizeBytes;
    return realBytes;
  }

  /**
   * Says whether the write is part of a sorted write-back. A real one is as many times longer as the data is
   * larger, so each of the miniature's goes on from where the last one ended.
   */
  private noteWrite(ownBytes: number): boolean {
    const gapBytes = ownBytes - this.lastWriteBytes;
    const isNear = Math.abs(gapBytes) < NEAR * this.furthestBytes;
    const change = !isNear ? -SORTED.jump : gapBytes > 0 ? 1 : -SORTED.stepBack;
    this.lastWriteBytes = ownBytes;
    this.sortedness = Math.max(0, Math.min(SORTED.most, this.sortedness + change));
    if (this.sortedness < SORTED.from) return false;
    const spanBytes = this.furthestBytes * this.scale;
    if (this.sweepBytes < 0)
      this.sweepBytes = this.random.below(Math.ceil(spanBytes / PAGE_BYTES)) * PAGE_BYTES;
    if (isNear) this.lastGapBytes = gapBytes;
    this.sweepBytes = (this.sweepBytes + this.lastGapBytes + spanBytes) % spanBytes;
    return true;
  }
}
