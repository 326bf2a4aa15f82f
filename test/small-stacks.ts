// A small instance of each layer, and of the devices that are built of parts.
const DRAM = 'device: dram-ddr4';
const PM = 'device: optane-pm';
/** None has a write hole. */
export const ARRAYS = [
  '{ raid: 10, count: 4, failed: 1, chunk: 4KiB, of: { preset: flash-970pro, network: { roundTrip: 10us } } }',
  '{ raid: 5, count: 4, chunk: 4KiB, of: optane-905p }',
  '{ raid: 6, count: 5, failed: 2, chunk: 8KiB, of: flash-970pro, journal: optane-pm }',
];
export const CLOUD = ['ebs-gp3', '{ preset: ebs-gp2, capacity: 10GiB }', 's3-standard'];

/** Small enough for a short run to fill. */
export const LAYERS = [
  `cache: { ${DRAM}, size: 16KiB }`,
  `cache: { ${PM}, size: 24KiB, block: 8KiB, eviction: arc }`,
  `cache: { device: flash-970pro, size: 16KiB, write: through }`,
  'cache: { device: ebs-io2, size: 16KiB }',
  'cache: { device: ec2-nvme, size: 16KiB }',
  `cache: { preset: open-cas, write: back, device: flash-970pro, size: 24KiB, sequentialCutoff: 8KiB, cleanAfterIdle: 20us, cleanAge: 0s }`,
  `cache: { preset: bcache, write: back, ${DRAM}, size: 40KiB, cleanWithin: 100us, prefetch: 8KiB, prefetchAfter: 0B }`,
  `cache: { preset: dm-cache, write: back, ${PM}, size: 24KiB, block: 8KiB, admission: { nhit: 2 }, dirtyBackground: 30% }`,
  `cache: { device: ${ARRAYS[2]}, size: 24KiB, write: back }`,
  `tiering: { device: ${ARRAYS[1]}, size: 32KiB, segment: 8KiB, interval: 20us }`,
  'host',
  'network: { roundTrip: 20us, spread: 200%, bandwidth: 1GB/s }',
  `split: { ${PM}, share: 50%, stripe: 8KiB }`,
  ...['hotness', 'colloid', 'most'].map(
    (policy) => `tiering: { ${PM}, size: 32KiB, segment: 8KiB, interval: 20us, policy: ${policy} }`,
  ),
  'nyx',
  `page-cache: { ${DRAM}, size: 32KiB }`,
  'ext4',
  'dax',
  'nova',
  `dm-writecache: { ${PM}, size: 32KiB }`,
  `spfs: { ${PM}, size: 32KiB, promoteAfter: 2 }`,
  `p2cache: { ${PM}, size: 64KiB }`,
  `first-responder: { ${PM}, size: 64KiB }`,
  `nvpc: { ${DRAM}, size: 32KiB, nvm: optane-pm, nvmSize: 64KiB }`,
  'pmem',
  'btt: { lanes: 2 }',
  `caiti: { ${DRAM}, size: 8KiB }`,
  `caiti: { ${DRAM}, size: 8KiB, eagerEviction: false, bypass: false }`,
  ...['pmbd', 'pmbd-70', 'lru', 'co-active'].map(
    (policy) => `staging: { ${DRAM}, size: 16KiB, policy: ${policy} }`,
  ),
];

const SMALL_TREE = 'memtable: 4KiB, table: 4KiB, level1: 8KiB, compactAt: 2, blockCache: 8KiB';

/** They take keys, so they go on top. */
export const STORES = [
  'wisckey: { memtable: 4KiB, table: 4KiB, logBuffer: 8KiB }',
  `lsm: { ${SMALL_TREE}, compactionThreads: 2 }`,
  `lsm: { ${SMALL_TREE}, preset: leveldb, loaded: false }`,
];
