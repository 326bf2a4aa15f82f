// Woo et al., "On Stacking a Persistent Memory File System on Legacy File Systems", FAST 2023, as its source has it.
import { Op, type Request } from '../../../engine/request';
import { bytes, choice } from '../../../schema/fields';
import { defaulted, type Options, options } from '../../../schema/structures';
import { cost, systemCallKeys, systemCallNs } from '../../shared/costs';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { bytesInPage, File, Files, isUnderFileSystem, PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Frames, MappedFile } from '../../shared/pm/frames';
import { attachPm, pmKeys, pmStoreOf, sizeBytesOf, smallerPm } from '../../shared/pm/options';
import { Guard, Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { Action } from '../../shared/script/steps';
import { type Descriptor, DESCRIPTOR_BYTES, JOURNAL_BYTES, NO_TRANSACTION, recover, Table } from './layout';
import { spfsMeters } from './meters';
import { profilerKeys, SyncProfile } from './profiler';

const keys = {
  ...pmKeys,
  consistency: defaulted(
    choice('consistency', ['meta', 'data']),
    'meta',
    '`data` copies what a write overwrites, so that it can be undone. The NVPC authors mounted it with `meta`.',
  ),
  ...profilerKeys,
  extent: defaulted(
    bytes({ min: PAGE_BYTES, max: 2 ** 30 }),
    '128MiB',
    "The longest extent of the file system below. The first write to one copies all of it to PM. The default is Ext4's.",
  ),
  stackCost: cost('200ns', 'What stacking adds to every request. Assumed.'),
  readCost: cost('1.2us', 'Looking for a read of a promoted file in PM. Assumed: about as in `nova`.'),
  writeCost: cost(
    '3us',
    "A write to a promoted file. Fitted to the NVPC authors' 4 KiB O_SYNC writes, once their file was in PM.",
  ),
  pageCost: cost(
    '3us',
    "Allocating and hashing a page, new or for undo. Assumed: as `ext4`'s `allocateCost`.",
  ),
  ...systemCallKeys,
};
type SpfsOptions = Options<typeof keys>;

/** An extent is copied in reads of up to this many pages. */
const COPY_PAGES = 256;

class StackedFile extends MappedFile {
  readonly profile = new SyncProfile();
  isPromoted = false;
  /** How many of its pages the extents below cover. It stops growing at promotion. */
  lowerPages = 0;
  /** Whether anything was written below since its last flush there. */
  isDirtyBelow = false;
}

class Spfs extends ScriptedLayer {
  private readonly files: Files<StackedFile>;
  private readonly frames = new Frames();
  private readonly capacityPages: number;
  private readonly fixedNs: number;
  private readonly passesSync: boolean;
  private readonly isDisk: boolean;
  private pages = 0;
  private clearedPages = 0;
  private transaction = NO_TRANSACTION;
  private promotions = 0;
  private migratedPages = 0;
  private absorbedBytes = 0;
  private writtenBytes = 0;
  /** The piece being planned. */
  private piece: Request | null = null;

  constructor(
    private readonly settings: SpfsOptions,
    context: LayerContext,
  ) {
    super(context, attachPm(settings, context), PAGE_BYTES);
    const { meters, workload } = context;
    this.files = new Files(workload, () => new StackedFile());
    this.capacityPages = pageAt(sizeBytesOf(settings.size, workload));
    this.fixedNs = systemCallNs(settings, context) + settings.stackCost;
    this.passesSync = context.belowUnderstands.syncWrites === true;
    this.isDisk = isUnderFileSystem(context);
    meters.reservoir(
      'contents',
      this.capacityPages,
      () => this.pages,
      () => this.clearedPages,
    );
    meters.total('promotions', 'number', () => this.promotions);
    meters.total('migratedBytes', 'bytes', () => this.migratedPages * PAGE_BYTES);
    meters.ratio(
      'absorbedShare',
      'share',
      () => this.absorbedBytes,
      () => this.writtenBytes,
    );
    meters.level('usedBytes', 'bytes', () => this.pages * PAGE_BYTES);
  }

  cleared(frame: number): void {
    this.plan.commit(frame * DESCRIPTOR_BYTES, null, Table.Descriptors);
    this.frames.retire(frame, this.piece as Request);
    this.pages--;
    this.clearedPages++;
  }

  protected entryNs(): number {
    return this.fixedNs;
  }

  protected serve(piece: Request): void {
    const file = this.files.get(piece.file);
    this.piece = piece;
    // A trace's file is as long as has been seen.
    if (piece.op <= Op.Write && !file.isPromoted)
      file.lowerPages = Math.max(file.lowerPages, pagesIn(piece.offsetBytes + piece.sizeBytes));
    if (piece.op === Op.Read) this.read(piece, file);
    else if (piece.op === Op.Write) this.write(piece, file);
    else if (piece.op === Op.Flush) this.flush(piece, file);
    else if (piece.op === Op.Delete || piece.op === Op.Create) this.clear(piece, file);
    else this.passOn(piece);
  }

  protected override served(piece: Request): void {
    this.frames.release(piece);
  }

  /** Once a page is in PM it is read from there, and never again from the page cache below. */
  private read(piece: Request, file: StackedFile): void {
    const { plan } = this;
    if (!file.isPromoted) return plan.pass(piece);
    plan.lock(Guard.File, file.number, Hold.Shared);
    plan.compute(this.settings.readCost);
    for (let page = pageAt(piece.offsetBytes); page < pagesIn(piece.offsetBytes + piece.sizeBytes); page++) {
      const frame = this.frames.find(file, page);
      this.movePart(frame === NONE ? Action.Pass : Action.Load, piece, page, frame);
    }
  }

  private write(piece: Request, file: StackedFile): void {
    const { plan } = this;
    const { isSync } = piece;
    let goesBelow = true;
    piece.isSync &&= this.passesSync;
    plan.lock(Guard.File, file.number, file.isPromoted ? Hold.Exclusive : Hold.Shared);
    if (file.isPromoted) goesBelow = this.absorb(piece, file);
    else plan.pass(piece);
    if (goesBelow && isSync && !this.passesSync) plan.syncBelow(file.id);
    file.isDirtyBelow ||= goesBelow && !isSync;
    file.lengthBytes = Math.max(file.lengthBytes, piece.offsetBytes + piece.sizeBytes);
    this.writtenBytes += piece.sizeBytes;
    file.profile.recordWrite(piece.sizeBytes);
    if (isSync) this.profileSync(file);
  }

  /** Overwrites in place. Returns whether PM was full, so that some pages went below. */
  private absorb(piece: Request, file: StackedFile): boolean {
    const { plan, frames, settings } = this;
    const start = pageAt(piece.offsetBytes);
    const end = pagesIn(piece.offsetBytes + piece.sizeBytes);
    let isFull = false;
    plan.compute(settings.writeCost);
    for (let page = start; page < Math.min(end, file.lowerPages); page++)
      if (frames.find(file, page) === NONE) this.migrate(file, page);
    plan.commit(file.number * JOURNAL_BYTES, ++this.transaction, Table.Journals);
    for (let page = start; page < end; page++) {
      let frame = frames.find(file, page);
      if (frame !== NONE) {
        if (settings.consistency === 'data') this.keepForUndo(piece, page, frame);
        this.movePart(Action.StoreNew, piece, page, frame);
      } else if (this.pages < this.capacityPages) {
        frames.place(file, page, (frame = frames.allocate()));
        this.pages++;
        plan.compute(settings.pageCost);
        if (bytesInPage(piece, page) < PAGE_BYTES && page * PAGE_BYTES < file.lengthBytes)
          plan.move(Action.ReadBelow, file.id, page * PAGE_BYTES, PAGE_BYTES);
        plan.move(Action.StoreNew, file.id, page * PAGE_BYTES, PAGE_BYTES, frame * PAGE_BYTES);
        this.describe(frame, false, page * PAGE_BYTES, PAGE_BYTES);
      } else {
        this.movePart(Action.Pass, piece, page, NONE);
        isFull = true;
      }
      if (frame !== NONE) this.absorbedBytes += bytesInPage(piece, page);
    }
    plan.fence();
    plan.commit(file.number * JOURNAL_BYTES, NO_TRANSACTION, Table.Journals);
    return isFull;
  }

  /**
   * Copies the extent that holds a page, if PM has room for all of it. SPFS hashes extents by aligned powers
   * of two, so those are the pieces. It reads them straight into PM, with ordinary stores.
   */
  private migrate(file: StackedFile, page: number): void {
    const { frames } = this;
    let count = 2 ** Math.floor(Math.log2(pageAt(this.settings.extent)));
    while (page - (page % count) + count > file.lowerPages) count /= 2;
    if (this.pages + count > this.capacityPages) return;
    const end = page - (page % count) + count;
    // No journal names this transaction, so each descriptor counts once it is stored.
    this.transaction++;
    for (let first = end - count, next; first < end; first = Math.max(next, first + 1)) {
      for (next = first; next < Math.min(end, first + COPY_PAGES) && frames.find(file, next) === NONE; next++)
        frames.place(file, next, frames.allocate());
      if (next > first) this.copyUp(file, first, next);
    }
  }

  private copyUp(file: StackedFile, start: number, end: number): void {
    const { plan, frames } = this;
    plan.move(Action.ReadBelow, file.id, start * PAGE_BYTES, (end - start) * PAGE_BYTES);
    for (let page = start; page < end; page++)
      plan.move(
        Action.StorePlain,
        file.id,
        page * PAGE_BYTES,
        PAGE_BYTES,
        frames.find(file, page) * PAGE_BYTES,
      );
    plan.fence();
    for (let page = start; page < end; page++)
      this.describe(frames.find(file, page), false, page * PAGE_BYTES, PAGE_BYTES);
    this.pages += end - start;
    this.migratedPages += end - start;
  }

  private keepForUndo(piece: Request, page: number, frame: number): void {
    const copy = this.frames.allocate();
    this.frames.retire(copy, piece);
    this.plan.compute(this.settings.pageCost);
    this.movePart(Action.Load, piece, page, frame);
    this.movePart(Action.Store, piece, page, copy);
    this.plan.fence();
    this.describe(copy, true, Math.max(piece.offsetBytes, page * PAGE_BYTES), bytesInPage(piece, page));
    this.plan.fence();
  }

  /** As the disk of a file system above, it must flush every file. */
  private flush(piece: Request, file: StackedFile): void {
    if (!file.isPromoted) {
      this.plan.pass(piece);
      return this.profileSync(file);
    }
    // The lock keeps a flush that has nothing to do behind the one that does it.
    this.plan.lock(Guard.File, file.number, file.isDirtyBelow ? Hold.Exclusive : Hold.Shared);
    if (file.isDirtyBelow || this.isDisk) this.plan.pass(piece);
    file.isDirtyBelow = false;
  }

  private clear(piece: Request, file: StackedFile): void {
    const start = File.firstCleared(piece);
    const end = file.clear(piece);
    this.plan.lock(Guard.File, file.number, Hold.Exclusive);
    this.frames.clear(file, start, end, this);
    this.passOn(piece);
    if (end === Infinity) file.lowerPages = Math.min(file.lowerPages, start);
    if (start > 0 || end < Infinity) return;
    file.isPromoted = false;
    file.profile.reset();
  }

  private profileSync(file: StackedFile): void {
    if (file.isPromoted || !file.profile.recordSync(this.simulation.nowNs, this.settings)) return;
    file.isPromoted = true;
    if (file.lengthBytes < Infinity) file.lowerPages = pagesIn(file.lengthBytes);
    this.promotions++;
  }

  /** Moves the part of the piece that falls in one page. */
  private movePart(kind: Action, piece: Request, page: number, frame: number): void {
    const atBytes = Math.max(piece.offsetBytes, page * PAGE_BYTES);
    const address = frame === NONE ? atBytes : frame * PAGE_BYTES + (atBytes % PAGE_BYTES);
    this.plan.move(kind, piece.file, atBytes, bytesInPage(piece, page), address);
  }

  private describe(frame: number, isUndo: boolean, offsetBytes: number, sizeBytes: number): void {
    const { transaction, plan } = this;
    const { file } = this.piece as Request;
    const descriptor: Descriptor | null = plan.carriesData
      ? { transaction, isUndo, file, offsetBytes, sizeBytes }
      : null;
    plan.record(frame * DESCRIPTOR_BYTES, DESCRIPTOR_BYTES, descriptor, Table.Descriptors);
  }
}

export const spfs: LayerDeclaration<SpfsOptions> = {
  name: 'spfs',
  title: 'SPFS',
  description:
    'Watches how files are synced, and takes the writes of those that are synced often and in small steps ' +
    'into persistent memory. All else goes to the file system below.',
  options: options(keys),
  meters: spfsMeters,
  kernelPart: 'file cache',
  makesBlocks: true,
  understands: { names: true, syncWrites: true, writeBack: true },
  stores: ({ size }, workload) => [pmStoreOf(size, workload)],
  smaller: (settings, scale) => ({
    ...smallerPm(settings, scale),
    extent: Math.max(PAGE_BYTES, settings.extent / scale),
  }),
  create: (settings, context) => new Spfs(settings, context),
  recover: (_, { below, devices }) => recover(devices[0], below),
};
