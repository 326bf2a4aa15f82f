// A DRAM cache for writes in a block driver: the mechanism of Caiti (Xu 2024, §4) and of the staging caches it is compared with.
import { grown } from '../../../engine/arrays';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Options } from '../../../schema/structures';
import type { AttachedDevice, LayerContext } from '../declaration';
import { Lookups } from '../hit-counts';
import { Links, List, NONE } from '../lists';
import { BLOCK_BYTES, BlockDriver, blockOf } from './block-driver';
import { type bufferKeys, slotCountOf } from './buffer-options';
import type { BufferPolicy, BufferState } from './buffer-policy';
import { Slots, SlotState } from './slots';

/** The queues that a slot waits in, oldest first. */
const enum Queue {
  Cold,
  Hot,
  Clean,
}

/** What has happened to a job, in its `flags`. */
const enum Seen {
  Counted = 1,
  Stalled = 2,
}

export class WriteBuffer extends BlockDriver implements BufferState {
  readonly slotCount: number;
  dirty = 0;
  stalled = 0;
  writeBacks = 0;
  passing = 0;
  lastWriteNs = 0;
  private readonly device: AttachedDevice;
  private readonly slots: Slots;
  private readonly policy: BufferPolicy;
  private readonly links = new Links();
  private readonly queues = [new List(), new List(), new List()];
  private queueOf = new Uint8Array(256);
  private readonly stalledJobs = new RequestQueue();
  private readonly flushes = new RequestQueue();
  private evicting = 0;
  private isSettling = false;
  private readonly lookups: Lookups;
  private readonly outcomes = { writes: 0, stalls: 0, bypasses: 0 };
  private readonly onLookup: Continuation = { resume: (job) => this.arrive(job) };
  private readonly onCopied: Continuation = { resume: (io) => this.endCopy(io) };
  private readonly onPassed: Continuation = { resume: (io) => this.endPass(io) };
  private readonly onEvicting: Continuation = { resume: (io) => this.continueWriteBack(io) };
  private readonly onEnqueued: Continuation = { resume: (job) => job.complete() };

  /** `enqueueNs` is what a write spends once its data is in a slot. */
  constructor(
    private readonly settings: Options<typeof bufferKeys>,
    context: LayerContext,
    createPolicy: (state: BufferState) => BufferPolicy,
    private readonly enqueueNs: number,
  ) {
    super(settings, context);
    const { meters, workload } = context;
    const { outcomes } = this;
    this.device = context.attach(settings.device);
    this.slotCount = slotCountOf(settings, workload);
    this.slots = new Slots(this.slotCount);
    this.policy = createPolicy(this);
    this.lookups = new Lookups(context);
    const writes = (): number => outcomes.writes;
    meters.reservoir(
      'dirty',
      this.slotCount,
      () => this.dirty,
      () => this.writeBacks,
    );
    meters.total('writeBacks', 'number', () => this.writeBacks);
    meters.total('stalls', 'number', () => outcomes.stalls);
    meters.total('bypasses', 'number', () => outcomes.bypasses);
    meters.ratio('stallRatio', 'share', () => outcomes.stalls, writes);
    meters.ratio('bypassRatio', 'share', () => outcomes.bypasses, writes);
    meters.level('dirtyShare', 'share', () => this.dirty / this.slotCount);
  }

  get isFull(): boolean {
    return this.slots.isFull && this.queues[Queue.Clean].length === 0;
  }

  get isFlushing(): boolean {
    return this.flushes.first !== null;
  }

  /** Moves on whatever the last change allows: flushes, stalled writes, and write-backs. */
  settle(): void {
    if (this.isSettling) return;
    this.isSettling = true;
    const { flushes, stalledJobs, policy } = this;
    if (this.dirty === 0) for (let flush; (flush = flushes.shift());) this.below.submit(flush);
    policy.writeBacksWanted();
    while (stalledJobs.first !== null && !this.mustStall(stalledJobs.first)) {
      this.stalled--;
      this.write(stalledJobs.shift() as Request);
    }
    const wanted = policy.writeBacksWanted();
    while (this.evicting < wanted && this.tryToWriteBack());
    this.isSettling = false;
  }

  protected serve(job: Request): void {
    job.flags = 0;
    this.simulation.spend(job, this.settings.lookup, this.onLookup);
  }

  /** PREFLUSH. */
  protected flush(flush: Request): void {
    this.flushes.push(flush);
    this.settle();
  }

  private arrive(job: Request): void {
    if (job.op === Op.Write) {
      this.outcomes.writes++;
      this.lastWriteNs = this.simulation.nowNs;
    }
    this.dispatch(job);
    this.settle();
  }

  private dispatch(job: Request): void {
    if (job.op === Op.Read) return this.read(job);
    if (!this.mustStall(job)) return this.write(job);
    if (!(job.flags & Seen.Stalled)) this.outcomes.stalls++;
    job.flags |= Seen.Stalled;
    this.stalled++;
    this.stalledJobs.push(job);
  }

  private mustStall(job: Request): boolean {
    if (this.isFlushing || this.policy.isClosed) return true;
    return (
      !this.policy.bypasses && this.isFull && job.sizeBytes === BLOCK_BYTES && this.slots.find(job) === NONE
    );
  }

  /** A miss is never cached (§4.3.2). */
  private read(job: Request): void {
    const slot = this.lookUp(job);
    if (slot === NONE) this.pass(job);
    else this.join(job, slot);
  }

