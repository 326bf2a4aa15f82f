import type { Random } from '../../../engine/random';
import type { Pattern } from '../../patterns/pattern';
import { patterns } from '../../patterns/registry';
import type { FileService } from '../job';

/** Chooses among the files that a pass has not finished, as `file_service_type` says. */
export class OpenFiles {
  /** With a skew, a file that is gone through starts again. Only one that is too small for a request is finished. */
  readonly isEndless: boolean;
  /** The unfinished files are those from `first` on. The open ones come first. */
  private readonly order: Int32Array;
  private readonly skew: Pattern | null = null;
  private first = 0;
  private slot = -1;
  private requestsLeft = 0;

  constructor(
    files: number,
    private readonly service: FileService,
    private readonly random: Random,
  ) {
    const { pattern } = service;
    if (pattern && pattern.kind !== 'uniform')
      this.skew = patterns.get(pattern.kind).create(pattern.options, { items: files, random });
    this.isEndless = this.skew !== null;
    this.order = new Int32Array(files);
    this.reopen();
  }

  get areAllFinished(): boolean {
    return this.first === this.order.length;
  }

  reopen(): void {
    for (let file = 0; file < this.order.length; file++) this.order[file] = file;
    this.first = this.requestsLeft = 0;
    this.slot = -1;
  }

  next(): number {
    const { service, first, order } = this;
    if (this.skew !== null) return order[(this.slot = first + (this.skew.next(0) % (order.length - first)))];
    if (this.requestsLeft-- > 0) return order[this.slot];
    const open = Math.min(service.openFiles, order.length - first);
    if (service.pattern !== undefined) this.slot = first + this.random.below(open);
    else this.slot = this.slot + 1 < first + open ? Math.max(first, this.slot + 1) : first;
    this.requestsLeft = service.requests === 0 ? Infinity : service.requests - 1;
    return order[this.slot];
  }

  /** The file that `next` last gave has no more to do. */
  finish(): void {
    this.order.copyWithin(this.first + 1, this.first, this.slot);
    this.first++;
    this.requestsLeft = 0;
  }
}
