// The requests of a fio job, in the order in which fio makes them.
import { NumberStack } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import type { RequestSource } from '../../../engine/drivers';
import { mix32, type Random } from '../../../engine/random';
import { Caching, Op, type Request } from '../../../engine/request';
import { itemsOf } from '../../generator';
import { Sizes } from '../../sizes';
import type { GeneratedSpec } from '../../spec';
import type { StreamContext } from '../../stream';
import { WriteSyncs } from '../../write-syncs';
import type { JobSpec } from '../job';
import { type Addressing, FileCursor } from './file-cursor';
import { OpenFiles } from './open-files';
import { WrittenBlocks } from './written-blocks';

/** What must follow a request, kept in its `step`. */
export const enum Then {
  Nothing,
  Write,
  Flush,
}

const READ = 0;
const WRITE = 1;

export class JobStream implements RequestSource {
  /** That of the next read or write. A rate limit may change it. */
  direction = READ;
  /** Whether the request just made must wait until all before it have completed. */
  waitsForEarlier = false;
  private readonly random: Random;
  private readonly sizes: Sizes[];
  private readonly syncs: WriteSyncs;
  private readonly addressing: Addressing;
  private readonly cursors: FileCursor[];
  private readonly open: OpenFiles;
  private readonly isSequential: boolean;
  private readonly caching: number;
  private readonly written = new WrittenBlocks();
  /** The files that are to be synced before anything else. */
  private readonly closing = new NumberStack();
  private isVerifying = false;
  private isStopped = false;
  private hasEnded: boolean;
  private startsPass = false;
  private untilDraw = 0;
  private passes = 0;
  private passBytes = 0;
  private bytes = 0;
  private requests = 0;

  constructor(
    private readonly spec: GeneratedSpec,
    private readonly job: JobSpec,
    private readonly context: StreamContext,
  ) {
    const { simulation, name, space, spaces } = context;
    const random = (this.random = simulation.random(`${name} mix`));
    this.sizes = [new Sizes(spec.size), new Sizes(spec.writeSize ?? spec.size)];
    this.syncs = new WriteSyncs(spec, context, random);
    this.addressing = {
      ...job.placement,
      pattern: spec.pattern,
      random: simulation.random(`${name} addresses`),
      offsetBytes: spec.offset,
      itemBytes: itemsOf(spec).itemBytes,
      smallestBytes: Math.min(
        ...this.sizes.map((each) => each.at(0)),
        ...this.sizes.map((each) => each.spacingBytes),
      ),
      hasMixedSizes: this.sizes.some(({ isFixed }) => !isFixed),
    };
    this.cursors = job.files.map(
      ({ number, share }) =>
        new FileCursor(space + number * spaces, Math.round(share * spec.dataset), this.addressing),
    );
    this.open = new OpenFiles(job.files.length, job.service, random);
    this.isSequential =
      spec.pattern.kind === 'sequential' && !((spec.pattern.options as { streams: number }).streams > 1);
    this.caching = spec.direct
      ? Caching.Direct
      : job.advisesRandom && !this.isSequential
        ? Caching.NoReadAhead
        : Caching.Usual;
    this.hasEnded = job.isIdle;
    this.drawDirection();
  }

  get isMixed(): boolean {
    return this.spec.reads > 0 && this.spec.reads < 1;
  }

  /** Whether the next request is one of the job's own reads or writes, to which its rate applies. */
  get isPaced(): boolean {
    return !this.hasEnded && !this.isVerifying && this.closing.length === 0 && !this.isPassOver;
  }

  /** From now on it makes only the syncs with which a job ends. */
  stop(): void {
    this.isStopped = true;
    this.isVerifying = false;
  }

  /** At the end of `ramp_time`, fio counts the job's bytes afresh. */
  restartCounts(): void {
    this.bytes = this.requests = this.passes = 0;
  }

  next(request: Request): boolean {
    request.step = Then.Nothing;
    request.isSync = request.isDataOnly = false;
    request.isObject = this.context.asObjects;
    request.caching = this.caching;
    for (;;) {
      if (this.closing.length > 0) return this.syncFile(request);
      if (this.isVerifying) return this.verify(request);
      if (this.hasEnded) return false;
      if (this.isPassOver) this.endPass();
      else if (this.transfer(request)) return true;
    }
  }

  followUp(request: Request): boolean {
    if (request.step === Then.Nothing) return false;
    request.caching = this.caching;
    if (request.step === Then.Write) {
      this.write(request);
    } else {
      this.syncs.turnIntoFlush(request);
      request.step = Then.Nothing;
    }
    return true;
  }

  private get isAtLimit(): boolean {
    const { limit } = this.job.passes;
    return (
      this.isStopped ||
      (limit !== undefined && (this.bytes >= limit.bytes || this.requests >= (limit.requests ?? Infinity)))
    );
  }

