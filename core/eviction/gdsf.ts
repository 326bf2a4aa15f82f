// Greedy-Dual-Size-Frequency: Cherkasova, HP Labs report HPL-98-69, 1998, with every miss costing the same.
// As in libCacheSim, a new object is always admitted, and ties evict the least recently used.
import { options } from '../schema/structures';
import type { Directory } from './directory';
import { EntryHeap } from './entry-heap';
import { MAX_COUNT } from './lfu';
import type { EvictionDeclaration, EvictionPolicy } from './policy';

/** Any cost gives the same policy. With libCacheSim's, priorities also round as they do there, and so tie alike. */
const COST = 1e6;

class Gdsf implements EvictionPolicy {
  private readonly heap: EntryHeap;
  /** The last victim's priority. New priorities start from it, so what is no longer used falls behind. */
  private clock = 0;
  private uses = 0;

  constructor(private readonly directory: Directory) {
    this.heap = new EntryHeap(directory);
  }

  hit(entry: number): void {
    this.use(entry);
    this.heap.update(entry);
  }

  admit(entry: number, weight: number): void {
    const { directory, heap } = this;
    while (!directory.fits(weight)) {
      directory.evict(heap.pop());
      this.clock = heap.rank;
    }
    directory.insert(entry, weight);
    this.use(entry);
    heap.add(entry);
  }

  remove(entry: number): void {
    this.heap.remove(entry);
  }

  /** Counts a use, and gives the heap the entry's new priority. */
  private use(entry: number): void {
    const { directory, heap } = this;
    const frequency = Math.min(MAX_COUNT, directory.counter(entry) + 1);
    directory.setCounter(entry, frequency);
    heap.rank = this.clock + (frequency * COST) / directory.weight(entry);
    heap.order = this.uses++;
  }
}

export const gdsf: EvictionDeclaration = {
  name: 'gdsf',
  title: 'GDSF',
  description:
    'Evicts the object with the fewest uses for its size, counting recent uses for more. It favours small objects.',
  options: options({}),
  create: (_, { directory }) => new Gdsf(directory),
};
