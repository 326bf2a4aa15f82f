import { grown, NumberStack } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { hashKey } from '../../../engine/key-table';
import { Op, type Request, RequestQueue } from '../../../engine/request';
import { NONE } from '../lists';
import { BLOCK_BYTES, blockOf } from './block-driver';

/** The states of Xu 2024, §4.2. Only Co-Active keeps a block that it has written back, as `Clean`. */
export const enum State {
  Free,
  /** Data is being written into it. */
  Pending,
  Valid,
  Evicting,
  Clean,
}

const MAX_SET_BITS = 20;

export function hashOfBlock(job: Request): number {
  const block = blockOf(job);
  return hashKey(block | 0, highBits(block), job.file);
}

/** A cache's slot headers. A block's hash picks a set, which links its slots; unused ones are in one free set. */
export class Slots {
  states = new Uint8Array(256);
  readers = new Int32Array(256);
  /** Who wrote each last, and so answers for its write-back. */
  tenants = new Uint16Array(256);
  private files = new Int32Array(256);
  private blocks = new Float64Array(256);
  private setOf = new Int32Array(256);
  private nextInSet = new Int32Array(256);
  private readonly waiters: (RequestQueue | undefined)[] = [];
  private readonly sets: Int32Array;
  private readonly shift: number;
  private readonly free = new NumberStack();
  /** The slots from here on have never been used, and take no memory. */
  private fresh = 0;

  constructor(readonly count: number) {
    const bits = Math.min(MAX_SET_BITS, Math.max(1, Math.ceil(Math.log2(count))));
    this.sets = new Int32Array(2 ** bits).fill(NONE);
    this.shift = 32 - bits;
  }

  get isFull(): boolean {
    return this.fresh === this.count && this.free.length === 0;
  }

  /** The slot that holds the job's block, or `NONE`. */
  find(job: Request): number {
    const block = blockOf(job);
    let slot = this.sets[hashOfBlock(job) >>> this.shift];
    while (slot !== NONE && (this.blocks[slot] !== block || this.files[slot] !== job.file))
      slot = this.nextInSet[slot];
    return slot;
  }

  /** Takes a slot from the free set for the job's block. */
  allocate(job: Request): number {
    const slot = this.free.length > 0 ? this.free.pop() | 0 : this.create();
    const set = (this.setOf[slot] = hashOfBlock(job) >>> this.shift);
    this.files[slot] = job.file;
    this.blocks[slot] = blockOf(job);
    this.nextInSet[slot] = this.sets[set];
    this.sets[set] = slot;
    return slot;
  }

  /** Forgets the slot's block. The slot joins the free set when its last reader has left. */
  vacate(slot: number): void {
    const { sets, nextInSet } = this;
    let before = sets[this.setOf[slot]];
    if (before === slot) {
      sets[this.setOf[slot]] = nextInSet[slot];
    } else {
      while (nextInSet[before] !== slot) before = nextInSet[before];
      nextInSet[before] = nextInSet[slot];
    }
    this.states[slot] = State.Free;
    if (this.readers[slot] === 0) this.free.push(slot);
  }

  endRead(slot: number): void {
    if (--this.readers[slot] === 0 && this.states[slot] === State.Free) this.free.push(slot);
  }

  /** A read needs a whole block. A write waits for readers, and for a write-back, which must stay atomic. */
  admits(slot: number, { op }: Request): boolean {
    const state: State = this.states[slot];
    return (
      state !== State.Pending && (op === Op.Read || (state !== State.Evicting && this.readers[slot] === 0))
    );
  }

  firstWaiter(slot: number): Request | null {
    return this.waiters[slot]?.first ?? null;
  }

  waitersOf(slot: number): RequestQueue {
    return (this.waiters[slot] ??= new RequestQueue());
  }

  /** Makes `request` the write that sends the slot's block home. */
  describeWriteBack(slot: number, request: Request): void {
    request.op = Op.Write;
    request.tenant = this.tenants[slot];
    request.file = this.files[slot];
    request.offsetBytes = this.blocks[slot] * BLOCK_BYTES;
  }

  private create(): number {
    if (this.fresh === this.states.length) {
      this.states = grown(this.states);
      this.readers = grown(this.readers);
      this.tenants = grown(this.tenants);
      this.files = grown(this.files);
      this.blocks = grown(this.blocks);
      this.setOf = grown(this.setOf);
      this.nextInSet = grown(this.nextInSet);
    }
    this.waiters.push(undefined);
    return this.fresh++;
  }
}
