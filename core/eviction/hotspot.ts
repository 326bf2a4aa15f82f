// The promotion half of dm-cache's smq policy (Linux's drivers/md/dm-cache-policy-smq.c). It ranks regions of the data by
// their misses. The fewer misses fall in its top ranks, the less it trusts them, and the higher a region must be for promotion.
import { options } from '../schema/structures';
import { Directory, EntryCell } from './directory';
import type { AdmissionDeclaration, AdmissionFilter, FilteredCache } from './filter';
import { LEVELS, MultiQueue } from './multi-queue';

/** A region is 16 blocks. */
const REGION_SHIFT = 4;
const BLOCKS_FOR_EACH_REGION = 4;
const LEAST_REGIONS = 1024;
/** The top levels are thin: together they hold one level's share. */
const THIN_LEVELS = 8;
const TOP_RANKS = (3 * LEVELS) / 4;
/** Assumed. Linux judges by the misses of up to a second, and a filter has no clock. */
const MISSES_FOR_EACH_JUDGEMENT = 1024;

/** By the least share of misses in the top ranks: the level for promotion, and how far a miss climbs. */
const STANDINGS = [
  { least: 1 / 8, promoteLevel: 0, steps: 1 },
  { least: 1 / 16, promoteLevel: LEVELS / 2, steps: 2 },
  { least: 0, promoteLevel: (3 * LEVELS) / 4, steps: 4 },
];

function shareUnder(level: number): number {
  const thick = LEVELS - THIN_LEVELS;
  if (level <= thick) return (level / thick) * (1 - 1 / LEVELS);
  return 1 - (LEVELS - level) / THIN_LEVELS / LEVELS;
}

class Hotspot implements AdmissionFilter {
  private readonly regions = new Directory(Infinity);
  private readonly queue = new MultiQueue(this.regions, 0, shareUnder);
  private standing = STANDINGS[STANDINGS.length - 1];
  private misses = 0;
  private topMisses = 0;

  constructor(private readonly cache: FilteredCache) {}

  admits(keyHash: number, sizeBytes: number, entry: number): boolean {
    const { regions, queue } = this;
    const region = this.cache.asObjects ? regions.entryFor(keyHash, 0, 0) : this.regionOf(entry);
    if (regions.isResident(region)) {
      if (regions.counter(region) >= TOP_RANKS) this.topMisses++;
      queue.raise(region, this.standing.steps);
    } else {
      const keys = this.cache.directory.capacity / (this.cache.weighsBytes ? Math.max(1, sizeBytes) : 1);
      if (queue.count >= Math.max(LEAST_REGIONS, keys / BLOCKS_FOR_EACH_REGION)) regions.evict(queue.shift());
      regions.insert(region, 1);
      queue.push(region, 0);
    }
    if (++this.misses === MISSES_FOR_EACH_JUDGEMENT) this.judge();
    return regions.counter(region) >= this.standing.promoteLevel;
  }

  private regionOf(entry: number): number {
    const { directory } = this.cache;
    return this.regions.entryFor(
      directory.get(entry, EntryCell.KeyLow) >>> REGION_SHIFT,
      directory.get(entry, EntryCell.KeyHigh),
      directory.get(entry, EntryCell.File),
    );
  }

  private judge(): void {
    let place = 0;
    while (this.topMisses < STANDINGS[place].least * this.misses) place++;
    this.standing = STANDINGS[place];
    this.misses = this.topMisses = 0;
  }
}

export const hotspot: AdmissionDeclaration = {
  name: 'hotspot',
  description:
    "dm-cache's promotion: all misses while they cluster in a few regions of 16 blocks, and else only those in the busiest regions.",
  options: options({}),
  readsKeys: true,
  create: (_, __, cache) => new Hotspot(cache),
};
