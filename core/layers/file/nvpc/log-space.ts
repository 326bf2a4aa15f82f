import { grown, NumberStack } from '../../../engine/arrays';
import { NONE } from '../../shared/lists';
import type { Task } from '../../shared/task';
import { linkAddress, ROOT_FRAME, slotAddress, SLOTS_PER_PAGE, Super } from './layout';
import type { LiveEntries } from './live-entries';
import type { LoggedFile } from './logged-file';
import type { Nvm } from './nvm';

/** The pages and slots of the super log and the inode logs (§4.1.1). */
export class LogSpace {
  private readonly superFrames = [ROOT_FRAME];
  /** How many of those are known to be durably linked, and how many slots of the last are taken. */
  private linkedFrames = 1;
  private superSlots = 0;
  private readonly vacated = new NumberStack();
  /** By log page: whether it has an entry that cancels earlier ones, and so must outlast them. */
  private cancels = new Uint8Array(64);

  constructor(
    private readonly nvm: Nvm,
    private readonly live: LiveEntries,
  ) {}

  /** Whether NVM has room for so much, with a write-back record for each entry and a page to start each log. */
  makeRoom(slots: number, entries: number, dataFrames: number): boolean {
    return this.nvm.makeRoom(dataFrames + Math.ceil((slots + entries) / SLOTS_PER_PAGE) + 2);
  }

  /** Makes sure that the file's last log page has a free slot, and returns how many it has. */
  freeSlots(task: Task, file: LoggedFile): number {
    if (file.superAddress === NONE || file.usedSlots === SLOTS_PER_PAGE) this.extend(task, file);
    return SLOTS_PER_PAGE - file.usedSlots;
  }

  /** Takes so many of those slots, and returns their address. */
  take(file: LoggedFile, slots: number, isCancelling: boolean): number {
    const address = slotAddress(file.logFrames.last, file.usedSlots);
    file.usedSlots += slots;
    if (isCancelling) this.cancels[file.logFrames.last] = 1;
    return address;
  }

  isCancelling(logFrame: number): boolean {
    return this.cancels[logFrame] === 1;
  }

  /** Call when the file's live entries or its free slots have changed. */
  renewPromise(file: LoggedFile): void {
    const owedSlots = Math.max(0, file.liveEntries - (SLOTS_PER_PAGE - file.usedSlots));
    const frames = Math.ceil(owedSlots / SLOTS_PER_PAGE);
    this.nvm.promisedFrames += frames - file.promisedFrames;
    file.promisedFrames = frames;
  }

  /** How many pages of the super log a log that starts now would have linked. */
  get superLength(): number {
    return this.superFrames.length;
  }

  noteLinked(superLength: number): void {
    this.linkedFrames = Math.max(this.linkedFrames, superLength);
  }

  /** An entry of the super log has been durably cleared. */
  vacate(superAddress: number): void {
    this.vacated.push(superAddress);
  }

  private extend(task: Task, file: LoggedFile): void {
    const { nvm } = this;
    const frame = nvm.take();
    if (frame >= this.cancels.length) this.cancels = grown(this.cancels, frame);
    this.cancels[frame] = 0;
    if (file.superAddress === NONE) {
      file.superAddress = this.takeSuperSlot(task);
      nvm.storeWord(task, file.superAddress + Super.File, 'file', file.id);
      nvm.storeWord(task, file.superAddress + Super.Head, 'head', frame);
    } else {
      nvm.storeWord(task, linkAddress(file.logFrames.last), 'nextLogPage', frame);
    }
    this.live.frames.push(file.logFrames, frame);
    file.usedSlots = 0;
  }

  /** Files commit in any order, so each new log stores any link that may not be durable yet. */
  private takeSuperSlot(task: Task): number {
    const { superFrames, nvm, vacated } = this;
    if (vacated.length === 0 && this.superSlots === SLOTS_PER_PAGE) {
      superFrames.push(nvm.take());
      this.superSlots = 0;
    }
    for (let i = this.linkedFrames; i < superFrames.length; i++)
      nvm.storeWord(task, linkAddress(superFrames[i - 1]), 'nextSuperPage', superFrames[i]);
    return vacated.length > 0
      ? vacated.pop()
      : slotAddress(superFrames[superFrames.length - 1], this.superSlots++);
  }
}
