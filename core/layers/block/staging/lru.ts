import type { StagingPolicy } from './policy';

export const lru: StagingPolicy = {
  name: 'lru',
  description: 'has each write that finds the cache full evict the block written longest ago.',
  create: (buffer) => ({ writeBacksWanted: () => (buffer.isFlushing ? 1 : buffer.stalled) }),
};
