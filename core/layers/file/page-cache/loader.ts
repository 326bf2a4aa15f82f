import { Data } from '../../../engine/contents/data';
import { Caching, Op, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { LayerContext } from '../../shared/declaration';
import { PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Task, TaskPool, type Then } from '../../shared/task';
import type { PageMemory } from './memory';
import type { PageCacheOptions } from './options';
import { type CachedFile, type Call, MAX_RUN_PAGES, PageFlag, type Pages } from './pages';

/** So many readers of one file are told apart, as if each had opened it. */
const READERS = 256;

/** One read from below, of neighbouring pages. */
class LoadState {
  file!: CachedFile;
  firstIndex = 0;
  count = 0;
  readonly waiters = new RequestQueue();
}
type Load = Task<LoadState>;

/**
 * Brings pages in, with Linux's on-demand read-ahead. A sequential miss reads a few times what it needs and
 * marks the first extra page. Reaching a mark reads the next, larger window, without waiting for it.
 */
export class Loader {
  readAheadPages = 0;
  private readonly simulation: Simulation;
  private readonly loads: TaskPool<Load>;
  private readonly windowPages: number;
  private readonly runPages: number;
  /** By reader: where it would go on. */
  private readonly nextPages = new Float64Array(READERS);

  /** `onIdle` is given each page that has arrived. */
  constructor(
    private readonly options: PageCacheOptions,
    private readonly context: LayerContext,
    private readonly pages: Pages,
    private readonly memory: PageMemory,
    private readonly onIdle: (page: number) => void,
  ) {
    this.simulation = context.simulation;
    this.loads = new TaskPool(() => new Task(this.simulation, new LoadState()));
    // Windows that filled a small cache would push each other out.
    const mostPages = Math.max(1, memory.capacityPages >> 2);
    this.windowPages = Math.min(pageAt(options.readAhead), mostPages);
    this.runPages = Math.min(MAX_RUN_PAGES, mostPages);
  }

  /** A read needs the pages from `index` up to `endIndex`, and the first is absent. */
  readOnMiss(call: Call, index: number, endIndex: number): void {
    const { state } = call;
    const { file } = state;
    const neededPages = Math.min(endIndex - index, this.runPages);
    const isSequential =
      index === 0 || index === file.nextReadPage || index === this.nextPages[call.request.client % READERS];
    state.missedUntilPage = index + neededPages;
    const growth = neededPages <= this.windowPages / 32 ? 4 : 2;
    const windowPages =
      isSequential && !(state.caching & Caching.NoReadAhead)
        ? Math.min(growth * neededPages, this.windowPages)
        : 0;
    const end = Math.max(index + neededPages, Math.min(index + windowPages, pagesIn(file.lengthBytes)));
    this.readAheadPages += end - index - neededPages;
    this.load(call, index, end, index + neededPages, true);
  }

  /** A read has come to a marked page. */
  readOnMarker(call: Call, index: number): void {
    const { file } = call.state;
    const { windowPages } = this;
    let start = index + 1;
    while (start <= index + windowPages && this.pages.find(file, start) !== NONE) start++;
    if (start > index + windowPages) return;
    // Windows are powers of two, and this one reaches at least from the mark to `start`.
    const lastPages = 1 << (32 - Math.clz32(start - index - 1));
    const nextPages = Math.min(lastPages * (lastPages < windowPages / 16 ? 4 : 2), windowPages);
    const end = Math.min(start + nextPages, pagesIn(file.lengthBytes));
    this.readAheadPages += Math.max(0, end - start);
    this.load(call, start, end, start, false);
  }

  /** A write needs the rest of an absent page. */
  readForWrite(call: Call, index: number): void {
    call.state.missedUntilPage = index + 1;
    this.load(call, index, index + 1, NONE, true);
  }

  /** The read has come as far as `atBytes`. */
  noteProgress({ request, state: { file, atBytes } }: Call): void {
    file.nextReadPage = this.nextPages[request.client % READERS] = pagesIn(atBytes);
  }

  waitFor<C extends Call>(page: number, call: C, next: Then<C>): void {
    call.waitIn((this.simulation.requests.all[this.pages.awaiterOf(page)].owner as Load).state.waiters, next);
  }

  /** Reads the absent pages of a range, as far as there is room. If `isAwaited`, the call waits for the first. */
  private load(call: Call, start: number, end: number, markedIndex: number, isAwaited: boolean): void {
    const { pages } = this;
    const { file } = call.state;
    let load: Load | null = null;
    for (let index = start; index < end; index++) {
      const isCached = pages.find(file, index) !== NONE;
      if (load !== null && (isCached || load.state.count === MAX_RUN_PAGES)) load = this.start(load);
      if (isCached) continue;
      const page = this.memory.allocate(file, index);
      if (page === NONE) break;
      if (load === null) {
        load = this.loads.take(isAwaited && index === start ? call.served : null);
        load.request.tenant = call.request.tenant;
        load.state.file = file;
        load.state.firstIndex = index;
        load.state.count = 0;
      }
      load.state.count++;
      call.spend(this.options.allocateCost);
      pages.set(page, index === markedIndex ? PageFlag.Loading | PageFlag.Marker : PageFlag.Loading);
      pages.setAwaiter(page, load.request.id);
    }
    if (load !== null) this.start(load);
  }

  private start(load: Load): null {
    const { file, firstIndex, count } = load.state;
    load.send(this.context.below, Op.Read, file.id, firstIndex * PAGE_BYTES, count * PAGE_BYTES);
    load.run(this.arrive);
    return null;
  }

  private readonly arrive: Then<Load> = (load) => {
    const { pages } = this;
    const { file, firstIndex, count, waiters } = load.state;
    pages.contents?.write(
      file.id,
      firstIndex * PAGE_BYTES,
      load.request.data ?? Data.blank(count * PAGE_BYTES),
    );
    for (let index = firstIndex; index < firstIndex + count; index++) {
      const page = pages.find(file, index);
      if (pages.has(page, PageFlag.Doomed)) pages.contents?.discard(file.id, index * PAGE_BYTES, PAGE_BYTES);
      pages.unset(page, PageFlag.Loading | PageFlag.Doomed);
      this.onIdle(page);
    }
    // At once, so that the first of them has its page before anything can evict it.
    for (let waiter; (waiter = waiters.shift());) waiter.complete();
    this.loads.release(load);
  };
}
