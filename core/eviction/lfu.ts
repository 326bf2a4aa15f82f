// In-cache LFU in constant time: one list, ordered by count and then by recency.
import { grown } from '../engine/arrays';
import { options } from '../schema/structures';
import { type Directory, Entry } from './directory';
import { EntryList } from './entry-list';
import type { EvictionPolicy, EvictionDeclaration } from './policy';

/** Counts stop here, where the directory's counter ends. */
export const MAX_COUNT = 2 ** 23 - 1;

export class Lfu implements EvictionPolicy {
  protected readonly list: EntryList;
  /** By count of hits: the most recently used entry that has it. */
  private newestWith = new Int32Array(64);

  constructor(protected readonly directory: Directory) {
    this.list = new EntryList(directory);
  }

  hit(entry: number): void {
    const count = this.directory.counter(entry);
    const raised = Math.min(MAX_COUNT, count + 1);
    if (raised >= this.newestWith.length) this.newestWith = grown(this.newestWith);
    const neighbour = this.newestWith[raised] || this.newestWith[count];
    this.leaveGroup(entry, count);
    if (neighbour !== entry) this.list.moveAfter(entry, neighbour);
    this.directory.setCounter(entry, raised);
    this.newestWith[raised] = entry;
  }

  admit(entry: number, weight: number): void {
    const { directory, list } = this;
    while (!directory.fits(weight)) this.evict();
    directory.insert(entry, weight);
    list.insertAfter(entry, this.newestWith[0]);
    this.newestWith[0] = entry;
  }

  remove(entry: number): void {
    this.leaveGroup(entry, this.directory.counter(entry));
    this.list.remove(entry);
  }

  protected evict(): void {
    const victim = this.list.oldest;
    this.remove(victim);
    this.directory.evict(victim);
  }

  private leaveGroup(entry: number, count: number): void {
    if (this.newestWith[count] !== entry) return;
    const older = this.list.olderThan(entry);
    this.newestWith[count] =
      older !== Entry.None && this.directory.counter(older) === count ? older : Entry.None;
  }
}

export const lfu: EvictionDeclaration = {
  name: 'lfu',
  title: 'LFU',
  description: 'Evicts the least often used since it came in; of those, the least recently used.',
  options: options({}),
  create: (_, { directory }) => new Lfu(directory),
};
