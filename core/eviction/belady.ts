// Belady's MIN, IBM Systems Journal 1966. It always inserts what it missed, so no policy here can beat it.
// For objects of varying size it still evicts the furthest, which is then not the optimum.
import { grown } from '../engine/arrays';
import { options } from '../schema/structures';
import { EntryCell, type Directory } from './directory';
import type { Future } from './future';
import { Lru } from './lru';
import type { EvictionPolicy, EvictionDeclaration } from './policy';

/** With no list to be on, an entry's link holds its place in the heap. */
const PLACE = EntryCell.Newer;
const ARITY = 4;

class Belady implements EvictionPolicy {
  /** A max-heap of next uses, with each one's entry beside it. */
  private heap = new Int32Array(512);
  private count = 0;

  constructor(
    private readonly directory: Directory,
    private readonly nextUse: (entry: number) => number,
  ) {}

  hit(entry: number): void {
    this.siftUp(this.directory.get(entry, PLACE), entry, this.nextUse(entry));
  }

  admit(entry: number, weight: number): void {
    const { directory } = this;
    const use = this.nextUse(entry);
    // The last victim's place goes straight to the new entry, which often belongs at the top.
    while (!directory.fits(weight)) {
      const victim = this.heap[1];
      const isLast = directory.fits(weight - directory.weight(victim));
      if (isLast) this.siftDown(0, entry, use);
      else this.remove(victim);
      directory.evict(victim);
      if (isLast) return directory.insert(entry, weight);
    }
    if (2 * this.count === this.heap.length) this.heap = grown(this.heap);
    directory.insert(entry, weight);
    this.siftUp(this.count++, entry, use);
  }

  bypass(entry: number): void {
    this.nextUse(entry);
  }

  remove(entry: number): void {
    const { heap } = this;
    const place = this.directory.get(entry, PLACE);
    const last = --this.count;
    if (place === last) return;
    if (heap[2 * last] > heap[2 * place]) this.siftUp(place, heap[2 * last + 1], heap[2 * last]);
    else this.siftDown(place, heap[2 * last + 1], heap[2 * last]);
  }

  private siftUp(from: number, entry: number, use: number): void {
    const { heap } = this;
    let place = from;
    for (let parent; place > 0 && heap[2 * (parent = ((place - 1) / ARITY) | 0)] < use; place = parent) {
      this.put(place, heap[2 * parent + 1], heap[2 * parent]);
    }
    this.put(place, entry, use);
  }

  private siftDown(from: number, entry: number, use: number): void {
    const { heap, count } = this;
    let place = from;
    for (let first; (first = ARITY * place + 1) < count;) {
      let child = first;
      for (let other = first + 1; other < Math.min(count, first + ARITY); other++)
        if (heap[2 * other] > heap[2 * child]) child = other;
      if (heap[2 * child] <= use) break;
      this.put(place, heap[2 * child + 1], heap[2 * child]);
      place = child;
    }
    this.put(place, entry, use);
  }

  private put(place: number, entry: number, use: number): void {
    this.heap[2 * place] = use;
    this.heap[2 * place + 1] = entry;
    this.directory.set(entry, PLACE, place);
  }
}

/** Stands in for Belady in the rehearsal. */
class Recorder extends Lru {
  constructor(
    directory: Directory,
    private readonly future: Future,
  ) {
    super(directory);
  }

  override hit(entry: number): void {
    this.bypass(entry);
    super.hit(entry);
  }

  override admit(entry: number, weight: number): void {
    this.bypass(entry);
    super.admit(entry, weight);
  }

  bypass(entry: number): void {
    this.future.record(this.directory, entry);
  }
}

export const belady: EvictionDeclaration = {
  name: 'belady',
  title: 'Belady',
  description:
    'Evicts what is next used furthest ahead: the optimum, which needs the future. It costs a second pass and 4 bytes a lookup.',
  options: options({}),
  needsFuture: true,
  create(_, { directory, future }): EvictionPolicy {
    if (future === undefined) return new Lru(directory);
    return future.isRecorded
      ? new Belady(directory, future.reader(directory))
      : new Recorder(directory, future);
  },
};
