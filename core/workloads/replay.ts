import { Batch, type BatchSource } from '../engine/batch';
import type { RequestSource } from '../engine/drivers';
import type { Request } from '../engine/request';
import type { StreamContext } from './stream';

/** Deals out a trace's requests one at a time, with their times divided by `speed`. */
export class Replay implements RequestSource {
  private readonly batch = new Batch();
  private index = 0;
  private latestNs = 0;
  private count = 0;
  private isInWholeSeconds = true;

  constructor(
    private readonly trace: BatchSource,
    private readonly speed: number,
    private readonly context: StreamContext,
  ) {}

  /** Whether many requests share each of a few whole seconds. */
  get isCoarse(): boolean {
    const seconds = (this.latestNs * this.speed) / 1e9;
    return this.isInWholeSeconds && seconds > 0 && this.count > 5 * (seconds + 1);
  }

  next(request: Request): boolean {
    if (this.index === this.batch.length) {
      this.index = 0;
      if (!this.trace.read(this.batch)) return false;
      this.count += this.batch.length;
      this.isInWholeSeconds &&= [1, 2, 3].every(
        (part) => this.batch.timeNs[Math.floor(((this.batch.length - 1) * part) / 3)] % 1e9 === 0,
      );
    }
    const { asObjects, space, spaces } = this.context;
    this.batch.copyTo(request, this.index++);
    request.issuedNs = this.latestNs = request.issuedNs / this.speed;
    request.file = space + request.file * spaces;
    request.isObject = asObjects;
    return true;
  }

  followUp(): boolean {
    return false;
  }
}