  /** Algorithm 1. A slot holds a whole block, so a part of one that is not cached goes below. */
  private write(job: Request): void {
    const { slots, links, queues } = this;
    const slot = this.lookUp(job);
    if (slot !== NONE) return this.join(job, slot);
    if (job.sizeBytes === BLOCK_BYTES && slots.isFull && !this.isFull)
      this.release(links.shift(queues[Queue.Clean]));
    if (job.sizeBytes === BLOCK_BYTES && !slots.isFull) return this.copy(job, slots.allocate(job));
    this.outcomes.bypasses++;
    this.pass(job);
  }

  private lookUp(job: Request): number {
    const slot = this.slots.find(job);
    if (job.flags & Seen.Counted) return slot;
    job.flags |= Seen.Counted;
    this.lookups.count(slot !== NONE, job.sizeBytes, job.tenant);
    return slot;
  }

  private join(job: Request, slot: number): void {
    const { slots } = this;
    if (slots.firstWaiter(slot) === null && slots.admits(slot, job)) this.copy(job, slot);
    else slots.waitersOf(slot).push(job);
  }

  /** Moves the job's bytes to or from its slot. */
  private copy(job: Request, slot: number): void {
    const { slots } = this;
    const state: SlotState = slots.states[slot];
    if (
      state === SlotState.Clean ? slots.readers[slot] === 0 : state === SlotState.Valid && job.op === Op.Write
    )
      this.links.remove(this.queues[this.queueOf[slot]], slot);
    if (job.op === Op.Read) {
      slots.readers[slot]++;
    } else {
      if (state !== SlotState.Valid) this.dirty++;
      slots.states[slot] = SlotState.Pending;
      slots.tenants[slot] = job.tenant;
    }
    const io = this.simulation.requests.child(job, this.onCopied);
    io.subject = slot;
    io.file = 0;
    io.offsetBytes = (slot - blockOf(job)) * BLOCK_BYTES + job.offsetBytes;
    io.data = job.data;
    this.device.submit(io);
  }

  private endCopy(io: Request): void {
    const { slots } = this;
    const slot = io.subject;
    const job = this.finish(io);
    if (job.op === Op.Read) {
      slots.endRead(slot);
      if (slots.states[slot] === SlotState.Clean && slots.readers[slot] === 0)
        this.enqueue(slot, Queue.Clean);
    } else {
      slots.states[slot] = SlotState.Valid;
      this.enqueue(slot, this.policy.isHot?.(job) ? Queue.Hot : Queue.Cold);
    }
    this.wake(slot);
    this.settle();
    if (job.op === Op.Write && this.enqueueNs > 0)
      this.simulation.spend(job, this.enqueueNs, this.onEnqueued);
    else job.complete();
  }

  private pass(job: Request): void {
    const io = this.simulation.requests.child(job, this.onPassed);
    io.data = job.data;
    this.passing++;
    this.below.submit(io);
  }

  private endPass(io: Request): void {
    this.passing--;
    this.settle();
    this.finish(io).complete();
  }

  /** Returns the job, with what `io` read. */
  private finish(io: Request): Request {
    const job = io.parent as Request;
    job.data = io.data;
    this.simulation.requests.release(io);
    return job;
  }

  private enqueue(slot: number, queue: Queue): void {
    if (slot >= this.queueOf.length) this.queueOf = grown(this.queueOf, slot);
    this.queueOf[slot] = queue;
    this.links.push(this.queues[queue], slot);
  }

  /** Lets in the jobs that wait for a slot, in order. */
  private wake(slot: number): void {
    const { slots } = this;
    for (let job; (job = slots.firstWaiter(slot)) && slots.admits(slot, job);) {
      slots.waitersOf(slot).shift();
      if (job.op === Op.Write && this.isFlushing) this.dispatch(job);
      else this.copy(job, slot);
    }
  }

  private release(slot: number): void {
    const { slots } = this;
    slots.vacate(slot);
    if (slots.firstWaiter(slot) === null) return;
    // They look again. The first may take this very slot, and the rest then queue for it anew.
    let job = slots.waitersOf(slot).takeAll();
    for (let next; job !== null; job = next) {
      next = job.next;
      this.dispatch(job);
    }
  }

  private tryToWriteBack(): boolean {
    const { links, queues } = this;
    const isPressed = this.isFlushing || this.stalled > 0;
    const slot = links.shift(queues[queues[Queue.Cold].length === 0 && isPressed ? Queue.Hot : Queue.Cold]);
    if (slot === NONE) return false;
    this.slots.states[slot] = SlotState.Evicting;
    this.evicting++;
    const io = this.simulation.requests.background(this.onEvicting, Op.Read, 0);
    io.subject = slot;
    io.offsetBytes = slot * BLOCK_BYTES;
    io.sizeBytes = BLOCK_BYTES;
    this.device.submit(io);
    return true;
  }

  private continueWriteBack(io: Request): void {
    const { slots } = this;
    const slot = io.subject;
    if (io.op === Op.Read) {
      slots.describeWriteBack(slot, io);
      return this.below.submit(io);
    }
    this.simulation.requests.release(io);
    this.evicting--;
    this.dirty--;
    this.writeBacks++;
    if (this.policy.keepsClean) {
      slots.states[slot] = SlotState.Clean;
      if (slots.readers[slot] === 0) this.enqueue(slot, Queue.Clean);
      this.wake(slot);
    } else {
      this.release(slot);
    }
    this.settle();
  }
}
