import { EventHeap } from './event-heap';
import type { Request } from './request';

const RING_SIZE = 1024;
const RING_MASK = RING_SIZE - 1;
const MAX_SHIFT = 32;
const MAX_UNSORTED = 64;

/**
 * Request ids by wake time; equal times wake in the order they were pushed. A new event is usually among the earliest,
 * as software's are, or among the latest, as a device's are. So it is sorted into a ring from the nearer end, in a step
 * or two. One that would have to travel far goes to a heap instead, which keeps the worst case logarithmic.
 *
 * The sorting waits for the next `pop`. That keeps `push` tiny, which matters since V8 copies it into every caller.
 */
export class EventQueue {
  private readonly times = new Float64Array(RING_SIZE);
  private readonly ids = new Int32Array(RING_SIZE);
  private head = 0;
  private inRing = 0;
  private readonly heap = new EventHeap();
  private readonly unsortedIds = new Int32Array(MAX_UNSORTED);
  private unsorted = 0;

  /** `requests` is by id. */
  constructor(private readonly requests: readonly Request[]) {}

  get isEmpty(): boolean {
    return this.unsorted + this.inRing + this.heap.length === 0;
  }

  /** Its `wakeNs` must stay as it is until it wakes. */
  push(id: number): void {
    if (this.unsorted === MAX_UNSORTED) this.sortAll();
    this.unsortedIds[this.unsorted++] = id;
  }

  /** Removes the earliest event and returns its request. */
  pop(): Request {
    const { requests, heap } = this;
    if (this.unsorted === 1 && heap.length === 0) {
      const request = requests[this.unsortedIds[0]];
      this.unsorted = 0;
      if (this.inRing === 0 || request.wakeNs < this.times[this.head]) return request;
      this.sort(request);
    } else {
      this.sortAll();
    }
    const { head } = this;
    if (heap.length > 0 && (this.inRing === 0 || heap.earliestNs < this.times[head]))
      return requests[heap.pop()];
    this.head = (head + 1) & RING_MASK;
    this.inRing--;
    return requests[this.ids[head]];
  }

  private sortAll(): void {
    for (let i = 0; i < this.unsorted; i++) this.sort(this.requests[this.unsortedIds[i]]);
    this.unsorted = 0;
  }

  private sort(request: Request): void {
    const { times, ids, head, inRing, heap } = this;
    const { wakeNs } = request;
    const tail = head + inRing;
    // The ring takes no event that could tie with one in the heap, so on a tie its own is older.
    const mayTie = heap.length > 0 && heap.spans(request);
    const isFar =
      inRing > 2 * MAX_SHIFT &&
      (inRing === RING_SIZE ||
        (times[(head + MAX_SHIFT) & RING_MASK] <= wakeNs && times[(tail - MAX_SHIFT) & RING_MASK] > wakeNs));
    if (mayTie || isFar) return heap.push(request);
    let slot = tail;
    if (inRing > 0 && wakeNs < times[(head + (inRing >> 1)) & RING_MASK]) {
      for (slot = head - 1; times[(slot + 1) & RING_MASK] <= wakeNs; slot++) {
        times[slot & RING_MASK] = times[(slot + 1) & RING_MASK];
        ids[slot & RING_MASK] = ids[(slot + 1) & RING_MASK];
      }
      this.head = (head - 1) & RING_MASK;
    } else if (inRing > 0) {
      for (; times[(slot - 1) & RING_MASK] > wakeNs; slot--) {
        times[slot & RING_MASK] = times[(slot - 1) & RING_MASK];
        ids[slot & RING_MASK] = ids[(slot - 1) & RING_MASK];
      }
    }
    times[slot & RING_MASK] = wakeNs;
    ids[slot & RING_MASK] = request.id;
    this.inRing = inRing + 1;
  }
}
