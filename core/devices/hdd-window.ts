import type { Request } from '../engine/request';

/** Requests that wait for a disk's head. Each has a slot, by which what a search needs lies side by side. */
export class Window {
  /** The slots in arrival order, and past `length` the free ones. */
  readonly slots: Int32Array;
  length = 0;
  // By slot.
  readonly addresses: Float64Array;
  /** At what share of each turn the address comes under the head. */
  readonly angles: Float64Array;
  /** When the drive took each. It knows nothing of the wait before that. */
  private readonly takenNs: Float64Array;
  private readonly requests: (Request | null)[];

  constructor(
    readonly limit: number,
    private readonly clock: { readonly nowNs: number },
  ) {
    this.slots = Int32Array.from({ length: limit }, (_, slot) => slot);
    this.addresses = new Float64Array(limit);
    this.angles = new Float64Array(limit);
    this.takenNs = new Float64Array(limit);
    this.requests = Array.from({ length: limit }, () => null);
  }

  /** Returns its slot, whose address and angle the caller sets. */
  add(request: Request): number {
    const slot = this.slots[this.length++];
    this.takenNs[slot] = this.clock.nowNs;
    this.requests[slot] = request;
    return slot;
  }

  /** It must not be empty. */
  hasWaited(waitNs: number): boolean {
    return this.clock.nowNs - this.takenNs[this.slots[0]] > waitNs;
  }

  /** Takes the request at a place in the order of arrival. */
  take(index: number): Request {
    const { slots } = this;
    const slot = slots[index];
    const last = --this.length;
    for (; index < last; index++) slots[index] = slots[index + 1];
    slots[last] = slot;
    return this.requests[slot] as Request;
  }
}
