import { Op } from '../../../engine/request';
import type { EvictionListener } from '../../../eviction/directory';
import { StackDistances } from '../../../eviction/stack-distances';
import type { UntimedContext } from '../../shared/declaration';
import { HitCounts, reportHits } from '../../shared/hit-counts';
import { KeyedLayer } from '../../shared/keyed-layer';
import { limitsDirtyData } from './cleaning/options';
import { capacityOf, weighsBytes } from './contents';
import type { CacheOptions } from './options';

/** The requests turned out not to suit one pass, so each cache must be simulated by itself. */
export class NotOnePass extends Error {}

/** Whether a smaller cache with these options always holds a part of what a larger one does. */
export function isPlainLru(options: CacheOptions): boolean {
  const { eviction, admission, write, sample, balance, sequentialCutoff, prefetch } = options;
  return (
    eviction.kind === 'lru' &&
    admission === undefined &&
    write !== 'around' &&
    sample === 1 &&
    balance === 'classic' &&
    sequentialCutoff === 0 &&
    prefetch === 0 &&
    !limitsDirtyData(options, false)
  );
}

/**
 * LRU caches that differ only in size, in one pass: a lookup hits in every cache larger than its stack
 * distance. An entry's counter is one more than the smallest cache in which it is dirty, or 0.
 */
export class LruSweep extends KeyedLayer implements EvictionListener {
  private readonly stack: StackDistances;
  /** Rising. "Cache i" below is an index into these. */
  private readonly capacities: Float64Array;
  /** Lookups by the smallest cache that they hit in; the last are those that missed in all. */
  private readonly lookups: Float64Array;
  private readonly lookupBytes: Float64Array;
  /** How many more write-backs each cache has made than the one before. */
  private readonly writeBackSteps: Float64Array;
  private readonly writesBack: boolean;
  private hasNewWrites = false;

  /** Caches that are sized in bytes need every object to have the size `objectBytes`. */
  constructor(
    caches: { options: CacheOptions; context: UntimedContext }[],
    private readonly objectBytes: number,
  ) {
    const [{ options: first, context }] = caches;
    const { asObjects, denseHashes } = context.workload;
    super(asObjects ? null : first.block, denseHashes !== undefined);
    const sizes = caches.map(({ options }) =>
      Math.floor(capacityOf(options, context.workload) / (weighsBytes(options, asObjects) ? objectBytes : 1)),
    );
    if (sizes.includes(0)) throw new NotOnePass();
    if (!caches.some(({ options }) => weighsBytes(options, asObjects))) this.objectBytes = -1;
    this.capacities = Float64Array.from(new Set(sizes)).sort();
    this.stack = new StackDistances(Math.max(...sizes), denseHashes);
    this.stack.directory.listener = this;
    [this.lookups, this.lookupBytes, this.writeBackSteps] = [0, 1, 2].map(
      () => new Float64Array(this.capacities.length + 1),
    );
    this.writesBack = first.write === 'back';
    for (const [i, each] of caches.entries()) this.report(each.context, this.capacities.indexOf(sizes[i]));
  }

  evicted(entry: number): void {
    this.cleanBelow(entry, this.capacities.length);
  }

  protected visit(
    low: number,
    high: number,
    file: number,
    op: Op,
    usedBytes: number,
    wholeBytes: number,
  ): void {
    if (op === Op.Flush) return;
    if (op === Op.Delete || (this.objectBytes >= 0 && wholeBytes !== this.objectBytes))
      throw new NotOnePass();
    const { stack } = this;
    const entry = stack.directory.entryFor(low, high, file);
    const smallest = this.smallestHolding(stack.use(entry));
    this.lookups[smallest]++;
    this.lookupBytes[smallest] += usedBytes;
    this.cleanBelow(entry, smallest);
    if (op === Op.Write && this.writesBack) stack.directory.setCounter(entry, 1);
    this.hasNewWrites = this.writesBack;
  }

  private smallestHolding(distance: number): number {
    const { capacities } = this;
    if (distance < 0) return capacities.length;
    let low = 0;
    for (let length = capacities.length; length > 1; length -= length >> 1) {
      low += +(capacities[low + (length >> 1) - 1] <= distance) * (length >> 1);
    }
    return low;
  }

  /** The entry has left every cache before `cache`, so those in which it was dirty have written it back. */
  private cleanBelow(entry: number, cache: number): void {
    const { directory } = this.stack;
    const dirtyFrom = directory.counter(entry) - 1;
    if (dirtyFrom < 0 || dirtyFrom >= cache) return;
    this.writeBackSteps[dirtyFrom]++;
    this.writeBackSteps[cache]--;
    directory.setCounter(entry, cache + 1);
  }

  private report({ meters }: UntimedContext, cache: number): void {
    const total = (values: Float64Array, from: number, to?: number): number =>
      values.subarray(from, to).reduce((a, b) => a + b, 0);
    const counts = (): HitCounts =>
      Object.assign(new HitCounts(), {
        hits: total(this.lookups, 0, cache + 1),
        misses: total(this.lookups, cache + 1),
        hitBytes: total(this.lookupBytes, 0, cache + 1),
        missBytes: total(this.lookupBytes, cache + 1),
      });
    reportHits(meters, counts);
    const held = (): number => Math.min(this.capacities[cache], this.stack.directory.usedWeight);
    const evictions = (): number => counts().misses - held();
    const weight = Math.max(1, this.objectBytes);
    meters.reservoir(
      'contents',
      weight * this.capacities[cache],
      () => weight * held(),
      () => weight * evictions(),
      held,
    );
    meters.total('evictions', 'number', evictions);
    meters.total('writeBacks', 'number', () => {
      if (this.hasNewWrites)
        this.stack.forEach((entry, distance) => this.cleanBelow(entry, this.smallestHolding(distance)));
      this.hasNewWrites = false;
      return total(this.writeBackSteps, 0, cache + 1);
    });
  }
}
