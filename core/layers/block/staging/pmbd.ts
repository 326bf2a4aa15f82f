// PMBD (Chen et al., MSST 2014) as Xu 2024, §5, runs it: with no syncer, and a watermark of 100%.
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
  title: 'PMBD',
  description: 'has the write that finds its sub-buffer full empty it.',
  hasSubBuffers: true,
  create: () => (buffer) => new Pmbd(buffer),
};
