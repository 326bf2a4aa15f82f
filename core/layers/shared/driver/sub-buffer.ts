// A share of a write buffer's slots, with the policy that empties them.
import { grown } from '../../../engine/arrays';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { AttachedDevice } from '../declaration';
import type { Lookups } from '../hit-counts';
import { Links, List, NONE } from '../lists';
import { BLOCK_BYTES, blockOf } from './block-driver';
import type { BufferPolicy, BufferState } from './buffer-policy';
import { Slots, SlotState } from './slots';
import { Outcome, type WriteOutcomes } from './write-outcomes';

/** What the sub-buffers of one cache share. */
export interface WholeBuffer {
  readonly simulation: Simulation;
  readonly below: Layer;
  readonly device: AttachedDevice;
  readonly lookups: Lookups;
  readonly outcomes: WriteOutcomes;
  readonly enqueueNs: number;
  readonly lastWriteNs: number;
  /** Whether a flush is under way, in any sub-buffer. */
  readonly holdsWrites: boolean;
  /** The sub-buffer that was being flushed is clean. */
  continueFlush(): void;
}

/** The queues that a slot waits in, oldest first. */
const enum Queue {
  Cold,
  Hot,
  Clean,
}

/** What has happened to a job, in its `flags`. */
const enum Seen {
  Counted = 1,
}

export class SubBuffer implements BufferState {
  dirty = 0;
  stalled = 0;
  writeBacks = 0;
  /** The time that those took. */
  writeBackNs = 0;
  passing = 0;
  isFlushing = false;
  private readonly slots: Slots;
  private readonly policy: BufferPolicy;
  private readonly links = new Links();
  private readonly queues = [new List(), new List(), new List()];
  private queueOf = new Uint8Array(256);
  private readonly stalledJobs = new RequestQueue();
  private evicting = 0;
  private isSettling = false;
  private readonly onCopied: Continuation = { resume: (io) => this.endCopy(io) };
  private readonly onPassed: Continuation = { resume: (io) => this.endPass(io) };
  private readonly onLoaded: Continuation = { resume: (load) => this.endLoad(load) };
  private readonly onStored: Continuation = { resume: (store) => this.endHalf(store) };
  private readonly onEnqueued: Continuation = { resume: (job) => job.owner.resume(job) };

  constructor(
    private readonly whole: WholeBuffer,
    private readonly firstSlot: number,
    readonly slotCount: number,
    design: { createPolicy(buffer: BufferState): BufferPolicy },
  ) {
    this.slots = new Slots(slotCount);
    this.policy = design.createPolicy(this);
  }

  get isFull(): boolean {
    return this.slots.isFull && this.queues[Queue.Clean].length === 0;
  }

  get lastWriteNs(): number {
    return this.whole.lastWriteNs;
  }

  /** Moves on whatever the last change allows: flushes, stalled writes, and write-backs. */
  settle(): void {
    if (this.isSettling) return;
    this.isSettling = true;
    const { stalledJobs, policy } = this;
    if (this.isFlushing && this.dirty === 0) {
      this.isFlushing = false;
      this.whole.continueFlush();
    }
    policy.writeBacksWanted();
    while (stalledJobs.first !== null && !this.mustStall(stalledJobs.first)) {
      this.stalled--;
      this.write(stalledJobs.shift() as Request);
    }
    const wanted = policy.writeBacksWanted();
    while (this.evicting < wanted && this.tryToWriteBack());
    this.isSettling = false;
  }

  /** A flush has begun, so the writes that wait for room now wait for that. */
  holdStalled(): void {
    for (let job = this.stalledJobs.first; job !== null; job = job.next)
      this.whole.outcomes.stall(job, Outcome.Held);
  }

  flush(): void {
    this.isFlushing = true;
    this.settle();
  }

  arrive(job: Request): void {
    job.flags = 0;
    this.dispatch(job);
    this.settle();
  }

  private dispatch(job: Request): void {
    if (job.op === Op.Read) return this.read(job);
    if (!this.mustStall(job)) return this.write(job);
    this.whole.outcomes.stall(job, this.whole.holdsWrites ? Outcome.Held : Outcome.Stalled);
    this.stalled++;
    this.stalledJobs.push(job);
  }

