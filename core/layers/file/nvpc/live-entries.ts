import { grown } from '../../../engine/arrays';
import { Links, type List, NONE } from '../../shared/lists';
import { FilePages } from '../page-cache/file-pages';
import { SLOTS_PER_PAGE } from './layout';
import type { LoggedFile } from './logged-file';

const enum Field {
  Tid,
  LogFrame,
  DataFrame,
  Slots,
  /** The next newer entry of its page, or the next free one. */
  Next,
  Stride,
}

/** Of a page with live entries. */
export const enum Chain {
  Oldest,
  Newest,
  /** The last transaction that the write-back in flight includes, and that finished ones did; 0 if none. */
  WritingTid,
  WrittenTid,
  Stride,
}

class LivePages extends FilePages<LoggedFile> {
  protected listOf(file: LoggedFile): List {
    return file.livePages;
  }
}

/** The entries that replay would use, chained by the page that they write. The rest of the log is garbage. */
export class LiveEntries {
  readonly pages: LivePages;
  /** Links frames into each file's log, and into its dead data pages. */
  readonly frames = new Links();
  /** About how many frames have died since the collector last began. */
  garbageFrames = 0;
  private entries = new Float64Array(64 * Field.Stride);
  private chains = new Float64Array(64 * Chain.Stride);
  private created = 0;
  private free = NONE;
  /** By log page. */
  private liveCounts = new Uint8Array(64);

  /** `onGarbage` is given a file when some of its entries die, or it is truncated. */
  constructor(
    files: LoggedFile[],
    private readonly onGarbage: (file: LoggedFile) => void,
  ) {
    this.pages = new LivePages(files);
  }

  get(page: number, field: Chain): number {
    return this.chains[page * Chain.Stride + field];
  }

  set(page: number, field: Chain, value: number): void {
    this.chains[page * Chain.Stride + field] = value;
  }

  isLive(logFrame: number): boolean {
    return this.liveCounts[logFrame] > 0;
  }

  /** Whether the page has a live entry from this transaction or an earlier one. */
  reachesBack(file: LoggedFile, index: number, tid: number): boolean {
    const page = this.pages.find(file, index);
    return page !== NONE && this.tidOf(this.get(page, Chain.Oldest)) <= tid;
  }

  /** Whether the page's newest live entry has only some of its bytes. */
  endsInPlace(page: number): boolean {
    return this.entries[this.get(page, Chain.Newest) * Field.Stride + Field.DataFrame] === NONE;
  }

  /** The file's newest transaction has put a write of this page in the last page of its log. */
  addWrite(file: LoggedFile, index: number, slots: number, dataFrame: number): void {
    const entry = this.create(file, slots, dataFrame);
    let page = this.pages.find(file, index);
    if (page === NONE) {
      page = this.pages.add(file, index);
      if ((page + 1) * Chain.Stride > this.chains.length) this.chains = grown(this.chains);
      this.chains.fill(0, page * Chain.Stride, (page + 1) * Chain.Stride);
      this.set(page, Chain.Oldest, entry);
    } else {
      this.entries[this.get(page, Chain.Newest) * Field.Stride + Field.Next] = entry;
    }
    this.set(page, Chain.Newest, entry);
  }

  addTruncation(file: LoggedFile): void {
    const entry = this.create(file, 1, NONE);
    let last = file.truncations;
    while (last !== NONE && this.after(last) !== NONE) last = this.after(last);
    if (last === NONE) file.truncations = entry;
    else this.entries[last * Field.Stride + Field.Next] = entry;
    this.onGarbage(file);
  }

  expire(page: number, upToTid: number): void {
    const oldest = this.kill(this.pages.fileOf(page), this.get(page, Chain.Oldest) | 0, upToTid);
    if (oldest === NONE) this.pages.remove(page);
    else this.set(page, Chain.Oldest, oldest);
  }

  expireTruncations(file: LoggedFile, upToTid: number): void {
    file.truncations = this.kill(file, file.truncations, upToTid);
  }

  tidOf(entry: number): number {
    return this.entries[entry * Field.Stride + Field.Tid];
  }

  private after(entry: number): number {
    return this.entries[entry * Field.Stride + Field.Next] | 0;
  }

  private create(file: LoggedFile, slots: number, dataFrame: number): number {
    const entry = this.free === NONE ? this.created++ : this.free;
    const at = entry * Field.Stride;
    const logFrame = file.logFrames.last;
    if (this.free !== NONE) this.free = this.after(entry);
    if (at === this.entries.length) this.entries = grown(this.entries);
    if (logFrame >= this.liveCounts.length) this.liveCounts = grown(this.liveCounts, logFrame);
    this.entries[at + Field.Tid] = file.lastTid;
    this.entries[at + Field.LogFrame] = logFrame;
    this.entries[at + Field.DataFrame] = dataFrame;
    this.entries[at + Field.Slots] = slots;
    this.entries[at + Field.Next] = NONE;
    this.liveCounts[logFrame]++;
    file.liveEntries++;
    return entry;
  }

  /** Kills the start of a chain, and returns what is left. */
  private kill(file: LoggedFile, oldest: number, upToTid: number): number {
    const { entries } = this;
    let entry = oldest;
    while (entry !== NONE && this.tidOf(entry) <= upToTid) {
      const at = entry * Field.Stride;
      const next = this.after(entry);
      const dataFrame = entries[at + Field.DataFrame] | 0;
      if (dataFrame !== NONE) this.frames.push(file.deadDataFrames, dataFrame);
      this.garbageFrames += entries[at + Field.Slots] / SLOTS_PER_PAGE + (dataFrame === NONE ? 0 : 1);
      this.liveCounts[entries[at + Field.LogFrame]]--;
      file.liveEntries--;
      entries[at + Field.Next] = this.free;
      this.free = entry;
      entry = next;
    }
    if (entry !== oldest) this.onGarbage(file);
    return entry;
  }
}
