// PMBD (Chen et al., MSST 2014) with its syncer thread. The defaults are those of its source code, but for `syncers`.
import { type Simulation, Timer } from '../../../engine/simulation';
import { count, share, time } from '../../../schema/fields';
import { defaulted, type Options } from '../../../schema/structures';
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';
import type { StagingPolicy } from './policy';

export const pmbd70Keys = {
  highWater: defaulted(share(), '70%', "The dirty share of a sub-buffer at which PMBD-70's syncer starts."),
  lowWater: defaulted(share(), '10%', 'Where it stops.'),
  idle: defaulted(time({ min: 1e-6 }), '2ms', 'It also starts after this long with no write.'),
  batch: defaulted(
    count(),
    '1024',
    'How many blocks it writes at a time. A write that finds no room waits for them all.',
  ),
  syncers: defaulted(
    count({ max: 1024 }),
    '1',
    "How many such threads the sub-buffers share. Xu 2024, §5, speaks of one; PMBD's source has one for each.",
  ),
};
type Pmbd70Options = Options<typeof pmbd70Keys>;

/** The threads that write batches back. A sub-buffer that holds up a write is served first, and the rest in turn. */
class Syncers {
  private readonly waiting: Pmbd70[] = [];

  constructor(private idle: number) {}

  enlist(policy: Pmbd70): void {
    if (!this.waiting.includes(policy)) this.waiting.push(policy);
  }

  release(): void {
    this.idle++;
  }

  assign(): void {
    const { waiting } = this;
    while (this.idle > 0 && waiting.length > 0) {
      const at = Math.max(0, waiting.findIndex(holdsUpWrite));
      const next = waiting[at];
      waiting.copyWithin(at, at + 1).pop();
      if (!next.wantsSyncer()) continue;
      this.idle--;
      next.beginBatch();
    }
  }
}

const holdsUpWrite = ({ buffer }: Pmbd70): boolean => buffer.isFull && buffer.stalled > 0;

class Pmbd70 implements BufferPolicy {
  isClosed = false;
  /** Whether it is on its way down to the low watermark. */
  private isSyncing = false;
  private isInBatch = false;
  /** The count of write-backs at which the current batch ends. */
  private batchEnd = 0;
  private isWatching = false;
  private readonly timer: Timer;

  constructor(
    readonly buffer: BufferState,
    private readonly syncers: Syncers,
    private readonly options: Pmbd70Options,
    private readonly simulation: Simulation,
  ) {
    this.timer = new Timer(simulation, () => this.checkIdle());
  }

  writeBacksWanted(): number {
    const { buffer, syncers } = this;
    if (this.isInBatch && (buffer.writeBacks >= this.batchEnd || buffer.dirty === 0)) {
      this.isInBatch = this.isClosed = false;
      syncers.release();
    }
    if (!this.isInBatch) {
      if (this.wantsSyncer()) syncers.enlist(this);
      else if (!this.isWatching && this.isAboveLowWater) this.watch(this.options.idle);
      syncers.assign();
    }
    this.isClosed ||= this.isInBatch && holdsUpWrite(this);
    return this.isInBatch || buffer.isFlushing ? 1 : 0;
  }

  wantsSyncer(): boolean {
    const { dirty, slotCount } = this.buffer;
    this.isSyncing = this.isAboveLowWater && (this.isSyncing || dirty >= this.options.highWater * slotCount);
    return this.isSyncing || (dirty > 0 && holdsUpWrite(this));
  }

  beginBatch(): void {
    const { buffer } = this;
    this.isInBatch = true;
    this.batchEnd = buffer.writeBacks + Math.min(buffer.dirty, this.options.batch);
    buffer.settle();
  }

  private get isAboveLowWater(): boolean {
    return this.buffer.dirty > this.options.lowWater * this.buffer.slotCount;
  }

  private watch(delayNs: number): void {
    this.isWatching = true;
    this.timer.start(delayNs);
  }

  private checkIdle(): void {
    const leftNs = this.buffer.lastWriteNs + this.options.idle - this.simulation.nowNs;
    if (leftNs >= 1) return this.watch(leftNs);
    this.isWatching = false;
    this.isSyncing = true;
    this.buffer.settle();
  }
}

export const pmbd70: StagingPolicy<Pmbd70Options> = {
  name: 'pmbd-70',
  title: 'PMBD-70',
  description: 'has a thread write batches back from each sub-buffer that is 70% full.',
  hasSubBuffers: true,
  create(options, simulation) {
    const syncers = new Syncers(options.syncers);
    return (buffer) => new Pmbd70(buffer, syncers, options, simulation);
  },
};
