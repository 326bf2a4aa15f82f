// The eviction half of dm-cache's stochastic multiqueue policy (Linux's drivers/md/dm-cache-policy-smq.c); hotspot.ts is the
// other half. A policy has no clock here, so every hit counts, where Linux counts one a minute for each block.
import { options } from '../schema/structures';
import type { Directory } from './directory';
import { LEVELS, MultiQueue } from './multi-queue';
import type { EvictionDeclaration, EvictionPolicy } from './policy';

class Smq implements EvictionPolicy {
  /** The clean and the dirty, by tag. */
  private readonly queues: MultiQueue[];

  constructor(private readonly directory: Directory) {
    this.queues = [new MultiQueue(directory, 0), new MultiQueue(directory, 1)];
  }

  hit(entry: number): void {
    this.queues[this.directory.tag(entry)].raise(entry, 1);
  }

  admit(entry: number, weight: number): void {
    const { directory, queues } = this;
    while (!directory.fits(weight)) directory.evict(queues[queues[0].count > 0 ? 0 : 1].shift());
    directory.insert(entry, weight);
    queues[0].push(entry, LEVELS - 1);
  }

  remove(entry: number): void {
    this.queues[this.directory.tag(entry)].remove(entry);
  }

  dirtyChanged(entry: number, isDirty: boolean): void {
    this.remove(entry);
    this.queues[isDirty ? 1 : 0].push(entry, this.directory.counter(entry));
  }
}

export const smq: EvictionDeclaration = {
  name: 'smq',
  title: 'SMQ',
  description:
    "dm-cache's 64 levels: new data enters at the top, a hit climbs one, and clean data leaves first, from the bottom.",
  options: options({}),
  create: (_, { directory }) => new Smq(directory),
};
