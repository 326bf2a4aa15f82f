import { dataAt, deliver } from '../../../engine/contents/carry';
import type { Data } from '../../../engine/contents/data';
import type { Layer } from '../../../engine/layer';
import { Caching, Op, type Request } from '../../../engine/request';
import { systemCallNs } from '../../shared/costs';
import type { LayerContext } from '../../shared/declaration';
import { File, Files, isUnderFileSystem, originOf, PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { Lookups } from '../../shared/hit-counts';
import { NONE } from '../../shared/lists';
import { Task, TaskPool, type Then } from '../../shared/task';
import { DirectIo } from './direct-io';
import { Flusher } from './flusher';
import { Loader } from './loader';
import type { PageMemory } from './memory';
import type { PageCacheOptions } from './options';
import { type CachedFile, type Call, CallState, MAX_RUN_PAGES, PageFlag, Pages } from './pages';
import { WriteBack, type WriteBackListener } from './write-back';

const WARM_IN_VAIN =
  'the workload drops its files from the page cache, which undoes `warm`; give a fio job `options: { invalidate: 0 }`';

export interface Parts<F extends CachedFile, M extends PageMemory> {
  createFile(): F;
  createMemory(pages: Pages<F>): M;
}

/**
 * The system calls on a page cache. A read or write goes through its pages in rounds: each takes as many as
 * are ready, changes them at once, and then spends the time of the copy. NVPC overrides what is protected.
 */
export class BufferedIo<F extends CachedFile = CachedFile, M extends PageMemory = PageMemory>
  implements Layer, WriteBackListener
{
  protected readonly files: Files<F>;
  protected readonly pages: Pages<F>;
  protected readonly memory: M;
  protected readonly writeBack: WriteBack;
  private readonly loader: Loader;
  private readonly flusher: Flusher;
  private readonly direct: DirectIo<F>;
  private readonly calls: TaskPool<Call<F>>;
  private readonly systemCallNs: number;
  private readonly writesThrough: boolean;
  private readonly lookups: Lookups;

  constructor(
    private readonly options: PageCacheOptions,
    protected readonly context: LayerContext,
    parts: Parts<F, M>,
  ) {
    const { simulation, meters, workload } = context;
    this.files = new Files(workload, () => parts.createFile(), options.warm ? this.preload : undefined);
    const pages = (this.pages = new Pages(this.files.all, simulation.carriesData));
    const memory = (this.memory = parts.createMemory(pages));
    this.writeBack = new WriteBack(context, pages, options.writeBackCost, this);
    this.loader = new Loader(options, context, pages, memory, this.release);
    this.flusher = new Flusher(options, simulation, this.files.all, this.writeBack, memory.capacityPages);
    this.direct = new DirectIo(simulation, context.below, pages, this.writeBack, {
      drop: (page) => this.discard(page),
      serve: this.serve,
      afterRead: this.finish,
      afterWrite: this.endDirectWrite,
    });
    this.calls = new TaskPool(() => new Task(simulation, new CallState<F>()));
    this.systemCallNs = systemCallNs(options, context);
    this.writesThrough = isUnderFileSystem(context);
    this.lookups = new Lookups(context);
    const { writeBack } = this;
    meters.reservoir(
      'contents',
      memory.roomPages,
      () => memory.heldPages,
      () => memory.evictions + memory.deletions,
    );
    meters.reservoir(
      'dirty',
      options.dirtyLimit * memory.capacityPages,
      () => writeBack.uncleanPages,
      () => writeBack.writtenPages + writeBack.cancelledPages,
    );
    meters.total('evictions', 'number', () => memory.evictions);
    meters.total('writeBacks', 'number', () => this.writeBack.writtenPages);
    meters.total('readAheadBytes', 'bytes', () => this.loader.readAheadPages * PAGE_BYTES);
    meters.total('stalls', 'number', () => this.flusher.stalls);
    meters.level('dirtyBytes', 'bytes', () => this.writeBack.uncleanPages * PAGE_BYTES);
  }

  submit(request: Request): void {
    const call = this.calls.take(request).spend(this.systemCallNs);
    const { state } = call;
    state.file = this.files.get(request.file);
    state.atBytes = request.offsetBytes;
    state.missedUntilPage = 0;
    // Under a file system it is another machine's page cache, which the program cannot advise.
    const origin = request.op <= Op.Write && !this.writesThrough ? originOf(request) : null;
    state.caching = origin === null ? Caching.Usual : origin.caching;
    if (origin === null || !(state.caching & Caching.DropsFile)) return this.serve(call);
    origin.caching &= ~Caching.DropsFile;
    if (this.options.warm && !(state.caching & Caching.Direct))
      this.context.simulation.warnings.add(WARM_IN_VAIN);
    this.direct.dropFile(call);
  }

  writeBackEnded(page: number): void {
    if (!this.pages.has(page, PageFlag.Dirty)) this.release(page);
  }

  /** The write has changed so much of this page, from `atBytes`, and holds the file's lock. */
  protected dirtied?(call: Call<F>, page: number, sizeBytes: number): void;

  /** A direct write has arrived below. */
  protected bypassed?(call: Call<F>): void;

  /** The write has changed its last page. The copy is planned, and it still holds the lock. */
  protected written(call: Call<F>): void {
    call.run(this.isSync(call) ? this.unlockAndSync : this.unlockAndFinish);
  }

  protected isSync(call: Call<F>): boolean {
    return call.served.isSync || this.writesThrough;
  }

  protected fsync(call: Call<F>): void {
    this.writeBack.addAll(call);
    this.writeBack.await(call, this.flushBelow);
  }

  /** An fsync or a synchronous write has written its pages below. */
  protected flush(call: Call<F>): void {
    if (originOf(call.served).caching & Caching.WriteBackOnly) return call.run(this.finish);
    call.send(this.context.below, Op.Flush, call.state.file.id).isDataOnly = call.served.isDataOnly;
    call.run(this.finish);
  }

  /** A deletion or creation has emptied these pages, here and below. It holds the lock. */
  protected cleared?(call: Call<F>, firstIndex: number, endIndex: number): void;

  protected discard(page: number): void {
    this.writeBack.cancel(page);
    if (this.pages.has(page, PageFlag.Loading)) return this.pages.set(page, PageFlag.Doomed);
    if (this.pages.has(page, PageFlag.Writing)) return;
    this.memory.free(page);
    this.memory.deletions++;
    this.flusher.relieve();
  }

  protected readonly finish: Then<Call<F>> = (call) => {
    // A stalled call that was woken may not have used the room that woke it.
    this.flusher.relieve();
    this.calls.finish(call);
  };

  protected readonly unlockAndFinish: Then<Call<F>> = (call) => {
    call.state.file.lock.release();
    this.finish(call);
  };

  protected readonly unlockAndSync: Then<Call<F>> = (call) => {
    call.state.file.lock.release();
    const endIndex = pagesIn(call.state.atBytes);
    for (let index = pageAt(call.served.offsetBytes); index < endIndex; index++)
      this.writeBack.add(call, index);
    this.writeBack.await(call, this.flushBelow);
  };

  private readonly flushBelow: Then<Call<F>> = (call) => this.flush(call);

  private readonly serve: Then<Call<F>> = (call) => {
    if (call.state.caching & Caching.Direct) this.direct.transfer(call);
    else if (call.served.op === Op.Read) this.read(call);
    else call.run(this.dispatch);
  };

  private readonly endDirectWrite: Then<Call<F>> = (call) => {
    this.bypassed?.(call);
    if (call.served.isSync) this.flush(call);
    else this.finish(call);
  };

  private readonly dispatch: Then<Call<F>> = (call) => {
    const { op } = call.served;
    if (op === Op.Write) return call.state.file.lock.acquire(call.spend(this.options.writeCost), this.write);
    if (op === Op.Flush) return this.fsync(call);
    if (op === Op.Delete || op === Op.Create) return call.state.file.lock.acquire(call, this.clear);
    this.passDown(call, this.finish);
  };

  private readonly read: Then<Call<F>> = (call) => {
    const { served, state } = call;
    const { pages, loader } = this;
    const { file } = state;
    const endBytes = served.offsetBytes + served.sizeBytes;
    for (let done = 0; state.atBytes < endBytes && done < MAX_RUN_PAGES; done++) {
      const index = pageAt(state.atBytes);
      const page = pages.find(file, index);
      if (page === NONE || pages.has(page, PageFlag.Loading)) {
        if (done > 0) break;
        if (page === NONE) loader.readOnMiss(call, index, pagesIn(endBytes));
        return this.awaitPage(call, index, this.read);
      }
      const sizeBytes = (Math.min(endBytes, (index + 1) * PAGE_BYTES) - state.atBytes) | 0;
      const isMarked = pages.has(page, PageFlag.Marker);
      if (pages.contents !== null)
        deliver(served, state.atBytes, pages.contents.read(file.id, state.atBytes, sizeBytes));
      pages.unset(page, PageFlag.Marker);
      this.use(call.spend(this.options.readPageCost), Op.Read, page, index, sizeBytes);
      if (isMarked) loader.readOnMarker(call, index);
    }
    loader.noteProgress(call);
    call.run(state.atBytes < endBytes ? this.read : this.finish);
  };

  private readonly write: Then<Call<F>> = (call) => {
    const { served, state } = call;
    const { pages, flusher } = this;
    const { file } = state;
    const endBytes = served.offsetBytes + served.sizeBytes;
    for (let done = 0; state.atBytes < endBytes && done < MAX_RUN_PAGES; done++) {
      const index = pageAt(state.atBytes);
      const sizeBytes = (Math.min(endBytes, (index + 1) * PAGE_BYTES) - state.atBytes) | 0;
      let page = pages.find(file, index);
      const isThrottled = flusher.isAtLimit && (page === NONE || !pages.has(page, PageFlag.Dirty));
      if (page === NONE && !isThrottled) page = this.pageToWrite(call, index, sizeBytes);
      if (isThrottled || page === NONE || pages.has(page, PageFlag.Loading)) {
        if (done > 0) break;
        return isThrottled ? flusher.stall(call, this.write) : this.awaitPage(call, index, this.write);
      }
      pages.contents?.write(file.id, state.atBytes, dataAt(served, state.atBytes, sizeBytes) as Data);
      file.lengthBytes = Math.max(file.lengthBytes, state.atBytes + sizeBytes);
      file.tenant = served.tenant;
      if (!pages.has(page, PageFlag.Dirty)) flusher.watch(file);
      this.writeBack.markDirty(file, page);
      this.dirtied?.(call, page, sizeBytes);
      this.use(call.spend(this.options.writePageCost), Op.Write, page, index, sizeBytes);
    }
    if (state.atBytes < endBytes) call.run(this.write);
    else this.written(call);
    flusher.pump();
  };

  /** A page for an absent one. It is loading if the write leaves some of its old data. */
  private pageToWrite(call: Call<F>, index: number, sizeBytes: number): number {
    const { file, atBytes } = call.state;
    const oldBytes = Math.min(PAGE_BYTES, file.lengthBytes - index * PAGE_BYTES);
    if (oldBytes > 0 && (atBytes > index * PAGE_BYTES || sizeBytes < oldBytes)) {
      this.loader.readForWrite(call, index);
      return this.pages.find(file, index);
    }
    const page = this.memory.allocate(file, index);
    if (page === NONE) return NONE;
    call.spend(this.options.allocateCost).state.missedUntilPage = index + 1;
    this.pages.contents?.discard(file.id, index * PAGE_BYTES, PAGE_BYTES);
    return page;
  }

  private use(call: Call<F>, op: Op, page: number, index: number, sizeBytes: number): void {
    this.lookups.count(index >= call.state.missedUntilPage, sizeBytes, call.request.tenant);
    this.memory.copy(call, op, page, sizeBytes);
    this.memory.touch(page);
    call.state.atBytes += sizeBytes;
  }

  /** Waits until the page has loaded, or until there may be room for it. */
  private awaitPage(call: Call<F>, index: number, retry: Then<Call<F>>): void {
    const page = this.pages.find(call.state.file, index);
    if (page === NONE) this.flusher.stall(call, retry);
    else this.loader.waitFor(page, call, retry);
  }

  /** Pages are dropped twice: before, so that none is written afterwards, and after, for those read meanwhile. */
  private readonly clear: Then<Call<F>> = (call) => {
    const { served, state } = call;
    const { file } = state;
    const cachedPages = file.pages.length;
    // `atBytes` keeps the end of the range, which may be Infinity.
    state.atBytes = file.clear(served) * PAGE_BYTES;
    this.pages.forEach(file, File.firstCleared(served), pageAt(state.atBytes), this.visitDiscarded);
    call.spend((cachedPages - file.pages.length) * this.options.allocateCost);
    this.writeBack.await(call, this.clearBelow);
  };

  private readonly clearBelow: Then<Call<F>> = (call) => this.passDown(call, this.endClearing);

  private readonly endClearing: Then<Call<F>> = (call) => {
    const { state } = call;
    const firstIndex = File.firstCleared(call.served);
    this.pages.forEach(state.file, firstIndex, pageAt(state.atBytes), this.visitDiscarded);
    if (this.cleared) this.cleared(call, firstIndex, pageAt(state.atBytes));
    else this.unlockAndFinish(call);
  };

  private readonly visitDiscarded = (page: number): void => this.discard(page);

  private passDown(call: Call<F>, next: Then<Call<F>>): void {
    const { op, file, offsetBytes, sizeBytes } = call.served;
    if (op === Op.Delete || this.context.belowUnderstands.names)
      call.send(this.context.below, op, file, offsetBytes, sizeBytes);
    call.run(next);
  }

  /** The page is clean and idle. */
  private readonly release = (page: number): void => {
    this.memory.unpark(page);
    this.flusher.relieve();
  };

  private readonly preload = (file: F): void => {
    const endIndex = file.lengthBytes < Infinity ? pagesIn(file.lengthBytes) : 0;
    for (let index = 0; index < endIndex && !this.memory.isFull; index++) this.memory.allocate(file, index);
  };
}
