// Open CAS's `nhit` promotion policy (OCF's src/promotion/nhit, with the defaults of inc/promotion/nhit.h). It judges each
// block alone, where Open CAS admits a request's lines together, and all of them if any is cached.
import { count, share } from '../schema/fields';
import { defaulted, keyOrOptions, type Options } from '../schema/structures';
import { Directory } from './directory';
import { EntryList } from './entry-list';
import type { AdmissionDeclaration, AdmissionFilter, FilteredCache } from './filter';

const keys = {
  count: defaulted(count({ max: 1000 }), '3', 'It is admitted when it is asked for this many times.'),
  above: defaulted(share(), '80%', 'Until the cache is this full, everything is admitted.'),
};

/** It counts the latest keys to have been turned away, as many as would fill the cache this many times. */
const REMEMBERED_CACHES = 2;

class Nhit implements AdmissionFilter {
  /** An entry's counter is its misses. */
  private readonly seen: Directory;
  private readonly order: EntryList;

  constructor(
    private readonly options: Options<typeof keys>,
    private readonly cache: FilteredCache,
  ) {
    this.seen = new Directory(REMEMBERED_CACHES * cache.directory.capacity);
    this.order = new EntryList(this.seen);
  }

  admits(keyHash: number, sizeBytes: number): boolean {
    const { seen, order, options, cache } = this;
    if (cache.directory.usedWeight < options.above * cache.directory.capacity) return true;
    const entry = seen.entryFor(keyHash, 0, 0);
    if (!seen.isResident(entry)) {
      const weight = cache.weighsBytes ? Math.max(1, sizeBytes) : 1;
      while (!seen.fits(weight)) seen.evict(order.shift());
      seen.insert(entry, weight);
      order.push(entry);
    }
    const misses = (seen.counter(entry) + 1) % options.count;
    seen.setCounter(entry, misses);
    return misses === 0;
  }
}

export const nhit: AdmissionDeclaration<Options<typeof keys>> = {
  name: 'nhit',
  title: 'Nth hit',
  description: 'Promotion on the nth hit, as in Open CAS: exact counts of the latest keys to miss.',
  options: keyOrOptions('count', keys),
  create: (options, _, cache) => new Nhit(options, cache),
};
