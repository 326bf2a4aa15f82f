import { FLOAT_ZERO } from './floats';

// A float's exponent and top 7 mantissa bits name a bucket at most 0.8% wide, with no logarithm.
const DROPPED_BITS = 16;
const FIRST_BUCKET = 127 << 7;
const BUCKETS = 64 << 7;
const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);

function middleOf(bucket: number): number {
  asBits[0] = ((bucket + FIRST_BUCKET) << DROPPED_BITS) | (1 << (DROPPED_BITS - 1));
  return asFloat[0];
}

/** Counts values from 1 to 2^64 in fixed memory. The mean is exact; quantiles are within 0.4%. */
export class Histogram {
  private readonly counts = new Float64Array(BUCKETS);
  count = 0;
  sum = FLOAT_ZERO;
  private min = Infinity;
  private max = FLOAT_ZERO;
  private latest = FLOAT_ZERO;

  /** V8 always inlines so short a method, so the value is never boxed. */
  add(value: number): void {
    this.latest = value;
    this.countLatest();
  }

  private countLatest(): void {
    const value = this.latest;
    asFloat[0] = value;
    this.counts[Math.max(0, (asBits[0] >> DROPPED_BITS) - FIRST_BUCKET)]++;
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  merge(other: Histogram): this {
    for (let bucket = 0; bucket < BUCKETS; bucket++) this.counts[bucket] += other.counts[bucket];
    this.count += other.count;
    this.sum += other.sum;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    return this;
  }

  clear(): void {
    this.counts.fill(0);
    this.count = this.sum = this.max = 0;
    this.min = Infinity;
  }

  get mean(): number {
    return this.count === 0 ? 0 : this.sum / this.count;
  }

  /** The smallest value that at least `share` of the values do not exceed; 0 when empty. */
  quantile(share: number): number {
    if (this.count === 0) return 0;
    const rank = Math.max(1, Math.ceil(share * this.count));
    let bucket = 0;
    for (let seen = this.counts[0]; seen < rank; seen += this.counts[bucket]) bucket++;
    return Math.min(this.max, Math.max(this.min, middleOf(bucket)));
  }
}
