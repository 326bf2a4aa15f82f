import { mix32 } from '../engine/random';

const ROWS = 4;
const MAX_COUNT = 15;
/** A key's four counters lie in one block, and so in one processor cache line. */
const BLOCK = 64;
const COUNTERS_PER_ENTRY = 16;
export const SAMPLES_PER_ENTRY = 10;

/** A count-min sketch whose counts all halve now and then, so that old popularity fades. */
export class FrequencySketch {
  /** The samples between halvings. `expect` sets it when the cache has grown. */
  period = SAMPLES_PER_ENTRY;
  private counters = new Uint8Array(4 * BLOCK);
  private entries = 1;
  private samples = 0;

  /** With `skipsSaturated`, a use of a key whose counters are all full is no sample, as in Caffeine. */
  constructor(private readonly skipsSaturated = false) {}

  /** Sizes it for a cache of so many entries. Growing repeats the table, which keeps every estimate. */
  expect(entries: number): void {
    if (entries <= this.entries) return;
    this.entries = entries;
    this.period = entries * SAMPLES_PER_ENTRY;
    while (this.counters.length < Math.min(2 ** 30, entries * COUNTERS_PER_ENTRY)) {
      const doubled = new Uint8Array(2 * this.counters.length);
      doubled.set(this.counters);
      doubled.set(this.counters, this.counters.length);
      this.counters = doubled;
    }
  }

  estimate(keyHash: number): number {
    const { counters } = this;
    const mixed = mix32(keyHash);
    const block = (mixed << 6) & (counters.length - 1);
    let least = MAX_COUNT;
    for (let row = 0; row < ROWS; row++) least = Math.min(least, counters[block + slotOf(keyHash, row)]);
    return least;
  }

  add(keyHash: number): void {
    const { counters } = this;
    const block = (mix32(keyHash) << 6) & (counters.length - 1);
    let raised = 0;
    for (let row = 0; row < ROWS; row++) {
      const slot = block + slotOf(keyHash, row);
      const step = +(counters[slot] < MAX_COUNT);
      counters[slot] += step;
      raised |= step;
    }
    if (this.skipsSaturated && raised === 0) return;
    if (++this.samples >= this.period) this.halve();
  }

  private halve(): void {
    const words = new Int32Array(this.counters.buffer);
    for (let i = 0; i < words.length; i++) words[i] = (words[i] >>> 1) & 0x07070707;
    this.samples >>= 1;
  }
}

function slotOf(keyHash: number, row: number): number {
  return row * (BLOCK / ROWS) + ((keyHash >>> (28 - 4 * row)) & 15);
}
