import { options } from '../schema/structures';
import type { Directory } from './directory';
import { EntryList } from './entry-list';
import type { EvictionPolicy, EvictionDeclaration } from './policy';

/** One queue, evicted from its old end. Other one-queue policies change what a hit does, or who the victim is. */
export class Fifo implements EvictionPolicy {
  protected readonly queue: EntryList;

  constructor(protected readonly directory: Directory) {
    this.queue = new EntryList(directory);
  }

  hit(entry: number): void;
  hit(): void {
    // Arrival order alone decides.
  }

  admit(entry: number, weight: number): void {
    const { directory, queue } = this;
    while (!directory.fits(weight)) {
      const victim = this.victim();
      this.remove(victim);
      directory.evict(victim);
    }
    directory.insert(entry, weight);
    queue.push(entry);
  }

  remove(entry: number): void {
    this.queue.remove(entry);
  }

  protected victim(): number {
    return this.queue.oldest;
  }
}

export const fifo: EvictionDeclaration = {
  name: 'fifo',
  title: 'FIFO',
  description: 'Evicts what came in first.',
  options: options({}),
  create: (_, { directory }) => new Fifo(directory),
};
