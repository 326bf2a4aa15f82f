// 2Q: Johnson and Shasha, VLDB 1994, the full version.
import { share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import type { Directory } from './directory';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { Queues } from './queues';

const keys = {
  entry: defaulted(share(), '25%', "The entry queue's share of the cache."),
  ghost: defaulted(share({ max: 10 }), '50%', 'How much is remembered of what left it.'),
};

class TwoQueue extends Queues implements EvictionPolicy {
  private readonly a1In = this.newQueue();
  private readonly a1Out = this.newQueue();
  private readonly am = this.newQueue();
  private readonly kIn: number;
  private readonly kOut: number;

  constructor(directory: Directory, { entry, ghost }: Options<typeof keys>) {
    super(directory);
    this.kIn = directory.part(entry);
    this.kOut = directory.part(ghost);
  }

  hit(entry: number): void {
    if (this.am.holds(entry)) this.am.refresh(entry);
  }

  admit(entry: number, weight: number): void {
    const { directory, a1In, a1Out, am } = this;
    const wasGhost = directory.isGhost(entry);
    if (wasGhost) a1Out.remove(entry);
    while (!directory.fits(weight)) {
      if (a1In.weight > this.kIn || am.isEmpty) this.evictToGhosts(a1In, a1Out, this.kOut);
      else directory.evict(am.shift());
    }
    directory.insert(entry, weight);
    (wasGhost ? am : a1In).push(entry);
  }
}

export const twoQueue: EvictionDeclaration<Options<typeof keys>> = {
  name: '2q',
  title: '2Q',
  description: 'New data passes through a FIFO. Only what returns soon after leaving it enters the main LRU.',
  options: options(keys),
  create: (settings, { directory }) => new TwoQueue(directory, settings),
};
