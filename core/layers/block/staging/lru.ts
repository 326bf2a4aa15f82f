import type { StagingPolicy } from './policy';

export const lru: StagingPolicy = {
  name: 'lru',
  title: 'LRU',
  description: 'has each write that finds the cache full evict the block used longest ago.',
  create: () => (buffer) => ({
    countsReads: true,
    writeBacksWanted: () => (buffer.isFlushing ? 1 : buffer.stalled),
  }),
};
