import { grown } from './arrays';

/** Fibonacci hashing of a 64-bit id within a file. Use the top bits: neighbouring ids never share them. */
export function hashKey(low: number, high: number, file: number): number {
  return (Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b) + Math.imul(file, 0xc2b2ae35)) | 0;
}

const enum Column {
  Low,
  High,
  File,
  Chain,
  Stride,
}

/**
 * A hash table from keys to small numbers, so that the keys' data can live in arrays. Either let `add` number
 * them 0, 1, 2… in order of first sight, or choose the numbers with `put` and `remove`.
 */
export class KeyTable {
  size = 0;
  private rows = new Int32Array(64 * Column.Stride);
  /** Buckets and chains hold a key's number plus one; zero ends a chain. */
  private buckets = new Int32Array(128);
  private shift = 32 - 7;

  /** The key's number, or -1. */
  find(low: number, high: number, file: number): number {
    const { rows } = this;
    let number = this.buckets[hashKey(low, high, file) >>> this.shift] - 1;
    while (number >= 0) {
      const at = number * Column.Stride;
      if (rows[at + Column.Low] === low && rows[at + Column.High] === high && rows[at + Column.File] === file)
        break;
      number = rows[at + Column.Chain] - 1;
    }
    return number;
  }

  /** The key's number; a new key gets the next one. */
  add(low: number, high: number, file: number): number {
    const known = this.find(low, high, file);
    if (known >= 0) return known;
    this.put(this.size, low, high, file);
    return this.size - 1;
  }

  /** Gives a key that is not in the table a number that is not in use. Memory follows the largest number. */
  put(number: number, low: number, high: number, file: number): void {
    const at = number * Column.Stride;
    if (at >= this.rows.length) this.rows = grown(this.rows, at + Column.Chain);
    if (2 * this.size === this.buckets.length) this.doubleBuckets();
    this.rows[at + Column.Low] = low;
    this.rows[at + Column.High] = high;
    this.rows[at + Column.File] = file;
    this.link(number);
    this.size++;
  }

  /** The number must be in use. Its key can still be read, until it is given to another. */
  remove(number: number): void {
    const { rows, buckets } = this;
    const bucket = this.bucketOf(number);
    const next = rows[number * Column.Stride + Column.Chain];
    if (buckets[bucket] === number + 1) {
      buckets[bucket] = next;
    } else {
      let link = (buckets[bucket] - 1) * Column.Stride + Column.Chain;
      while (rows[link] !== number + 1) link = (rows[link] - 1) * Column.Stride + Column.Chain;
      rows[link] = next;
    }
    this.size--;
  }

  /** A key's two halves as one whole number. */
  idOf(number: number): number {
    const at = number * Column.Stride;
    return (this.rows[at + Column.Low] >>> 0) + this.rows[at + Column.High] * 2 ** 32;
  }

  fileOf(number: number): number {
    return this.rows[number * Column.Stride + Column.File];
  }

  private bucketOf(number: number): number {
    const { rows } = this;
    const at = number * Column.Stride;
    return hashKey(rows[at + Column.Low], rows[at + Column.High], rows[at + Column.File]) >>> this.shift;
  }

  private link(number: number): void {
    const bucket = this.bucketOf(number);
    this.rows[number * Column.Stride + Column.Chain] = this.buckets[bucket];
    this.buckets[bucket] = number + 1;
  }

  private doubleBuckets(): void {
    const { rows, buckets } = this;
    this.buckets = new Int32Array(buckets.length * 2);
    this.shift--;
    for (let bucket = 0; bucket < buckets.length; bucket++) {
      for (let number = buckets[bucket] - 1, next; number >= 0; number = next) {
        next = rows[number * Column.Stride + Column.Chain] - 1;
        this.link(number);
      }
    }
  }
}
