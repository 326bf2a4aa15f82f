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

/** A grid is worth its memory if it has no more cells than this for each key in it. */
const CELLS_PER_KEY = 8;

/** How many bits a whole number needs. */
const bitsOf = (value: number): number => 32 - Math.clz32(value);

/**
 * A table from keys to small numbers, so that the keys' data can live in arrays. Either let `add` number
 * them 0, 1, 2… in order of first sight, or choose the numbers with `put` and `remove`.
 *
 * Keys are often the pages of a few files, counted from 0. Where they lie that densely, a grid of files by ids holds
 * their numbers, and a search is one read. All other keys are hashed.
 */
export class KeyTable {
  size = 0;
  private rows = new Int32Array(64 * Column.Stride);
  /** Cells, buckets and chains hold a key's number plus one; zero is no key. */
  private grid = new Int32Array(64);
  private idBits = 3;
  private fileBits = 3;
  private buckets = new Int32Array(128);
  private shift = 32 - 7;
  private hashed = 0;

  /** The key's number, or -1. */
  find(low: number, high: number, file: number): number {
    const cell = this.cellOf(low, high, file);
    return cell >= 0 ? this.grid[cell] - 1 : this.search(low, high, file);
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
    if (2 * this.hashed >= this.buckets.length) this.rebuild();
    const { rows } = this;
    rows[at + Column.Low] = low;
    rows[at + Column.High] = high;
    rows[at + Column.File] = file;
    this.link(number);
    this.size++;
  }

  /** The number must be in use. Its key can still be read, until it is given to another. */
  remove(number: number): void {
    const cell = this.cellOfNumber(number);
    if (cell >= 0) this.grid[cell] = 0;
    else this.unchain(number);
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

  /** -1 for a key outside the grid. */
  private cellOf(low: number, high: number, file: number): number {
    const { idBits } = this;
    return (high | (low >> idBits) | (file >> this.fileBits)) === 0 ? (file << idBits) | low : -1;
  }

  private cellOfNumber(number: number): number {
    const { rows } = this;
    const at = number * Column.Stride;
    return this.cellOf(rows[at + Column.Low], rows[at + Column.High], rows[at + Column.File]);
  }

  private bucketOf(number: number): number {
    const { rows } = this;
    const at = number * Column.Stride;
    return hashKey(rows[at + Column.Low], rows[at + Column.High], rows[at + Column.File]) >>> this.shift;
  }

  private search(low: number, high: number, file: number): number {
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

  private link(number: number): void {
    const cell = this.cellOfNumber(number);
    if (cell >= 0) this.grid[cell] = number + 1;
    else this.chain(number);
  }

  private chain(number: number): void {
    const bucket = this.bucketOf(number);
    this.rows[number * Column.Stride + Column.Chain] = this.buckets[bucket];
    this.buckets[bucket] = number + 1;
    this.hashed++;
  }

  private unchain(number: number): void {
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
    this.hashed--;
  }

  /** The buckets are half full. It makes a grid that takes more of the keys if it can, or else twice the buckets. */
  private rebuild(): void {
    const { rows, grid, buckets } = this;
    if (!this.tryToWidenGrid()) this.shift--;
    this.buckets = new Int32Array(2 ** (32 - this.shift));
    this.hashed = 0;
    for (let bucket = 0; bucket < buckets.length; bucket++) {
      for (let number = buckets[bucket] - 1, next; number >= 0; number = next) {
        next = rows[number * Column.Stride + Column.Chain] - 1;
        this.link(number);
      }
    }
    if (this.grid === grid) return;
    for (let cell = 0; cell < grid.length; cell++) if (grid[cell] > 0) this.link(grid[cell] - 1);
  }

  /** The rows of removed keys count too, as they show where keys come. A stray key that is far from the rest does not. */
  private tryToWidenGrid(): boolean {
    const { rows } = this;
    const mostBits = Math.min(30, bitsOf(CELLS_PER_KEY * this.size) - 1);
    let [ids, files, near] = [0, 0, 0];
    for (let at = 0; at < rows.length; at += Column.Stride) {
      const low = rows[at + Column.Low];
      const file = rows[at + Column.File];
      if (rows[at + Column.High] !== 0 || (low | file) === 0 || bitsOf(low) + bitsOf(file) > mostBits)
        continue;
      ids |= low;
      files |= file;
      near++;
    }
    const [idBits, fileBits] = [bitsOf(ids), bitsOf(files)];
    const cells = 2 ** (idBits + fileBits);
    // Each grid is larger than the last, so that a table cannot go to and fro between two.
    if (cells <= this.grid.length || cells > Math.min(2 ** mostBits, CELLS_PER_KEY * (near + 1)))
      return false;
    this.grid = new Int32Array(cells);
    this.idBits = idBits;
    this.fileBits = fileBits;
    return true;
  }
}
