// PMBD (Chen et al., MSST 2014) as Xu 2024, §5, runs it, with the whole cache as one buffer.
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';
import type { StagingPolicy } from './policy';

class Pmbd implements BufferPolicy {
  isClosed = false;

  constructor(private readonly buffer: BufferState) {}

  writeBacksWanted(): number {
    const { dirty, isFull, stalled, isFlushing } = this.buffer;
    this.isClosed = dirty > 0 && (this.isClosed || (isFull && stalled > 0));
    return this.isClosed || isFlushing ? 1 : 0;
  }
}

export const pmbd: StagingPolicy = {
  name: 'pmbd',
  description: 'has the write that finds the cache full empty it.',
  create: (buffer) => new Pmbd(buffer),
};
