import { mix32, type Random } from '../engine/random';

const PAGE_BYTES = 4096;
const STREAM_BITS = 10;
/** Requests are near each other within this share of the addresses in use. */
const NEAR = 1 / 16;
/**
 * A request adds 1 to a score if it goes a little forward. It takes some away if it goes a little back, and more if it
 * jumps. From a score on, the requests are in order.
 */
const ORDERED = { from: 8, most: 32, stepBack: 3, jump: 16 };

const slotOf = (addressBytes: number): number => 2 * (mix32((addressBytes / 512) | 0) >>> (32 - STREAM_BITS));

/**
 * Follows reads or writes that go through the data in order, with gaps. A real sweep is as many times longer as the data
 * is larger, so each of the miniature's goes on from where the last one ended.
 */
class Sweep {
  /** How far into the real data it has come. */
  realBytes = -1;
  private lastBytes = -Infinity;
  private lastGapBytes = 0;
  private score = 0;

  constructor(
    private readonly scale: number,
    private readonly random: Random,
  ) {}

  /** Says whether a request at `ownBytes` is part of it. The miniature's data spans `usedBytes`. */
  takes(ownBytes: number, usedBytes: number): boolean {
    const gapBytes = ownBytes - this.lastBytes;
    const isNear = Math.abs(gapBytes) < NEAR * usedBytes;
    const change = !isNear ? -ORDERED.jump : gapBytes > 0 ? 1 : -ORDERED.stepBack;
    this.lastBytes = ownBytes;
    this.score = Math.max(0, Math.min(ORDERED.most, this.score + change));
    if (this.score < ORDERED.from) return false;
    const spanBytes = usedBytes * this.scale;
    if (this.realBytes < 0)
      this.realBytes = this.random.below(Math.ceil(spanBytes / PAGE_BYTES)) * PAGE_BYTES;
    if (isNear) this.lastGapBytes = gapBytes;
    this.realBytes = (this.realBytes + this.lastGapBytes + spanBytes) % spanBytes;
    return true;
  }
}

/**
 * Spreads the addresses of a miniature over the real device, so that seeks are as long as in life. Requests that
 * follow each other keep their distance: the next of a stream, of a stride, or of a sorted write-back, whose
 * pages lie as densely in the miniature as in the real dataset.
 */
export class RealAddresses {
  /** By a hash of where a recent request ended: that place in the miniature, and on the device. */
  private readonly ends = new Float64Array(2 << STREAM_BITS).fill(-1);
  private readonly reads: Sweep;
  private readonly writes: Sweep;
  private usedBytes = 0;

  constructor(
    private readonly scale: number,
    private readonly capacityBytes: number,
    random: Random,
  ) {
    this.reads = new Sweep(scale, random);
    this.writes = new Sweep(scale, random);
  }

  /** `baseBytes` is where the request's file starts on the device. */
  of(baseBytes: number, offsetBytes: number, sizeBytes: number, isWrite: boolean): number {
    const { ends } = this;
    const ownBytes = baseBytes + offsetBytes;
    const slot = slotOf(ownBytes);
    const sweep = isWrite ? this.writes : this.reads;
    this.usedBytes = Math.max(this.usedBytes, offsetBytes);
    const aloneBytes = ends[slot] === ownBytes ? ends[slot + 1] : baseBytes + offsetBytes * this.scale;
    const realBytes =
      (sweep.takes(ownBytes, this.usedBytes) ? baseBytes + sweep.realBytes : aloneBytes) % this.capacityBytes;
    const endSlot = slotOf(ownBytes + sizeBytes);
    ends[endSlot] = ownBytes + sizeBytes;
    ends[endSlot + 1] = realBytes + sizeBytes;
    return realBytes;
  }
}
