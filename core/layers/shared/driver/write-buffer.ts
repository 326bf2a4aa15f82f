// A DRAM cache for writes in a block driver: the mechanism of Caiti (Xu 2024, §4) and of the staging caches it is compared with.
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import { NS_PER_SECOND } from '../../../engine/simulation';
import { sum } from '../../../engine/statistics';
import type { Options } from '../../../schema/structures';
import type { AttachedDevice, LayerContext } from '../declaration';
import { Lookups } from '../hit-counts';
import { BlockDriver, blockOf } from './block-driver';
import { type bufferKeys, slotCountOf } from './buffer-options';
import type { BufferPolicy, BufferState } from './buffer-policy';
import { SubBuffer, type WholeBuffer } from './sub-buffer';
import { WriteOutcomes } from './write-outcomes';

/** How the slots are divided. Addresses go to the sub-buffers in turn, so many neighbouring blocks to each. */
export interface Division {
  count: number;
  strideBlocks: number;
}

export interface BufferDesign {
  /** Called for each sub-buffer. */
  createPolicy(buffer: BufferState): BufferPolicy;
  /** What a write spends once its data is in a slot. */
  enqueueNs: number;
  /** One buffer if left out. */
  division?: Division;
}

/** Sends each block to its sub-buffer, and flushes those one after another. */
export class WriteBuffer extends BlockDriver implements WholeBuffer {
  readonly device: AttachedDevice;
  readonly lookups: Lookups;
  readonly outcomes: WriteOutcomes;
  readonly enqueueNs: number;
  lastWriteNs = 0;
  private readonly parts: SubBuffer[];
  private readonly strideBlocks: number;
  private readonly flushes = new RequestQueue();
  private readonly onLookup: Continuation = { resume: (job) => this.arrive(job) };

  constructor(
    private readonly settings: Options<typeof bufferKeys>,
    context: LayerContext,
    design: BufferDesign,
  ) {
    super(settings, context);
    const { meters, workload, simulation } = context;
    const { count, strideBlocks } = design.division ?? { count: 1, strideBlocks: 1 };
    const slotCount = slotCountOf(settings, workload);
    const firstSlotOf = (part: number): number => Math.floor((part * slotCount) / count);
    this.device = context.attach(settings.device);
    this.enqueueNs = design.enqueueNs;
    this.strideBlocks = strideBlocks;
    this.parts = Array.from(
      { length: count },
      (_, part) => new SubBuffer(this, firstSlotOf(part), firstSlotOf(part + 1) - firstSlotOf(part), design),
    );
    this.lookups = new Lookups(context);
    const total = (counter: 'dirty' | 'writeBacks' | 'writeBackNs'): number =>
      sum(this.parts.map((part) => part[counter]));
    const writeBacks = (): number => total('writeBacks');
    meters.reservoir('dirty', slotCount, () => total('dirty'), writeBacks);
    meters.total('writeBacks', 'number', writeBacks);
    this.outcomes = new WriteOutcomes(simulation, meters);
    meters.ratio('writeBackLatency', 'time', () => total('writeBackNs') / NS_PER_SECOND, writeBacks);
    meters.level('dirtyShare', 'share', () => total('dirty') / slotCount);
  }

  get holdsWrites(): boolean {
    return this.flushes.first !== null;
  }

  continueFlush(): void {
    const { parts, flushes } = this;
    for (const part of parts) if (part.dirty > 0) return part.flush();
    for (let flush; (flush = flushes.shift());) this.below.submit(flush);
    for (const part of parts) part.settle();
  }

  protected serve(job: Request): void {
    this.simulation.spend(job, this.settings.lookup, this.onLookup);
  }

  /** PREFLUSH. One that comes during another ends with it, since no write has entered meanwhile. */
  protected flush(flush: Request): void {
    const isUnderWay = this.holdsWrites;
    this.flushes.push(flush);
    if (isUnderWay) return;
    for (const part of this.parts) part.holdStalled();
    this.continueFlush();
  }

  private arrive(job: Request): void {
    const { parts } = this;
    if (job.op === Op.Write) {
      this.outcomes.begin(job);
      this.lastWriteNs = this.simulation.nowNs;
    }
    if (parts.length === 1) return parts[0].arrive(job);
    // Files have no common addresses, so each starts at a sub-buffer of its own.
    parts[(Math.floor(blockOf(job) / this.strideBlocks) + (job.file >>> 0)) % parts.length].arrive(job);
  }
}