  private mustStall(job: Request): boolean {
    if (this.whole.holdsWrites || this.policy.isClosed) return true;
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
    this.whole.outcomes.bypass(job);
    this.pass(job);
  }

  private lookUp(job: Request): number {
    const slot = this.slots.find(job);
    if (job.flags & Seen.Counted) return slot;
    job.flags |= Seen.Counted;
    this.whole.lookups.count(slot !== NONE, job.sizeBytes, job.tenant);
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
      slots.fill(slot, job);
    }
    const io = this.whole.simulation.requests.child(job, this.onCopied);
    io.subject = slot;
    io.file = 0;
    io.offsetBytes = (this.firstSlot + slot - blockOf(job)) * BLOCK_BYTES + job.offsetBytes;
    io.data = job.data;
    this.whole.device.submit(io);
  }

  private endCopy(io: Request): void {
    const { slots } = this;
    const slot = io.subject;
    const job = this.finish(io);
    if (job.op === Op.Read) {
      slots.endRead(slot);
      if (slots.states[slot] === SlotState.Clean && slots.readers[slot] === 0)
        this.enqueue(slot, Queue.Clean);
      else if (slots.states[slot] === SlotState.Valid && this.policy.countsReads) this.requeue(slot);
    } else {
      slots.states[slot] = SlotState.Valid;
      this.enqueue(slot, this.policy.isHot?.(job) ? Queue.Hot : Queue.Cold);
    }
    this.wake(slot);
    this.settle();
    if (job.op === Op.Write && this.whole.enqueueNs > 0)
      this.whole.simulation.spend(job, this.whole.enqueueNs, this.onEnqueued);
    else job.owner.resume(job);
  }

  private pass(job: Request): void {
    const io = this.whole.simulation.requests.child(job, this.onPassed);
    io.data = job.data;
    this.passing++;
    this.whole.below.submit(io);
  }

  private endPass(io: Request): void {
    this.passing--;
    this.settle();
    const job = this.finish(io);
    job.owner.resume(job);
  }

  /** Returns the job, with what `io` read. */
  private finish(io: Request): Request {
    const job = io.parent as Request;
    job.data = io.data;
    if (job.op === Op.Write) this.whole.outcomes.end(job);
    this.whole.simulation.requests.release(io);
    return job;
  }

  private enqueue(slot: number, queue: Queue): void {
    if (slot >= this.queueOf.length) this.queueOf = grown(this.queueOf, slot);
    this.queueOf[slot] = queue;
    this.links.push(this.queues[queue], slot);
  }

  private requeue(slot: number): void {
    const queue = this.queues[this.queueOf[slot]];
    this.links.remove(queue, slot);
    this.links.push(queue, slot);
  }

  /** Lets in the jobs that wait for a slot, in order. */
  private wake(slot: number): void {
    const { slots } = this;
    for (let job; (job = slots.firstWaiter(slot)) && slots.admits(slot, job);) {
      slots.waitersOf(slot).shift();
      if (job.op === Op.Write && this.whole.holdsWrites) this.dispatch(job);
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
    this.startWriteBack(slot);
    return true;
  }

  /**
   * A write-back is one copy, so the load from the slot and the store below run side by side. The store's `step` counts
   * those that are left.
   */
  private startWriteBack(slot: number): void {
    const { simulation, device, below } = this.whole;
    const store = simulation.requests.background(this.onStored, Op.Write, 0);
    this.slots.describeWriteBack(slot, store);
    store.subject = slot;
    store.step = 2;
    store.issuedNs = simulation.nowNs;
    const load = simulation.requests.background(this.onLoaded, Op.Read, 0);
    load.subject = store.id;
    load.offsetBytes = (this.firstSlot + slot) * BLOCK_BYTES;
    load.sizeBytes = BLOCK_BYTES;
    device.submit(load);
    below.submit(store);
  }

  private endLoad(load: Request): void {
    const { requests } = this.whole.simulation;
    const store = requests.all[load.subject];
    requests.release(load);
    this.endHalf(store);
  }

  private endHalf(store: Request): void {
    if (--store.step > 0) return;
    const { slots } = this;
    const { simulation } = this.whole;
    const slot = store.subject;
    this.writeBackNs += simulation.nowNs - store.issuedNs;
    simulation.requests.release(store);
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
