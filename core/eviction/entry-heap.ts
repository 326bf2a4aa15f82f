import { grown } from '../engine/arrays';
import { type Directory, EntryCell } from './directory';

/** With no list to be on, an entry's link holds its place in the heap. */
const PLACE = EntryCell.Newer;
const ARITY = 4;

/** Entries by rank, lowest first. Ranks travel in fields, since V8 boxes a fraction that is passed to a function. */
export class EntryHeap {
  /** What `add` and `update` give their entry, and what `pop` found on the one that it took. */
  rank = 0;
  /** Given with `rank`. Of equal ranks, the lower `order` leaves first. */
  order = 0;
  /** By place: the rank and the order, side by side. */
  private keys = new Float64Array(512);
  private entries = new Int32Array(256);
  private count = 0;
  /** A `pop` leaves the top empty, as the entry that is added next often belongs near it. */
  private isTopEmpty = false;

  constructor(private readonly directory: Directory) {}

  add(entry: number): void {
    if (this.isTopEmpty) {
      this.isTopEmpty = false;
      return this.siftDown(0, entry);
    }
    if (this.count === this.entries.length) {
      this.entries = grown(this.entries);
      this.keys = grown(this.keys);
    }
    this.siftUp(this.count++, entry);
  }

  /** Takes out the lowest entry. The next call must be to `pop` or `add`. */
  pop(): number {
    if (this.isTopEmpty) this.fill(0);
    this.isTopEmpty = true;
    this.rank = this.keys[0];
    return this.entries[0];
  }

  update(entry: number): void {
    this.settle(this.directory.get(entry, PLACE), entry);
  }

  remove(entry: number): void {
    this.fill(this.directory.get(entry, PLACE));
  }

  /** Moves the last entry into an empty place. */
  private fill(place: number): void {
    const last = --this.count;
    if (place === last) return;
    this.rank = this.keys[2 * last];
    this.order = this.keys[2 * last + 1];
    this.settle(place, this.entries[last]);
  }

  private settle(place: number, entry: number): void {
    const { keys } = this;
    if (isBefore(this.rank, this.order, keys[2 * place], keys[2 * place + 1])) this.siftUp(place, entry);
    else this.siftDown(place, entry);
  }

  private siftUp(from: number, entry: number): void {
    const { keys, rank, order } = this;
    let place = from;
    while (place > 0) {
      const parent = ((place - 1) / ARITY) | 0;
      if (!isBefore(rank, order, keys[2 * parent], keys[2 * parent + 1])) break;
      this.move(parent, place);
      place = parent;
    }
    this.put(place, entry);
  }

  private siftDown(from: number, entry: number): void {
    const { keys, count, rank, order } = this;
    let place = from;
    for (let first; (first = ARITY * place + 1) < count;) {
      let child = first;
      for (let other = first + 1; other < Math.min(count, first + ARITY); other++)
        if (isBefore(keys[2 * other], keys[2 * other + 1], keys[2 * child], keys[2 * child + 1]))
          child = other;
      if (!isBefore(keys[2 * child], keys[2 * child + 1], rank, order)) break;
      this.move(child, place);
      place = child;
    }
    this.put(place, entry);
  }

  private move(from: number, to: number): void {
    const { keys, entries } = this;
    keys[2 * to] = keys[2 * from];
    keys[2 * to + 1] = keys[2 * from + 1];
    entries[to] = entries[from];
    this.directory.set(entries[to], PLACE, to);
  }

  private put(place: number, entry: number): void {
    this.keys[2 * place] = this.rank;
    this.keys[2 * place + 1] = this.order;
    this.entries[place] = entry;
    this.directory.set(entry, PLACE, place);
  }
}

function isBefore(rank: number, order: number, otherRank: number, otherOrder: number): boolean {
  return rank < otherRank || (rank === otherRank && order < otherOrder);
}
