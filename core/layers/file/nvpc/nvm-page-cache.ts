import { Op, type Request } from '../../../engine/request';
import type { LayerContext } from '../../shared/declaration';
import { PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { Links, NONE } from '../../shared/lists';
import type { Task, Then } from '../../shared/task';
import { BufferedIo } from '../page-cache/buffered-io';
import { attachMemory } from '../page-cache/memory';
import { pagesOf } from '../page-cache/options';
import { type Call, PageFlag } from '../page-cache/pages';
import { Collector } from './collector';
import { Evictor } from './evictor';
import { ExtendedMemory } from './extended-memory';
import { slotsFor } from './layout';
import { Chain, LiveEntries } from './live-entries';
import { LogSpace } from './log-space';
import { LoggedFile, type Transaction } from './logged-file';
import { Nvm } from './nvm';
import type { NvpcOptions } from './options';
import { SyncLog } from './sync-log';
import { WriteBackRecords } from './write-back-records';

type FileCall = Call<LoggedFile>;

/** A write has two ragged ends, each split over up to three log pages, and may follow both kinds of metadata entry. */
const MAX_EXTRA_ENTRIES = 8;

/** A page cache whose syncs go to a log in NVM. The pages stay dirty, and reach the disk by ordinary write-back. */
export class NvmPageCache extends BufferedIo<LoggedFile, ExtendedMemory> {
  private readonly live: LiveEntries;
  private readonly space: LogSpace;
  private readonly log: SyncLog;
  private readonly records: WriteBackRecords;
  private readonly unlogged = new Links();
  /** What the write-back that is being gathered must wait for. */
  private beforeWrite: Transaction | null = null;
  private activeWrites = 0;
  private fallbacks = 0;

  constructor(
    private readonly settings: NvpcOptions,
    context: LayerContext,
  ) {
    const { simulation, meters, workload } = context;
    const dramPages = pagesOf(settings.size, workload, settings.reserved);
    const nvmPages = pagesOf(settings.nvmSize, workload);
    const dram = attachMemory(settings.device, dramPages, context);
    const nvm = new Nvm(attachMemory(settings.nvm, nvmPages, context), nvmPages, simulation.carriesData);
    super(settings, context, {
      createFile: () => new LoggedFile(),
      createMemory: (pages) => new ExtendedMemory(pages, dram, dramPages, nvm, settings, simulation),
    });
    const live = (this.live = new LiveEntries(this.files.all, (file) => collector.mark(file)));
    const space = (this.space = new LogSpace(nvm, live));
    const log = (this.log = new SyncLog(simulation, nvm, space, live, settings.entryCost));
    this.records = new WriteBackRecords(context, log, live, settings.writeBackRecords);
    const collector = new Collector(simulation, settings.collectEvery, nvm, space, live, (file) =>
      this.records.request(file),
    );
    const { memory } = this;
    memory.onDirtyVictim = new Evictor(simulation, this.pages, this.writeBack, settings.writeBackDepth).add;
    meters.total('transactions', 'number', () => log.transactions);
    meters.total('inPlaceEntries', 'number', () => log.inPlaceEntries);
    meters.total('outOfPlaceEntries', 'number', () => log.outOfPlaceEntries);
    meters.total('growthEntries', 'number', () => log.growthEntries);
    meters.total('writeBackRecords', 'number', () => log.records);
    meters.total('activeWrites', 'number', () => this.activeWrites);
    meters.total('fallbacks', 'number', () => this.fallbacks);
    meters.total('collectedBytes', 'bytes', () => collector.collectedFrames * PAGE_BYTES);
    meters.total('nvmHits', 'number', () => memory.nvmHits);
    meters.total('demotions', 'number', () => memory.demotions);
    meters.total('promotions', 'number', () => memory.promotions);
    meters.level('logBytes', 'bytes', () => (nvm.usedFrames - memory.nvmPages) * PAGE_BYTES);
    meters.level('nvmCacheBytes', 'bytes', () => memory.nvmPages * PAGE_BYTES);
  }

  override submit(request: Request): void {
    if (request.op === Op.Open || request.op === Op.Create) this.files.get(request.file).activeSync.reset();
    super.submit(request);
  }

  /**
   * Until its record is made, replay would lay the page's in-place entries over the new version on the disk, and
   * tear any unlogged write that overlaps them. So such a page is first logged whole.
   */
  writeBackStarted(page: number): void {
    const { pages, live } = this;
    const file = pages.fileOf(page);
    if (file.livePages.length === 0 || !this.settings.writeBackRecords) return;
    const livePage = live.pages.find(file, pages.indexOf(page));
    if (livePage === NONE) return;
    const wouldTear = pages.has(page, PageFlag.Unlogged) && live.endsInPlace(livePage);
    if (wouldTear || file.oldestTransaction !== null) this.beforeWrite ??= this.log.begin(file, null);
    if (wouldTear && this.space.makeRoom(1, 1, 1)) this.logPage(this.beforeWrite as Transaction, page);
    live.set(livePage, Chain.WritingTid, file.lastTid);
  }

  /** The disk must not get ahead of a transaction that has yet to commit. */
  holdWrite<T extends Task>(write: T, next: Then<T>): void {
    const transaction = this.beforeWrite;
    this.beforeWrite = null;
    if (transaction === null) next(write);
    else this.log.commit(this.log.seal(transaction), write, next);
  }

  override writeBackEnded(page: number): void {
    const { pages } = this;
    const file = pages.fileOf(page);
    const isClean = !pages.has(page, PageFlag.Dirty);
    if (isClean && pages.has(page, PageFlag.Unlogged)) {
      this.forgetChanges(page);
      file.owesFlush = true;
    }
    this.records.ended(file, pages.indexOf(page), isClean);
    super.writeBackEnded(page);
  }

  protected override dirtied(
    { served, state: { file, atBytes } }: FileCall,
    page: number,
    sizeBytes: number,
  ): void {
    const wasUnlogged = (file.wasLastUnlogged = this.pages.has(page, PageFlag.Unlogged));
    if (atBytes === served.offsetBytes) file.wasFirstUnlogged = wasUnlogged;
    if (!served.isSync) file.activeSync.noteWrite(sizeBytes, !wasUnlogged);
    file.isBlank = false;
    if (wasUnlogged) return;
    this.pages.set(page, PageFlag.Unlogged);
    this.unlogged.push(file.unlogged, page);
  }

  protected override written(call: FileCall): void {
    const isSync = this.isSync(call);
    if (!isSync && !call.state.file.activeSync.isOn) return super.written(call);
    if (!this.canLogWrite(call)) {
      if (isSync) this.fallbacks++;
      return super.written(call);
    }
    if (!isSync) this.activeWrites++;
    call.state.file.transaction = this.logWrite(call);
    call.run(this.unlockAndCommit);
  }

  /** The log never had this write, so a sync must wait for the disk, and replay must not lay older entries over it. */
  protected override bypassed({ state: { file }, served: { offsetBytes, sizeBytes } }: FileCall): void {
    file.isBlank = false;
    file.owesFlush = true;
    this.records.deleted(file, pageAt(offsetBytes), pagesIn(offsetBytes + sizeBytes));
  }

  /** Where the writes were is no longer known, so whole pages are logged. */
  protected override fsync(call: FileCall): void {
    const { log } = this;
    const { file } = call.state;
    const count = file.unlogged.length;
    if (this.settings.activeSync) file.activeSync.noteSync(this.settings.sensitivity);
    if (count === 0 && !file.owesTruncate && file.oldestTransaction === null) return this.awaitDisk(call);
    if ((count > 0 || file.owesTruncate) && !this.space.makeRoom(count + 2, count + 1, count)) {
      this.fallbacks++;
      return super.fsync(call);
    }
    const transaction = this.begin(call);
    if (count > 0) this.logGrowth(transaction);
    while (file.unlogged.first !== NONE) this.logPage(transaction, file.unlogged.first);
    log.commit(log.seal(transaction), call, this.awaitDisk);
  }

  /** The fallback. Until their records are in the log, replay would undo the pages that it wrote. */
  protected override flush(call: FileCall): void {
    this.records.settle(call.state.file, call, this.finish);
  }

  protected override discard(page: number): void {
    this.forgetChanges(page);
    super.discard(page);
  }

  protected override cleared(call: FileCall, firstIndex: number, endIndex: number): void {
    const { file } = call.state;
    file.loggedLengthBytes = Math.min(file.loggedLengthBytes, file.lengthBytes);
    if (file.lengthBytes === 0 && !file.isBlank) {
      file.isBlank = file.owesTruncate = true;
      if (file.livePages.length > 0 && this.space.makeRoom(1, 1, 0))
        return this.log.commit(this.log.seal(this.begin(call)), call, this.unlockAndFinish);
    }
    this.records.deleted(file, firstIndex, endIndex);
    this.unlockAndFinish(call);
  }

  private begin({ served, state: { file } }: FileCall): Transaction {
    const transaction = this.log.begin(file, served);
    if (file.owesTruncate) this.log.addTruncation(transaction);
    file.owesTruncate = false;
    return transaction;
  }

  /** Not if a long write's first pages have already been written back, as nothing would then expire their entries. */
  private canLogWrite({ served, state: { file, atBytes } }: FileCall): boolean {
    const firstIndex = pageAt(served.offsetBytes);
    const count = pagesIn(atBytes) - firstIndex;
    for (let index = firstIndex; index < firstIndex + count; index++) {
      const page = this.pages.find(file, index);
      if (page === NONE || !this.pages.has(page, PageFlag.Dirty | PageFlag.Writing)) return false;
    }
    const wholePages = Math.max(0, pageAt(atBytes) - pagesIn(served.offsetBytes));
    const entries = wholePages + MAX_EXTRA_ENTRIES;
    const slots = entries + slotsFor(served.sizeBytes - wholePages * PAGE_BYTES) + 1;
    return served.sizeBytes > 0 && this.space.makeRoom(slots, entries, wholePages);
  }

  private logWrite(call: FileCall): Transaction {
    const { pages, log } = this;
    const { served, state } = call;
    const { file, atBytes: endBytes } = state;
    const transaction = this.begin(call);
    this.logGrowth(transaction);
    for (let atBytes = served.offsetBytes, sizeBytes; atBytes < endBytes; atBytes += sizeBytes) {
      const index = pageAt(atBytes);
      const page = pages.find(file, index);
      sizeBytes = (Math.min(endBytes, (index + 1) * PAGE_BYTES) - atBytes) | 0;
      const data = pages.contents?.read(file.id, atBytes, sizeBytes) ?? null;
      this.memory.copy(transaction, Op.Read, page, sizeBytes);
      if (sizeBytes === PAGE_BYTES) log.addPage(transaction, index, data);
      else log.addBytes(transaction, atBytes, sizeBytes, data);
      const hadChanges = atBytes === served.offsetBytes ? file.wasFirstUnlogged : file.wasLastUnlogged;
      if (sizeBytes === PAGE_BYTES || !hadChanges) this.forgetChanges(page);
    }
    return log.seal(transaction);
  }

  private logGrowth(transaction: Transaction): void {
    const { file } = transaction.state;
    if (file.lengthBytes > file.loggedLengthBytes) this.log.addGrowth(transaction);
    file.loggedLengthBytes = file.lengthBytes;
  }

  private logPage(transaction: Transaction, page: number): void {
    const index = this.pages.indexOf(page);
    const data = this.pages.contents?.read(transaction.state.file.id, index * PAGE_BYTES, PAGE_BYTES) ?? null;
    this.memory.copy(transaction, Op.Read, page, PAGE_BYTES);
    this.log.addPage(transaction, index, data);
    this.space.renewPromise(transaction.state.file);
    this.forgetChanges(page);
  }

  private forgetChanges(page: number): void {
    if (!this.pages.has(page, PageFlag.Unlogged)) return;
    this.pages.unset(page, PageFlag.Unlogged);
    this.unlogged.remove(this.pages.fileOf(page).unlogged, page);
  }

  private readonly unlockAndCommit: Then<FileCall> = (call) => {
    this.log.commit(call.state.file.transaction as Transaction, call, this.finish);
    call.state.file.lock.release();
  };

  private readonly awaitDisk: Then<FileCall> = (call) =>
    this.records.settleUnlogged(call.state.file, call, this.finish);
}
