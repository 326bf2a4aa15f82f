// PMBD (Chen et al., MSST 2014) with its syncer thread. The defaults are those of its source code.
import { type Simulation, Timer } from '../../../engine/simulation';
import { count, share, time } from '../../../schema/fields';
import { defaulted, type Options } from '../../../schema/structures';
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';
import type { StagingPolicy } from './policy';

export const pmbd70Keys = {
  highWater: defaulted(share(), '70%', "The dirty share at which PMBD-70's syncer starts."),
  lowWater: defaulted(share(), '10%', 'Where it stops.'),
  idle: defaulted(time({ min: 1e-6 }), '2ms', 'It also starts after this long with no write.'),
  batch: defaulted(
    count(),
    '1024',
    'How many blocks it writes at a time. A write that finds no room waits for them all.',
  ),
};
type Pmbd70Options = Options<typeof pmbd70Keys>;

class Pmbd70 implements BufferPolicy {
  isClosed = false;
  private isSyncing = false;
  /** The count of write-backs at which the current batch ends. */
  private batchEnd = 0;
  private isWatching = false;
  private readonly timer: Timer;

  constructor(
    private readonly buffer: BufferState,
    private readonly options: Pmbd70Options,
    private readonly simulation: Simulation,
  ) {
    this.timer = new Timer(simulation, () => this.checkIdle());
  }

  writeBacksWanted(): number {
    const { dirty, slotCount, writeBacks, isFull, stalled, isFlushing } = this.buffer;
    const isNeeded = isFull && stalled > 0;
    if (writeBacks >= this.batchEnd || dirty === 0) {
      this.isClosed = false;
      this.isSyncing =
        this.isAboveLowWater && (this.isSyncing || dirty >= this.options.highWater * slotCount);
      this.batchEnd = this.isSyncing || isNeeded ? writeBacks + Math.min(dirty, this.options.batch) : 0;
    }
    const isInBatch = writeBacks < this.batchEnd;
    this.isClosed ||= isInBatch && isNeeded;
    if (!isInBatch && !this.isWatching && this.isAboveLowWater) this.watch(this.options.idle);
    return isInBatch || isFlushing ? 1 : 0;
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
  description: 'has one thread write batches back from 70% full.',
  create: (buffer, options, simulation) => new Pmbd70(buffer, options, simulation),
};
