// Xu and Swanson, "NOVA", FAST 2016, in its copy-on-write mode.
import { Op, type Request } from '../../../engine/request';
import { NS_PER_SECOND } from '../../../engine/simulation';
import { bandwidth } from '../../../schema/fields';
import { defaulted, type Options, options } from '../../../schema/structures';
import { cost, systemCallKeys, systemCallNs } from '../../shared/costs';
import { type LayerContext, type LayerDeclaration, volumeUnder } from '../../shared/declaration';
import { File, Files, PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Frames } from '../../shared/pm/frames';
import { Space } from '../../shared/pm/space';
import { Guard, Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { Action } from '../../shared/script/steps';
import { InodeLogs, LoggedFile } from './inode-logs';
import { ENTRY_BYTES, recover, Table } from './layout';
import { novaMeters } from './meters';

const FITTED = "Fitted to the NVPC authors' baseline measurements.";

const keys = {
  readCost: cost('1.15us', `Finding a read's pages. ${FITTED}`),
  writeCost: cost('3.25us', `Allocating and indexing a write's pages, under the inode's lock. ${FITTED}`),
  keepRate: defaulted(
    bandwidth({ min: 1e6 }),
    '1.43GB/s',
    'How fast the rest of a partly written page is filled in. NOVA uses ordinary stores and `clwb` for that; ' +
      'from OptaneStudy.',
  ),
  openCost: cost('2us', 'An open with its close, or a stat. Assumed: as in `ext4`.'),
  linkCost: cost(
    '8.5us',
    "A creation or an unlink, which holds the directory's lock. The least in the NVPC authors' Webproxy logs.",
  ),
  ...systemCallKeys,
};
type NovaOptions = Options<typeof keys>;

/** Where the directory's entries start, after its journal and its tail. It is a log of so many entries. */
const DIRECTORY_ADDRESS = 256;
const DIRECTORY_ENTRIES = 4096;

class Nova extends ScriptedLayer {
  private readonly files: Files<LoggedFile>;
  private readonly frames = new Frames();
  private readonly logs = new InodeLogs(this.plan, this.frames);
  private readonly space: Space;
  private readonly systemCallNs: number;
  private names = 0;
  private keptBytes = 0;
  /** The piece being planned. */
  private piece: Request | null = null;

  constructor(
    private readonly settings: NovaOptions,
    context: LayerContext,
  ) {
    super(context, context.below, PAGE_BYTES, volumeUnder(context.above));
    this.space = new Space(context);
    this.files = new Files(context.workload, () => new LoggedFile());
    this.systemCallNs = systemCallNs(settings, context);
    context.meters.total('copiedBytes', 'bytes', () => this.keptBytes);
    context.meters.level('logBytes', 'bytes', () => this.logs.pages * PAGE_BYTES);
  }

  cleared(frame: number): void {
    this.logs.supersede(frame);
    this.frames.retire(frame, this.piece as Request);
  }

  protected entryNs({ op }: Request): number {
    return this.systemCallNs + (op === Op.Open || op === Op.Stat ? this.settings.openCost : 0);
  }

  protected serve(piece: Request): void {
    const { op, sizeBytes } = piece;
    if (op === Op.Flush || op === Op.Open || op === Op.Stat || (op <= Op.Write && sizeBytes === 0)) return;
    const file = this.files.get(piece.file);
    this.piece = piece;
    this.space.account(piece);
    this.plan.lock(Guard.File, file.number, op === Op.Read ? Hold.Shared : Hold.Exclusive);
    if (op === Op.Write) return this.write(piece, file);
    if (op !== Op.Read) return this.clear(piece, file);
    this.plan.compute(this.settings.readCost);
    this.logs.lookUp(file, pageAt(piece.offsetBytes));
    this.load(file, piece.offsetBytes, piece.offsetBytes + sizeBytes);
  }

  protected override served(piece: Request): void {
    this.frames.release(piece);
  }

  /** Data from before the run is in no log, and lies at the file's own addresses. */
  private load(file: LoggedFile, startBytes: number, endBytes: number): void {
    for (let atBytes = startBytes; atBytes < Math.min(endBytes, file.lengthBytes);) {
      const frame = this.frames.find(file, pageAt(atBytes));
      const skippedBytes = atBytes % PAGE_BYTES;
      const sizeBytes = Math.min(PAGE_BYTES - skippedBytes, endBytes - atBytes);
      if (frame === NONE) this.plan.move(Action.ReadBelow, file.id, atBytes, sizeBytes);
      else this.plan.move(Action.Load, file.id, atBytes, sizeBytes, frame * PAGE_BYTES + skippedBytes);
      atBytes += sizeBytes;
    }
  }

  /** New frames for every page, an entry for each run of them, and one atomic move of the tail. */
  private write(piece: Request, file: LoggedFile): void {
    const { plan, frames, logs, settings } = this;
    const endBytes = piece.offsetBytes + piece.sizeBytes;
    const start = pageAt(piece.offsetBytes);
    const end = pagesIn(endBytes);
    const keptBytes = (end - start) * PAGE_BYTES - piece.sizeBytes;
    this.keptBytes += keptBytes;
    plan.compute(settings.writeCost + Math.round((keptBytes * NS_PER_SECOND) / settings.keepRate));
    this.load(file, start * PAGE_BYTES, piece.offsetBytes);
    this.load(file, endBytes, end * PAGE_BYTES);
    for (let page = start; page < end; page++) {
      const frame = frames.allocate();
      const old = frames.place(file, page, frame);
      if (old !== NONE) this.cleared(old);
      plan.move(Action.StoreNew, file.id, page * PAGE_BYTES, PAGE_BYTES, frame * PAGE_BYTES);
    }
    for (let page = start, count; page < end; page += count) {
      const frame = frames.find(file, page);
      for (count = 1; page + count < end && frames.find(file, page + count) === frame + count;) count++;
      logs.append(file, page, count, frame);
    }
    logs.commit(file, piece);
    if (start * PAGE_BYTES < file.lengthBytes) logs.markOverwritten(file, start);
    file.lengthBytes = Math.max(file.lengthBytes, endBytes);
  }

  private clear(piece: Request, file: LoggedFile): void {
    const { plan, logs } = this;
    const start = File.firstCleared(piece);
    const end = file.clear(piece);
    const changesName = start === 0 && end === Infinity;
    if (changesName) plan.computeAlone(this.settings.linkCost);
    else plan.compute(this.settings.writeCost);
    this.frames.clear(file, start, end, this);
    if (changesName) {
      logs.remove(file, piece);
      this.changeDirectory();
    } else if (start < end) {
      logs.append(file, start, end - start, NONE);
      logs.commit(file, piece);
    }
  }

  /** A journalled entry in the directory's log. Files are recovered by number, so it only takes time. */
  private changeDirectory(): void {
    const { plan } = this;
    plan.record(
      DIRECTORY_ADDRESS + (this.names++ % DIRECTORY_ENTRIES) * ENTRY_BYTES,
      ENTRY_BYTES,
      null,
      Table.Directory,
    );
    plan.commit(0, null, Table.Directory);
    plan.commit(ENTRY_BYTES, null, Table.Directory);
    plan.commit(0, null, Table.Directory);
  }
}

export const nova: LayerDeclaration<NovaOptions> = {
  name: 'nova',
  title: 'NOVA',
  description:
    'A log-structured file system for the persistent memory below it. Every write goes to new pages, is atomic, ' +
    'and is durable when it is acknowledged.',
  options: options(keys),
  meters: novaMeters,
  kernelPart: 'file system',
  makesBlocks: true,
  understands: { names: true, syncWrites: true },
  create: (settings, context) => new Nova(settings, context),
  recover: (_, { below, above }) => recover(below, volumeUnder(above)),
};
