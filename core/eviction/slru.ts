// Segmented LRU: Karedla, Love and Wherry, IEEE Computer 1994, with any number of segments. The default is libCacheSim's
// four, the S4LRU of Huang et al., SOSP 2013. As there, a new entry takes the lowest segment that has room, and an object
// larger than the lowest segment is refused. A cache too small for its segments has fewer, where libCacheSim's holds nothing.
import { sum } from '../engine/statistics';
import { count, type Field, field, parseWith, Rejection, share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import type { Directory } from './directory';
import type { EntryList } from './entry-list';
import type { EvictionDeclaration, EvictionPolicy } from './policy';
import { Queues } from './queues';

/** As many as there are tags. */
const MAX_SEGMENTS = 16;

const segmentsField: Field<number | number[]> = field('a number, or a list of shares', (input) => {
  if (!Array.isArray(input)) return parseWith(count({ max: MAX_SEGMENTS }), input);
  const shares = input.map((each, index) => parseWith(share(), each, index));
  if (shares.length > MAX_SEGMENTS) throw new Rejection(`must have at most ${MAX_SEGMENTS} shares`);
  if (shares.includes(0) || Math.abs(sum(shares) - 1) > 1e-9)
    throw new Rejection('must be shares above zero that add up to 100%, such as `[20%, 80%]`');
  return shares;
});

const keys = {
  segments: defaulted(
    segmentsField,
    '4',
    'How many equal segments there are, or the share of each from the lowest up. `[20%, 80%]` is the classic probation and protected pair.',
  ),
};

/** The weight that each segment holds, from the lowest up. */
function limitsOf(segments: number | number[], capacity: number): number[] {
  if (Array.isArray(segments)) return segments.map((each) => Math.max(1, Math.floor(each * capacity + 1e-9)));
  const length = Math.max(1, Math.min(segments, capacity));
  return Array.from({ length }, () => Math.floor(capacity / length));
}

class Slru extends Queues implements EvictionPolicy {
  /** From the lowest up, so an entry's tag is its level. */
  private readonly segments: EntryList[];

  constructor(
    directory: Directory,
    private readonly limits: number[],
  ) {
    super(directory);
    this.segments = limits.map(() => this.newQueue());
  }

  hit(entry: number): void {
    const { directory, segments, limits } = this;
    let level = directory.tag(entry);
    if (level === segments.length - 1) return segments[level].refresh(entry);
    segments[level].remove(entry);
    segments[++level].push(entry);
    // What no longer fits drops a level, and from the lowest out of the cache.
    for (; level >= 0 && segments[level].weight > limits[level]; level--) {
      while (segments[level].weight > limits[level]) {
        if (level > 0) segments[level - 1].push(segments[level].shift());
        else directory.evict(segments[0].shift());
      }
    }
  }

  admit(entry: number, weight: number): void {
    const { directory, segments, limits } = this;
    for (let level = 0; !directory.fits(weight);) {
      if (segments[level].isEmpty) level++;
      else directory.evict(segments[level].shift());
    }
    directory.insert(entry, weight);
    let level = 0;
    while (level < segments.length && segments[level].weight + weight > limits[level]) level++;
    segments[level < segments.length ? level : 0].push(entry);
  }
}

export const slru: EvictionDeclaration<Options<typeof keys>> = {
  name: 'slru',
  title: 'SLRU',
  description:
    'LRU in segments. Each hit lifts an entry by one, and victims come from the lowest. An object larger than that segment is never admitted.',
  options: options(keys),
  largestWeight: ({ segments }, capacity) => Math.min(capacity, limitsOf(segments, capacity)[0]),
  create: ({ segments }, { directory }) => new Slru(directory, limitsOf(segments, directory.capacity)),
};
