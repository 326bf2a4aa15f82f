import type { FlashOptions } from './options';
import type { Variation } from './variation';

/** Reads may hold up a program, move or erase for this many times its own length, so that they cannot starve writes. */
const PATIENCE = 2;

/**
 * Each die serves reads in order, and one program, move or erase at a time: its work. Work starts after the reads
 * that are already waiting. Later reads suspend it if the drive can, and otherwise wait for its end.
 */
export class Dies {
  // What `read` and `startWork` are given. A field is not boxed, as an argument would be.
  /** When the job reaches its die. `read` moves it on to when the page has been read. */
  timeNs = 0;
  lengthNs = 0;
  /** By die. Reads that suspend the work put it off. */
  readonly workEndNs: Float64Array;
  readonly count: number;
  private readonly readsEndNs: Float64Array;
  /** How much longer the work may be held up. */
  private readonly patienceNs: Float64Array;
  private readonly suspendNs: number;
  private readonly resumeNs: number;
  private bookedNs = 0;

  constructor(
    { dies, suspendTime = 0, resumeTime }: FlashOptions,
    private readonly variation: Variation,
  ) {
    this.count = dies;
    this.workEndNs = new Float64Array(dies);
    this.readsEndNs = new Float64Array(dies);
    this.patienceNs = new Float64Array(dies);
    this.suspendNs = suspendTime;
    this.resumeNs = resumeTime;
  }

  read(die: number): void {
    const { readsEndNs } = this;
    if (this.timeNs < this.workEndNs[die]) this.meetWork(die);
    this.bookedNs += this.lengthNs;
    this.timeNs = readsEndNs[die] = Math.max(this.timeNs, readsEndNs[die]) + this.lengthNs;
  }

  /** The die must have no other work. */
  startWork(die: number): void {
    const workNs = this.lengthNs;
    this.bookedNs += workNs;
    this.workEndNs[die] = Math.max(this.timeNs, this.readsEndNs[die]) + workNs;
    this.patienceNs[die] = this.suspendNs > 0 ? PATIENCE * workNs : 0;
  }

  /** The time that an average die has worked up to `nowNs`. */
  busyNs(nowNs: number): number {
    let aheadNs = 0;
    for (let die = 0; die < this.count; die++)
      aheadNs += Math.max(nowNs, this.readsEndNs[die], this.workEndNs[die]) - nowNs;
    return Math.max(0, this.bookedNs - aheadNs) / this.count;
  }

  /** Moves `timeNs` on to when the read can start, and puts the work off if that is before its end. */
  private meetWork(die: number): void {
    const { readsEndNs, workEndNs, patienceNs } = this;
    const isBehindReads = this.timeNs <= readsEndNs[die];
    let startNs = isBehindReads ? readsEndNs[die] : this.timeNs;
    if (patienceNs[die] <= 0) {
      startNs = Infinity;
    } else if (!isBehindReads) {
      this.variation.drawSuspension();
      startNs += this.suspendNs * this.variation.factor;
    }
    this.timeNs = Math.min(startNs, workEndNs[die]);
    if (startNs >= workEndNs[die]) return;
    const resumeNs = isBehindReads ? 0 : this.resumeNs;
    workEndNs[die] += this.lengthNs + resumeNs;
    patienceNs[die] -= this.lengthNs + resumeNs;
    this.bookedNs += resumeNs;
  }
}