  /** A job that runs for a time goes on past its `size`, unless it has to verify. */
  private get isPassOver(): boolean {
    const { passBytes, limit, verifyEvery } = this.job.passes;
    const hasMovedEnough = this.passBytes >= passBytes && (limit !== undefined || verifyEvery !== undefined);
    return hasMovedEnough || this.open.areAllFinished || this.isAtLimit;
  }

  private endPass(): void {
    const { limit } = this.job.passes;
    const isLastPass =
      limit !== undefined &&
      ++this.passes >= limit.passes &&
      (!limit.hasIoSize || limit.bytes / limit.passes - this.bytes < this.addressing.smallestBytes);
    this.hasEnded = this.isAtLimit || isLastPass || this.passBytes === 0;
    this.isVerifying = this.written.length > 0 && !this.isStopped;
    this.startsPass = true;
    this.passBytes = 0;
    this.open.reopen();
    for (let index = this.cursors.length; index-- > 0;) {
      if (this.job.passes.syncsAt !== undefined) this.close(index);
      this.cursors[index].reopen();
    }
  }

  private close(index: number): void {
    if (this.cursors[index].isWritten) this.closing.push(index);
    this.cursors[index].isWritten = false;
  }

  private syncFile(request: Request): true {
    request.op = Op.Flush;
    request.file = this.cursors[this.closing.pop()].file;
    request.offsetBytes = request.sizeBytes = 0;
    return (this.waitsForEarlier = true);
  }

  private verify(request: Request): true {
    const cursor = this.cursors[this.written.take(request)];
    request.op = Op.Read;
    request.file = cursor.file;
    this.describe(request, cursor);
    this.isVerifying = this.written.length > 0;
    if (!this.isVerifying && this.passBytes === 0) for (const each of this.cursors) each.reopen();
    return true;
  }

  /** False if the file that it chose turned out to be finished. */
  private transfer(request: Request): boolean {
    const { job, open, direction } = this;
    const index = open.next();
    const cursor = this.cursors[index];
    if (!this.place(request, cursor)) {
      const wraps = open.isEndless || (job.passes.limit === undefined && this.cursors.length === 1);
      if (wraps) cursor.wrap(direction, !this.isSequential);
      if (!wraps || !this.place(request, cursor)) return this.finish(index);
    }
    this.requests++;
    this.bytes += request.sizeBytes;
    this.passBytes += request.sizeBytes;
    request.op = direction === READ ? Op.Read : Op.Delete;
    this.describe(request, cursor);
    this.drawDirection();
    if (direction === READ || job.trims === 'only') return true;
    if (job.trims === undefined) this.write(request);
    else request.step = Then.Write;
    cursor.isWritten = true;
    const { verifyEvery } = job.passes;
    if (verifyEvery !== undefined) this.written.add(index, request);
    this.isVerifying = this.written.length === verifyEvery && verifyEvery > 0;
    return true;
  }

  private finish(index: number): false {
    this.open.finish();
    if (this.job.passes.syncsAt === 'close') this.close(index);
    return false;
  }

  private place(request: Request, cursor: FileCursor): boolean {
    const { direction, random } = this;
    const { runLength, repeatsOffset, randomShares, sizesByOrder } = this.addressing;
    const mayDraw = !this.isSequential && this.untilDraw === 0;
    const isRandom = mayDraw && (randomShares[direction] === 1 || random.chance(randomShares[direction]));
    const sizes = this.sizes[sizesByOrder ? +isRandom : direction];
    const sizeBytes = (request.sizeBytes = sizes.at(sizes.isFixed ? 0 : random.int32()));
    this.untilDraw = (this.untilDraw + 1) % runLength;
    if (isRandom) return cursor.placeAtRandom(request, direction);
    if (repeatsOffset && !mayDraw && !this.isSequential) return cursor.placeAgain(request, direction);
    if (cursor.placeNext(request, direction)) return true;
    request.sizeBytes = sizeBytes;
    return !this.isSequential && cursor.placeAtRandom(request, direction);
  }

  private write(request: Request): void {
    request.op = Op.Write;
    this.syncs.mark(request);
    request.step = this.syncs.isFlushDue() ? Then.Flush : Then.Nothing;
  }

  /** fio drops a file's cached pages each time that it opens the file or starts through it again. */
  private describe(request: Request, cursor: FileCursor): void {
    const id = Math.floor(request.offsetBytes / this.addressing.itemBytes);
    request.idLow = id | 0;
    request.idHigh = highBits(id);
    if (request.isObject)
      request.sizeBytes = this.sizes[request.op === Op.Read ? READ : WRITE].at(mix32(~id));
    if (cursor.isFresh && this.job.passes.invalidates) request.caching |= Caching.DropsFile;
    this.waitsForEarlier = this.startsPass;
    cursor.isFresh = this.startsPass = false;
  }

  private drawDirection(): void {
    const { reads } = this.spec;
    this.direction = reads === 1 || (reads > 0 && this.random.chance(reads)) ? READ : WRITE;
  }
}
