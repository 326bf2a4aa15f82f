import type { DeviceOptions } from '../../../devices/device';
import {
  type Condition,
  type MeterTable,
  reportedOnly,
  seriesMeter,
  totalMeter,
} from '../../../schema/meters';
import { tracesOf } from '../../../workloads/spec';
import type { LayerInRun } from '../../shared/declaration';
import { evictionMeters, hitMeters, modelMeters, whenTimed } from '../../shared/meters';
import { limitsDirtyData } from './cleaning/options';
import type { CacheOptions } from './options';

type CacheInRun = LayerInRun<CacheOptions>;

const withTtls: Condition<CacheInRun> = {
  words: 'for a trace of objects that have a time to live',
  holds: (run) => run.asObjects && run.mode !== 'crash' && tracesOf(run).some(({ hasTtls }) => hasTtls),
};

const withCleaning: Condition<CacheInRun> = {
  words: 'by a write-back cache that has `dirtyBackground`, `dirtyLimit` or `cleanAfterIdle`',
  holds: ({ options, mode }) => limitsDirtyData(options, mode !== 'hits'),
};

const withBlocksAnd = (key: 'sequentialCutoff' | 'prefetch'): Condition<CacheInRun> => ({
  words: `by a cache of blocks that has \`${key}\``,
  holds: ({ options, asObjects }) => options[key] > 0 && !asObjects,
});

const withMetadata: Condition<CacheInRun> = {
  words: 'by a write-back cache on a persistent device that has `metadata: true`',
  holds: ({ options: { write, device, metadata }, mode }) =>
    write === 'back' &&
    (device?.options as DeviceOptions | undefined)?.persistent === true &&
    (metadata ?? mode === 'crash'),
};

export const cacheMeters: MeterTable<CacheInRun> = {
  ...hitMeters,
  ...evictionMeters,
  ...reportedOnly(withTtls, {
    expirations: totalMeter('number', 'Expirations', 'Objects that outlived their time to live.'),
  }),
  ...reportedOnly(withCleaning, {
    dirtyShare: seriesMeter('share', 'Dirty share', 'The share of the cache that waits to be cleaned.'),
  }),
  ...reportedOnly(withBlocksAnd('sequentialCutoff'), {
    bypassedBytes: totalMeter(
      'bytes',
      'Bypassed bytes',
      'The bytes of sequential requests that went past the cache.',
    ),
  }),
  ...reportedOnly(withBlocksAnd('prefetch'), {
    prefetchedBytes: totalMeter('bytes', 'Prefetched bytes', 'What was read ahead of the requests.'),
  }),
  ...reportedOnly<CacheInRun>(whenTimed, {
    promotedBytes: totalMeter('bytes', 'Promoted bytes', 'What was read from below to fill the cache.'),
    offloadedHits: totalMeter('number', 'Offloaded hits', 'Hits that the level below served.'),
    loadAdmit: seriesMeter(
      'share',
      'Share of hits kept on the cache',
      "NHC's `load_admit`: the share of clean read hits that the cache serves itself.",
    ),
    dataAdmit: seriesMeter(
      'share',
      'Admission of read misses',
      "NHC's `data_admit`: 100% while read misses enter the cache, and 0 while they do not.",
    ),
    restarts: totalMeter(
      'number',
      'Restarts of tuning',
      "The balancer's returns to classic caching, or to training.",
    ),
    ...modelMeters,
    ...reportedOnly(withMetadata, {
      metadataCommits: totalMeter(
        'number',
        'Metadata commits',
        'How often it recorded which frames are dirty.',
      ),
      metadataWrites: totalMeter('number', 'Metadata writes', 'The writes that those commits took.'),
    }),
  }),
};
