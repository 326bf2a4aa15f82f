// S3-FIFO: Yang et al., SOSP 2023, in the variant of its authors' libCacheSim 0.3.
import { count, share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import type { Directory } from './directory';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { Queues } from './queues';

const MAX_COUNT = 3;

const keys = {
  small: defaulted(share(), '10%', "The small queue's share of the cache."),
  ghost: defaulted(share({ max: 10 }), '90%', 'How much is remembered of what left it.'),
  threshold: defaulted(count({ max: MAX_COUNT }), '2', 'The hits that earn a place in the main queue.'),
};

class S3Fifo extends Queues implements EvictionPolicy {
  private readonly small = this.newQueue();
  private readonly main = this.newQueue();
  private readonly ghosts = this.newQueue();
  private readonly smallShare: number;
  private readonly ghostShare: number;
  private readonly threshold: number;

  constructor(directory: Directory, { small, ghost, threshold }: Options<typeof keys>) {
    super(directory);
    this.smallShare = directory.part(small);
    this.ghostShare = directory.part(ghost);
    this.threshold = threshold;
  }

  hit(entry: number): void {
    const hits = this.directory.counter(entry);
    if (hits < MAX_COUNT) this.directory.setCounter(entry, hits + 1);
  }

  admit(entry: number, weight: number): void {
    const { directory, small, main } = this;
    const wasGhost = directory.isGhost(entry);
    if (wasGhost) this.ghosts.remove(entry);
    while (!directory.fits(weight)) {
      if (main.weight > directory.capacity - this.smallShare || small.isEmpty) this.evictFromMain();
      else this.evictFromSmall();
    }
    // While the cache first fills, the small queue takes no more than its share.
    const isFilling = directory.evictions === 0 && small.weight >= this.smallShare;
    directory.insert(entry, weight);
    (wasGhost || isFilling ? main : small).push(entry);
  }

  private evictFromSmall(): void {
    const { directory, small } = this;
    while (!small.isEmpty) {
      if (directory.counter(small.oldest) < this.threshold)
        return this.evictToGhosts(small, this.ghosts, this.ghostShare);
      directory.setCounter(small.oldest, 0);
      this.main.push(small.shift());
    }
  }

  private evictFromMain(): void {
    const { directory, main } = this;
    for (let hits; (hits = directory.counter(main.oldest)) > 0; main.refresh(main.oldest)) {
      directory.setCounter(main.oldest, hits - 1);
    }
    directory.evict(main.shift());
  }
}

export const s3Fifo: EvictionDeclaration<Options<typeof keys>> = {
  name: 's3-fifo',
  title: 'S3-FIFO',
  description:
    'A small FIFO weeds out what is used once; the rest goes round a main FIFO for as long as it is used.',
  options: options(keys),
  create: (settings, { directory }) => new S3Fifo(directory, settings),
};
