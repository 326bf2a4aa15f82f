// Co-Active, from the description of its port in Xu 2024, §5.
import { highBits } from '../../../engine/batch';
import { hashKey } from '../../../engine/key-table';
import { mix32 } from '../../../engine/random';
import type { Request } from '../../../engine/request';
import { blockOf } from '../../shared/driver/block-driver';
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';
import type { StagingPolicy } from './policy';

/** Xu 2024, §5.1, gives the Bloom filter two bytes for each slot. */
const BITS_PER_SLOT = 16;
const MAX_BITS = 2 ** 26;
const HASHES = 3;

class CoActive implements BufferPolicy {
  readonly keepsClean = true;
  /** The blocks written lately. It is emptied after as many writes as the cache has slots, which is assumed. */
  private readonly recent: Uint8Array;
  private writes = 0;

  constructor(private readonly buffer: BufferState) {
    this.recent = new Uint8Array(Math.min(MAX_BITS, buffer.slotCount * BITS_PER_SLOT) / 8);
  }

  writeBacksWanted(): number {
    const { isFlushing, stalled, passing } = this.buffer;
    return isFlushing ? 1 : Math.max(stalled, passing === 0 ? 1 : 0);
  }

  isHot(job: Request): boolean {
    const { recent } = this;
    if (++this.writes % this.buffer.slotCount === 0) recent.fill(0);
    let wasSeen = true;
    const block = blockOf(job);
    for (let i = 0, hash = hashKey(block | 0, highBits(block), job.file); i < HASHES; i++) {
      hash = mix32(hash + i);
      const byte = (hash >>> 3) % recent.length;
      wasSeen &&= (recent[byte] & (1 << (hash & 7))) !== 0;
      recent[byte] |= 1 << (hash & 7);
    }
    return wasSeen;
  }
}

export const coActive: StagingPolicy = {
  name: 'co-active',
  title: 'Co-Active',
  description: 'writes cold blocks back whenever the device is idle, and keeps them as clean.',
  create: () => (buffer) => new CoActive(buffer),
};
