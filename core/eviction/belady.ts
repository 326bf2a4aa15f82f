// Belady's MIN, IBM Systems Journal 1966. It always inserts what it missed, so no policy here can beat it.
// For objects of varying size it still evicts the furthest, which is then not the optimum; see belady-size.ts.
import { options } from '../schema/structures';
import type { Directory } from './directory';
import { EntryHeap } from './entry-heap';
import { withForesight } from './foresight';
import type { EvictionPolicy, EvictionDeclaration } from './policy';

class Belady implements EvictionPolicy {
  /** The furthest next use has the lowest rank. */
  private readonly heap: EntryHeap;

  constructor(
    private readonly directory: Directory,
    private readonly nextUse: (entry: number) => number,
  ) {
    this.heap = new EntryHeap(directory);
  }

  hit(entry: number): void {
    this.heap.rank = -this.nextUse(entry);
    this.heap.update(entry);
  }

  admit(entry: number, weight: number): void {
    const { directory, heap } = this;
    while (!directory.fits(weight)) directory.evict(heap.pop());
    directory.insert(entry, weight);
    heap.rank = -this.nextUse(entry);
    heap.add(entry);
  }

  bypass(entry: number): void {
    this.nextUse(entry);
  }

  remove(entry: number): void {
    this.heap.remove(entry);
  }
}

export const belady: EvictionDeclaration = {
  name: 'belady',
  title: 'Belady',
  description:
    'Evicts what is next used furthest ahead: the optimum, which needs the future. It costs a second pass and 4 bytes a lookup.',
  options: options({}),
  needsFuture: true,
  create: (_, context) => withForesight(context, (nextUse) => new Belady(context.directory, nextUse)),
};
