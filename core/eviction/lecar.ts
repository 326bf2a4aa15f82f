// LeCaR: Vietri et al., HotStorage 2018, in libCacheSim's variant: each history holds half the cache, a victim that both
// experts chose is not remembered, and for objects of varying size the discount follows the cache's bytes.
import { grown } from '../engine/arrays';
import type { Random } from '../engine/random';
import { number } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import { EntryList } from './entry-list';
import { Lfu } from './lfu';
import type { EvictionDeclaration, PolicyContext } from './policy';
import { SecondLinks } from './second-links';

const keys = {
  learningRate: defaulted(
    number({ min: 0, max: 10 }),
    '0.45',
    'How far one regretted eviction moves the odds.',
  ),
};

/** What is left of a regret after as many lookups as the cache's size. */
const DISCOUNT = 0.005;
/** Neither weight falls below 10^-10, so that it can recover. */
const MAX_LOG_ODDS = Math.log(1e10);

class LeCaR extends Lfu {
  private readonly recencyLinks = new SecondLinks();
  private readonly byRecency = new EntryList(this.directory, 0, this.recencyLinks);
  private readonly lruHistory = new EntryList(this.directory, 1);
  private readonly lfuHistory = new EntryList(this.directory, 2);
  private readonly random: Random;
  /** By entry, for ghosts. */
  private evictedAt = new Float64Array(256);
  private now = 0;
  /** The logarithm of LRU's weight over LFU's. The paper's update multiplies a weight, and so adds to this. */
  private logOdds = 0;
  private lruChance = 0.5;

  constructor(
    { directory, random }: PolicyContext,
    private readonly learningRate: number,
  ) {
    super(directory);
    this.random = random;
  }

  override hit(entry: number): void {
    this.now++;
    super.hit(entry);
    this.byRecency.refresh(entry);
  }

  override admit(entry: number, weight: number): void {
    this.now++;
    if (this.directory.isGhost(entry)) this.regret(entry);
    super.admit(entry, weight);
    this.recencyLinks.cover(this.directory);
    this.byRecency.push(entry);
  }

  bypass(): void {
    this.now++;
  }

  override remove(entry: number): void {
    super.remove(entry);
    this.byRecency.remove(entry);
  }

  protected override evict(): void {
    const { directory, byRecency, list: byFrequency } = this;
    if (byRecency.oldest === byFrequency.oldest) return super.evict();
    const followsLru = this.random.fraction() < this.lruChance;
    const victim = (followsLru ? byRecency : byFrequency).oldest;
    const history = followsLru ? this.lruHistory : this.lfuHistory;
    this.remove(victim);
    directory.evictToGhost(victim);
    if (victim >= this.evictedAt.length) this.evictedAt = grown(this.evictedAt, victim);
    this.evictedAt[victim] = this.now;
    history.push(victim);
    while (2 * history.weight > directory.capacity) directory.forget(history.shift());
  }

  /** The expert that evicted this entry loses weight: the more, the sooner it came back. */
  private regret(ghost: number): void {
    const wasLru = this.lruHistory.holds(ghost);
    (wasLru ? this.lruHistory : this.lfuHistory).remove(ghost);
    const age = (this.now - this.evictedAt[ghost]) / this.directory.capacity;
    const loss = this.learningRate * Math.exp(Math.log(DISCOUNT) * age);
    this.logOdds = Math.max(-MAX_LOG_ODDS, Math.min(MAX_LOG_ODDS, this.logOdds + (wasLru ? -loss : loss)));
    this.lruChance = Math.ceil(100 / (1 + Math.exp(-this.logOdds))) / 100;
  }
}

export const lecar: EvictionDeclaration<Options<typeof keys>> = {
  name: 'lecar',
  title: 'LeCaR',
  description:
    'Evicts as LRU or as LFU would, by chance, and learns the odds from the victims that come back.',
  options: options(keys),
  create: ({ learningRate }, context) => new LeCaR(context, learningRate),
};
