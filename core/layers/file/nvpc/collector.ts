import { Op } from '../../../engine/request';
import { type Simulation, Timer } from '../../../engine/simulation';
import { PAGE_BYTES } from '../../shared/files';
import { List, NONE } from '../../shared/lists';
import { Task, type Then } from '../../shared/task';
import { linkAddress, Super } from './layout';
import type { LiveEntries } from './live-entries';
import type { LogSpace } from './log-space';
import type { LoggedFile } from './logged-file';
import type { Nvm } from './nvm';

/** The garbage collector (§4.3): a thread that walks the logs, and frees a page once nothing durable leads to it. */
export class Collector {
  collectedFrames = 0;
  /** The files with garbage for the next pass, and those that this one has yet to visit. */
  private marked: LoggedFile[] = [];
  private visiting: LoggedFile[] = [];
  private readonly thread: Task;
  private readonly timer: Timer;
  private isRunning = false;
  /** What the current visit will free. */
  private readonly unlinked = new List();
  private vacatedAddress = NONE;

  /** `onOnlyTruncated` is given a file whose log could go if the disk were known to have its truncation. */
  constructor(
    simulation: Simulation,
    private readonly periodNs: number,
    private readonly nvm: Nvm,
    private readonly space: LogSpace,
    private readonly live: LiveEntries,
    private readonly onOnlyTruncated: (file: LoggedFile) => void,
  ) {
    this.thread = new Task(simulation, null);
    this.timer = new Timer(simulation, () => this.start());
    nvm.reclaimers.push(() => {
      if (live.garbageFrames >= nvm.watermarkFrames) this.start();
    });
  }

  mark(file: LoggedFile): void {
    if (!file.hasGarbage) this.marked.push(file);
    file.hasGarbage = true;
    this.timer.start(this.periodNs);
  }

  private start(): void {
    if (this.isRunning) return;
    const { marked } = this;
    this.marked = this.visiting;
    this.visiting = marked;
    this.isRunning = true;
    this.live.garbageFrames = 0;
    this.thread.begin(null).run(this.visitNext);
  }

  private readonly visitNext: Then<Task> = (thread) => {
    const { frames } = this.live;
    for (let frame; (frame = frames.shift(this.unlinked)) !== NONE; this.collectedFrames++)
      this.nvm.free(frame);
    if (this.vacatedAddress !== NONE) this.space.vacate(this.vacatedAddress);
    this.vacatedAddress = NONE;
    const file = this.visiting.pop();
    if (file === undefined) {
      this.isRunning = false;
      if (this.marked.length > 0) this.timer.start(this.periodNs);
      return;
    }
    file.hasGarbage = false;
    thread.begin(null);
    for (let frame = file.logFrames.first; frame !== NONE; frame = frames.after(frame))
      thread.send(this.nvm.device, Op.Read, 0, frame * PAGE_BYTES, PAGE_BYTES);
    for (let frame; (frame = frames.shift(file.deadDataFrames)) !== NONE;) frames.push(this.unlinked, frame);
    if (file.liveEntries > 0) this.unlinkDeadPages(file);
    else if (file.oldestTransaction === null) this.retire(file);
    else this.mark(file);
    if (file.livePages.length === 0 && file.truncations !== NONE) this.onOnlyTruncated(file);
    thread.run(this.visitNext);
  };

  /** A page with an entry that cancels others goes only with all before it, lest they come back to life. */
  private unlinkDeadPages(file: LoggedFile): void {
    const { live, nvm, thread } = this;
    let kept = NONE;
    let hasGap = false;
    if (file.committedFrame === NONE) return;
    for (let frame = file.logFrames.first, next; kept !== file.committedFrame; frame = next) {
      next = live.frames.after(frame);
      const isNeeded = live.isLive(frame) || (kept !== NONE && this.space.isCancelling(frame));
      if (!isNeeded && frame !== file.committedFrame) {
        live.frames.remove(file.logFrames, frame);
        live.frames.push(this.unlinked, frame);
        hasGap = true;
        continue;
      }
      if (hasGap && kept === NONE) nvm.storeWord(thread, file.superAddress + Super.Head, 'head', frame);
      else if (hasGap) nvm.storeWord(thread, linkAddress(kept), 'nextLogPage', frame);
      hasGap = false;
      kept = frame;
    }
    nvm.fence(thread);
  }

  private retire(file: LoggedFile): void {
    const { frames } = this.live;
    if (file.superAddress === NONE) return;
    this.nvm.storeWord(this.thread, file.superAddress + Super.CommittedTail, 'tail');
    this.nvm.fence(this.thread);
    for (let frame; (frame = frames.shift(file.logFrames)) !== NONE;) frames.push(this.unlinked, frame);
    this.vacatedAddress = file.superAddress;
    file.superAddress = file.committedFrame = NONE;
  }
}
