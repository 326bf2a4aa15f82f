import { FLOAT_ZERO } from './floats';

/** A job's end is known when it arrives, so it books its time at once and needs no event for starting. */
abstract class Resource {
  protected readonly idleAtNs: Float64Array;
  protected bookedNs = FLOAT_ZERO;

  constructor(readonly count: number) {
    this.idleAtNs = new Float64Array(count);
  }

  /** The time that an average server has worked up to `nowNs`. */
  busyNs(nowNs: number): number {
    let aheadNs = 0;
    for (const idleAtNs of this.idleAtNs) aheadNs += Math.max(0, idleAtNs - nowNs);
    return Math.max(0, this.bookedNs - aheadNs) / this.count;
  }
}

/** Single servers that a job cannot choose among, such as the dies or channels that hold its data. */
export class Bank extends Resource {
  /** Books one member for `serviceNs`, and returns when the job ends. */
  serve(member: number, readyNs: number, serviceNs: number): number {
    this.bookedNs += serviceNs;
    return (this.idleAtNs[member] = Math.max(readyNs, this.idleAtNs[member]) + serviceNs);
  }
}

/** Identical servers with one first-come first-served queue. `idleAtNs` is kept as a min-heap. */
export class Servers extends Resource {
  /** When a job that is ready at `readyNs` would start. */
  startNs(readyNs: number): number {
    return Math.max(readyNs, this.idleAtNs[0]);
  }

  /** Books the first free server for `serviceNs`, and returns when the job ends. */
  serve(readyNs: number, serviceNs: number): number {
    const endNs = this.startNs(readyNs) + serviceNs;
    this.bookedNs += serviceNs;
    this.idleAtNs[0] = endNs;
    if (this.count > 1) this.restoreHeap();
    return endNs;
  }

  private restoreHeap(): void {
    const { idleAtNs, count } = this;
    const timeNs = idleAtNs[0];
    let slot = 0;
    for (let child = 1; child < count; child = 2 * slot + 1) {
      if (child + 1 < count) child += +(idleAtNs[child + 1] < idleAtNs[child]);
      if (timeNs <= idleAtNs[child]) break;
      idleAtNs[slot] = idleAtNs[child];
      slot = child;
    }
    idleAtNs[slot] = timeNs;
  }
}
