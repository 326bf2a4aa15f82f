// Commits a write-back cache's labels in batches. As in Linux's dm-cache (admin-guide/device-mapper/cache.rst, "Updating
// on-disk metadata"), a commit comes with each flush and otherwise after a second. How frames are freed is assumed.
import { grown, NumberStack } from '../../../engine/arrays';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import { NS_PER_SECOND, type Simulation, Timer } from '../../../engine/simulation';
import type { Sides } from '../../shared/sides';
import type { FrameAllocator } from './frame-allocator';
import type { Labels } from './labels';

const PERIOD_NS = NS_PER_SECOND;
/** Frames that wait to be freed are spare room. So many start a commit, or this share of a small cache. */
const BATCH_FRAMES = 512;
const BATCH_SHARE = 1 / 16;

const enum Mark {
  /** The entry's data is in its frame, and the next commit is to label it. */
  Owed = 1,
  /** It is in `owed`, where it may have stayed after its debt was cancelled. */
  Listed = 2,
}

/** A commit's steps, each of which waits for the one before. */
const enum Stage {
  /** Data is durable before a label points to it, and is durable below before its label goes. */
  FlushData,
  WriteLabels,
  /** A frame is reused only once its label is gone for good. */
  FlushLabels,
}

/** Who hears that a commit is over. */
export interface CommitListener {
  /** A transfer that was given to `retire`. */
  onRetired: Continuation;
  /** The entry whose label such a transfer clears. */
  entryOf(transfer: Request): number;
}

export class Committer implements Continuation {
  commits = 0;
  private marks = new Uint8Array(256);
  private readonly owed = new NumberStack();
  private readonly labelling = new NumberStack();
  /** Transfers and clients' flushes: those for the next commit, and those of the one under way. */
  private readonly retiring = { next: new RequestQueue(), current: new RequestQueue() };
  private readonly flushes = { next: new RequestQueue(), current: new RequestQueue() };
  private retiringCount = 0;
  /** A file system below is flushed a file at a time. */
  private readonly retiringFiles = new NumberStack();
  private isDue = false;
  /** The parent of the I/O of the commit under way. */
  private commit: Request | null = null;
  private stage = Stage.FlushData;
  private readonly timer: Timer;
  private onFlushCommitted: Continuation | null = null;

  /** With `defersLabels`, a write completes before its label is set. */
  constructor(
    private readonly simulation: Simulation,
    private readonly sides: Sides,
    readonly labels: Labels,
    private readonly frames: FrameAllocator,
    private readonly listener: CommitListener,
    readonly defersLabels: boolean,
    private readonly isLowest: boolean,
  ) {
    this.timer = new Timer(simulation, () => this.hurry());
  }

  /** Whether commits have fallen so far behind that an eviction must wait for its own. */
  get isBehind(): boolean {
    return this.retiringCount >= 2 * this.batchFrames;
  }

  /** The next commit is to label the entry's frame. */
  owe(entry: number): void {
    if (entry >= this.marks.length) this.marks = grown(this.marks, entry);
    if (!(this.marks[entry] & Mark.Listed)) this.owed.push(entry);
    this.marks[entry] = Mark.Owed | Mark.Listed;
    this.timer.start(PERIOD_NS);
  }

  /** For an entry that is leaving. Says whether its label was only owed, so that there is none to clear. */
  cancel(entry: number): boolean {
    if (entry >= this.marks.length || !(this.marks[entry] & Mark.Owed)) return false;
    this.marks[entry] = Mark.Listed;
    return true;
  }

  /** Holds a transfer, and so its entry's lock and frame, until a commit has cleared the label. */
  retire(transfer: Request): void {
    this.retiring.next.push(transfer);
    this.retiringFiles.push(this.isLowest ? 0 : transfer.file);
    this.retiringCount++;
    if (this.retiringFiles.length >= this.batchFrames) this.hurry();
    else this.timer.start(PERIOD_NS);
  }

  /** Hands a client's flush to `next` once every completed write has a durable label. False if they have already. */
  holdFlush(flush: Request, next: Continuation): boolean {
    if (!this.defersLabels || (this.owed.length === 0 && this.commit === null)) return false;
    this.onFlushCommitted = next;
    (this.owed.length > 0 ? this.flushes.next : this.flushes.current).push(flush);
    if (this.owed.length > 0) this.hurry();
    return true;
  }

  /** Commits now, or as soon as the commit under way is over. */
  hurry(): void {
    this.isDue = this.owed.length + this.retiringFiles.length > 0;
    if (this.isDue && this.commit === null) this.begin();
  }

  /** One of the commit's flushes or writes has completed. */
  resume(io: Request): void {
    const commit = io.parent as Request;
    this.simulation.requests.release(io);
    if (--commit.pending > 0) return;
    if (this.stage === Stage.FlushData) this.writeLabels(commit);
    else if (this.stage === Stage.WriteLabels) this.flushLabels(commit);
    else this.end(commit);
  }

  private get batchFrames(): number {
    return Math.min(BATCH_FRAMES, Math.ceil(BATCH_SHARE * this.frames.count));
  }

  private begin(): void {
    const { owed, marks, retiringFiles: files, sides } = this;
    const commit = (this.commit = this.simulation.requests.background(this, Op.Flush, 0));
    commit.offsetBytes = commit.sizeBytes = commit.pending = 0;
    this.isDue = false;
    this.stage = Stage.FlushData;
    this.commits++;
    for (const queues of [this.retiring, this.flushes])
      [queues.current, queues.next] = [queues.next, queues.current];
    if (owed.length > 0) this.flush(commit, sides.device, 0);
    while (owed.length > 0) {
      const entry = owed.pop();
      if (marks[entry] & Mark.Owed) this.labelling.push(entry);
      marks[entry] = 0;
    }
    files.sort();
    for (let last = NaN; files.length > 0;) {
      const file = files.pop();
      if (file !== last) this.flush(commit, sides.below, file);
      last = file;
    }
  }

  private writeLabels(commit: Request): void {
    const { labels, labelling } = this;
    this.stage = Stage.WriteLabels;
    while (labelling.length > 0) labels.change(labelling.pop(), true);
    for (let transfer = this.retiring.current.first; transfer !== null; transfer = transfer.next)
      labels.change(this.listener.entryOf(transfer), false);
    labels.write(commit, this, this.defersLabels);
    if (commit.pending === 0) this.end(commit);
  }

  private flushLabels(commit: Request): void {
    this.stage = Stage.FlushLabels;
    this.flush(commit, this.sides.device, 0);
  }

  private flush(commit: Request, side: Sides['below'], file: number): void {
    const io = this.simulation.requests.child(commit, this);
    io.file = file;
    commit.pending++;
    side.submit(io);
  }

  private end(commit: Request): void {
    for (let transfer; (transfer = this.retiring.current.shift());) {
      this.retiringCount--;
      this.listener.onRetired.resume(transfer);
    }
    for (let flush; (flush = this.flushes.current.shift());) this.onFlushCommitted?.resume(flush);
    this.simulation.requests.release(commit);
    this.commit = null;
    if (this.isDue) this.begin();
  }
}
