import { Op } from '../../../engine/request';
import type { LayerContext } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { Indices, Links, NONE } from '../../shared/lists';
import { Task, TaskPool, type Then, wakeFirst } from '../../shared/task';
import { type CachedFile, type Call, MAX_RUN_PAGES, PageFlag, type Pages } from './pages';

/** One write to below, of neighbouring pages. */
class WriteState {
  call!: Call;
  firstIndex = 0;
  count = 0;
}
type Write = Task<WriteState>;

export interface WriteBackListener {
  /** The page's contents are on their way. */
  writeBackStarted?(page: number): void;
  /** A write of the pages just started is ready, and goes out when `next` is called. */
  holdWrite?<T extends Task>(write: T, next: Then<T>): void;
  /** They have arrived, though they may not be durable. The page may be dirty again. */
  writeBackEnded(page: number): void;
}

/** Keeps track of dirty pages and writes them below, each page's versions strictly one after another. */
export class WriteBack {
  /** Dirty, and not yet taken. */
  waitingPages = 0;
  /** Dirty or being written. */
  uncleanPages = 0;
  writtenPages = 0;
  cancelledPages = 0;
  private readonly links = new Links();
  private readonly writes: TaskPool<Write>;
  private readonly scratch = new Indices();
  /** The write that is still being extended. */
  private open: Write | null = null;

  constructor(
    private readonly context: LayerContext,
    private readonly pages: Pages,
    private readonly pageCostNs: number,
    private readonly listener: WriteBackListener,
  ) {
    this.writes = new TaskPool(() => new Task(context.simulation, new WriteState()));
  }

  markDirty(file: CachedFile, page: number): void {
    const { pages } = this;
    if (pages.has(page, PageFlag.Dirty)) return;
    if (!pages.has(page, PageFlag.Writing)) this.uncleanPages++;
    pages.set(page, PageFlag.Dirty);
    this.links.push(file.dirty, page);
    this.waitingPages++;
  }

  /** The page's changes need not be written after all. */
  cancel(page: number): void {
    const { pages } = this;
    if (!pages.has(page, PageFlag.Dirty)) return;
    if (!pages.has(page, PageFlag.Claimed)) this.unlist(pages.fileOf(page), page);
    this.cancelledPages++;
    pages.unset(page, PageFlag.Dirty);
    if (!pages.has(page, PageFlag.Writing)) this.uncleanPages--;
  }

  listDirty(file: CachedFile, into: Indices): void {
    into.length = 0;
    for (let page = file.dirty.first; page !== NONE; page = this.links.after(page))
      into.push(this.pages.indexOf(page));
    into.sort();
  }

  /** Writes one page of the call's file, if it waits for that, and says whether it did. Follow with `await`. */
  add(call: Call, index: number): boolean {
    const { state } = call;
    const { pages } = this;
    const page = pages.find(state.file, index);
    if (page === NONE || !pages.has(page, PageFlag.Dirty) || pages.has(page, PageFlag.Claimed)) return false;
    this.unlist(state.file, page);
    if (pages.has(page, PageFlag.Writing)) {
      pages.set(page, PageFlag.Claimed);
      pages.setAwaiter(page, call.request.id);
      state.writeBacks++;
    } else {
      this.take(call, page, index);
    }
    return true;
  }

  addAll(call: Call): void {
    const { scratch } = this;
    this.listDirty(call.state.file, scratch);
    for (let i = 0; i < scratch.length; i++) this.add(call, scratch.items[i]);
  }

  /** Goes on once the call's own write-backs are done, and all that began before them in its file. */
  await<C extends Call>(call: C, next: Then<C>): void {
    const { state } = call;
    this.seal();
    if (state.writeBacks === 0 && state.file.syncs.first === null) next(call);
    else call.waitIn(state.file.syncs, next);
  }

  private unlist(file: CachedFile, page: number): void {
    this.links.remove(file.dirty, page);
    this.waitingPages--;
  }

  private take(call: Call, page: number, index: number): void {
    let run = this.open?.state;
    if (run?.call !== call || run.firstIndex + run.count !== index || run.count === MAX_RUN_PAGES) {
      this.seal();
      const write = (this.open = this.writes.take(call.request.parent));
      write.request.tenant = call.request.tenant;
      run = write.state;
      run.call = call;
      run.firstIndex = index;
      run.count = 0;
      call.state.writeBacks++;
    }
    run.count++;
    this.pages.unset(page, PageFlag.Dirty);
    this.pages.set(page, PageFlag.Writing);
    this.listener.writeBackStarted?.(page);
  }

  /** A write stops at the end of the file, which is how the layer below learns its length. */
  private seal(): void {
    const write = this.open;
    if (write === null) return;
    this.open = null;
    const { call, firstIndex, count } = write.state;
    const { id, lengthBytes } = call.state.file;
    const offsetBytes = firstIndex * PAGE_BYTES;
    const sizeBytes = Math.min(count * PAGE_BYTES, lengthBytes - offsetBytes);
    const data = this.pages.contents?.read(id, offsetBytes, sizeBytes);
    write.spend(count * this.pageCostNs);
    write.send(this.context.below, Op.Write, id, offsetBytes, sizeBytes, data);
    if (this.listener.holdWrite) this.listener.holdWrite(write, this.issue);
    else this.issue(write);
  }

  private readonly issue: Then<Write> = (write) => write.run(this.arrive);

  private readonly arrive: Then<Write> = (write) => {
    const { call, firstIndex, count } = write.state;
    const { file } = call.state;
    this.writes.release(write);
    this.writtenPages += count;
    for (let index = firstIndex; index < firstIndex + count; index++)
      this.endWriting(this.pages.find(file, index), index);
    this.seal();
    call.state.writeBacks--;
    while (file.syncs.first !== null && (file.syncs.first.owner as Call).state.writeBacks === 0)
      wakeFirst(file.syncs);
  };

  private endWriting(page: number, index: number): void {
    const { pages } = this;
    const isClaimed = pages.has(page, PageFlag.Claimed);
    pages.unset(page, PageFlag.Writing | PageFlag.Claimed);
    if (!pages.has(page, PageFlag.Dirty)) this.uncleanPages--;
    this.listener.writeBackEnded(page);
    if (!isClaimed) return;
    const heir = this.context.simulation.requests.all[pages.awaiterOf(page)].owner as Call;
    heir.state.writeBacks--;
    if (pages.has(page, PageFlag.Dirty)) this.take(heir, page, index);
  }
}
