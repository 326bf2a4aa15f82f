// Linux's device-mapper target of this name, in its persistent-memory mode.
import { Op, type Request } from '../../../engine/request';
import { Timer } from '../../../engine/simulation';
import { count, Rejection, share, time } from '../../../schema/fields';
import { defaulted, type Options, options } from '../../../schema/structures';
import { cost } from '../../shared/costs';
import type { LayerContext, LayerDeclaration, WorkloadFacts } from '../../shared/declaration';
import { bytesInPage, PAGE_BYTES, pageAt, pagesIn, skippedInPage } from '../../shared/files';
import { Lookups } from '../../shared/hit-counts';
import { NONE } from '../../shared/lists';
import { attachPm, pmKeys, pmStoreOf, sizeBytesOf, smallerPm } from '../../shared/pm/options';
import { Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { Action } from '../../shared/script/steps';
import { Entries, FrameState } from './entries';
import { Layout } from './layout';
import { writeCacheMeters } from './meters';
import { WriteBack } from './write-back';

const keys = {
  ...pmKeys,
  highWatermark: defaulted(share(), '50%', "Write-back starts when it is this full. Linux's default."),
  lowWatermark: defaulted(share(), '45%', "And stops at this. Linux's default."),
  autocommitBlocks: defaulted(
    count(),
    '64',
    "So many new blocks are committed without a flush. Linux's default.",
  ),
  autocommitTime: defaulted(time(), '1s', "And any after this long. Linux's default."),
  indexCost: cost(
    '19us',
    "Indexing a write, under the target's one lock. Song et al., ATC 2021, measure 35 µs a write, mostly for " +
      'indexing (§5.4); this is their time for an insertion (Table 4).',
  ),
  writeCost: cost('16us', 'The rest of those 35 µs.'),
};
type WriteCacheOptions = Options<typeof keys>;

const layoutOf = ({ size }: WriteCacheOptions, workload: WorkloadFacts): Layout =>
  new Layout(Math.max(1, pageAt(sizeBytesOf(size, workload))));

class WriteCache extends ScriptedLayer {
  private readonly capacity: number;
  private readonly entries: Entries;
  private readonly writeBack: WriteBack;
  private readonly lookups: Lookups;
  private readonly timer: Timer;

  constructor(
    private readonly settings: WriteCacheOptions,
    context: LayerContext,
  ) {
    super(context, attachPm(settings, context), PAGE_BYTES);
    const { simulation, meters, workload } = context;
    const layout = layoutOf(settings, workload);
    this.capacity = layout.frames;
    this.piecePages = Math.min(this.piecePages, Math.ceil(layout.frames / 2));
    this.entries = new Entries(this.plan, layout);
    this.writeBack = new WriteBack(simulation.requests, this.plan, this.entries, this, simulation.scale);
    this.lookups = new Lookups(context);
    const onCommitted = { resume: (script: Request): void => simulation.requests.release(script) };
    this.timer = new Timer(simulation, () => {
      this.entries.commit();
      this.plan.runInBackground(onCommitted);
    });
    meters.reservoir(
      'dirty',
      this.capacity,
      () => this.entries.used,
      () => this.writeBack.blocks,
    );
    meters.total('commits', 'number', () => this.entries.commits);
    meters.total('writeBacks', 'number', () => this.writeBack.blocks);
    meters.level('usedBytes', 'bytes', () => this.entries.used * PAGE_BYTES);
  }

  protected entryNs({ op }: Request): number {
    return op === Op.Write ? this.settings.writeCost : 0;
  }

  protected override hasRoom(op: Op, blocks: number): boolean {
    if (op === Op.Read) return true;
    const { capacity, settings } = this;
    const wanted = this.entries.used + blocks;
    if (wanted > settings.highWatermark * capacity)
      this.writeBack.drainTo(Math.min(capacity - blocks, Math.floor(settings.lowWatermark * capacity)));
    return this.entries.used + blocks <= capacity;
  }

  /** A flush stays here, since nothing leaves PM until it is durable below. */
  protected serve(piece: Request): void {
    const { op, file, offsetBytes, sizeBytes } = piece;
    const end = pagesIn(offsetBytes + sizeBytes);
    if (op === Op.Flush) return this.entries.commit();
    if (op === Op.Delete) {
      this.entries.discard(file, pagesIn(offsetBytes), pageAt(offsetBytes + sizeBytes));
      return this.plan.pass(piece);
    }
    if (op === Op.Write) this.plan.compute(this.settings.indexCost);
    for (let block = pageAt(offsetBytes); block < end; block++) {
      if (op === Op.Read) this.read(piece, block);
      else this.write(piece, block);
    }
    if (op === Op.Write) this.autocommit(piece);
  }

  /** Reads are never cached. */
  private read(piece: Request, block: number): void {
    const frame = this.entries.find(piece.file, block);
    const skippedBytes = skippedInPage(piece, block);
    const sizeBytes = bytesInPage(piece, block);
    this.lookups.count(frame !== NONE, sizeBytes, piece.tenant);
    if (frame !== NONE) this.entries.move(Action.Load, frame, Hold.Shared, skippedBytes, sizeBytes);
    else this.plan.move(Action.ReadBelow, piece.file, block * PAGE_BYTES + skippedBytes, sizeBytes);
  }

  /** A frame is always whole, so a write to part of a block first gets the rest. */
  private write(piece: Request, block: number): void {
    const { entries } = this;
    if (bytesInPage(piece, block) < PAGE_BYTES) {
      const old = entries.find(piece.file, block);
      if (old !== NONE) entries.move(Action.Load, old, Hold.Shared);
      else this.plan.move(Action.ReadBelow, piece.file, block * PAGE_BYTES, PAGE_BYTES);
    }
    entries.move(Action.StoreNew, entries.frameFor(piece.file, block), Hold.Exclusive);
  }

  private autocommit({ isSync }: Request): void {
    const { entries, settings } = this;
    if (isSync || entries.in[FrameState.Uncommitted].length >= settings.autocommitBlocks)
      return entries.commit();
    this.timer.start(settings.autocommitTime);
  }
}

export const dmWritecache: LayerDeclaration<WriteCacheOptions> = {
  name: 'dm-writecache',
  title: 'dm-writecache',
  description:
    'A block device that takes writes into persistent memory, and writes them back when that fills. It goes ' +
    'below a file system, and does not cache reads.',
  options: options(keys),
  meters: writeCacheMeters,
  isCache: true,
  makesBlocks: true,
  understands: { syncWrites: true },

  validate({ lowWatermark, highWatermark }): void {
    if (lowWatermark > highWatermark)
      throw new Rejection('must not be above `highWatermark`', ['lowWatermark']);
  },

  stores: ({ size }, workload) => [pmStoreOf(size, workload)],
  smaller: smallerPm,
  create: (settings, context) => new WriteCache(settings, context),
  recover: (settings, { below, devices, workload }) =>
    layoutOf(settings, workload).recover(devices[0], below),
};
