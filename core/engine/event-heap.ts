import { grown } from './arrays';
import type { Request } from './request';

/** A binary min-heap of request ids by wake time. Equal times wake in the order they were pushed. */
export class EventHeap {
  private times = new Float64Array(64);
  private ids = new Int32Array(64);
  private orderById = new Float64Array(64);
  private pushed = 0;
  /** No event is later. */
  private horizonNs = -Infinity;
  length = 0;

  /** Infinity when it is empty. */
  get earliestNs(): number {
    return this.length > 0 ? this.times[0] : Infinity;
  }

  /** Whether the request's time may lie between its earliest and its latest. It must not be empty. */
  spans({ wakeNs }: Request): boolean {
    return wakeNs >= this.times[0] && wakeNs <= this.horizonNs;
  }

  push(request: Request): void {
    const { id, wakeNs } = request;
    if (wakeNs > this.horizonNs) this.horizonNs = wakeNs;
    if (this.length === this.ids.length || id >= this.orderById.length) this.grow(id);
    const { times, ids } = this;
    this.orderById[id] = this.pushed++;
    let slot = this.length++;
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (times[parent] <= wakeNs) break;
      times[slot] = times[parent];
      ids[slot] = ids[parent];
      slot = parent;
    }
    times[slot] = wakeNs;
    ids[slot] = id;
  }

  /** Removes the earliest event and returns its request's id. */
  pop(): number {
    const { times, ids, orderById } = this;
    const earliest = ids[0];
    const length = --this.length;
    const time = times[length];
    const id = ids[length];
    let slot = 0;
    for (let child = 1; child < length; child = 2 * slot + 1) {
      const right = child + 1;
      if (right < length) {
        if (times[right] === times[child]) child += +(orderById[ids[right]] < orderById[ids[child]]);
        else child += +(times[right] < times[child]);
      }
      if (time < times[child] || (time === times[child] && orderById[id] < orderById[ids[child]])) break;
      times[slot] = times[child];
      ids[slot] = ids[child];
      slot = child;
    }
    times[slot] = time;
    ids[slot] = id;
    return earliest;
  }

  private grow(id: number): void {
    if (id >= this.orderById.length) this.orderById = grown(this.orderById, id);
    if (this.length < this.ids.length) return;
    this.times = grown(this.times);
    this.ids = grown(this.ids);
  }
}
