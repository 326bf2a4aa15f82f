// Lin et al., "P2CACHE", USENIX ATC 2023, as the NVPC paper describes it (§2.3), with the write-back that it lacks.
import type { DeviceSpec } from '../../../devices/device';
import { memory } from '../../../devices/memory/memory';
import { dramDdr4 } from '../../../devices/presets/memories';
import { valuesOf } from '../../../devices/presets/preset';
import { Op, type Request } from '../../../engine/request';
import { mapped, parseWith, quantity } from '../../../schema/fields';
import { optional, type Options, options } from '../../../schema/structures';
import type { Quantity } from '../../../schema/units';
import { cost, systemCallNs } from '../../shared/costs';
import {
  deviceReference,
  type LayerContext,
  type LayerDeclaration,
  type WorkloadFacts,
} from '../../shared/declaration';
import { File, Files, PAGE_BYTES, pageAt } from '../../shared/files';
import { attachPm, pmKeys, pmStoreOf, sizeBytesOf } from '../../shared/pm/options';
import { type CheckpointListener, HEADER_BYTES, RedoLog, replay } from '../../shared/pm/redo-log';
import { Guard, Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { Action } from '../../shared/script/steps';
import { smaller } from '../../shared/stores';
import { pageCacheKeys, pageStoreOf, smallerPageCache } from '../page-cache/options';
import { pageCache } from '../page-cache/page-cache';
import { p2cacheMeters } from './meters';

const keys = {
  ...pageCacheKeys,
  ...pmKeys,
  memory: optional(deviceReference(), 'The DRAM that serves reads. Six DIMMs of `dram-ddr4` if left out.'),
  memorySize: optional(quantity(['bytes', 'share']), 'How much of that. As much as `size` if left out.'),
  logCost: cost(
    '1us',
    "Logging a write, besides the copy. Fitted to NVPC's 4 KiB O_SYNC writes, which its authors take for P2CACHE's.",
  ),
};
type P2CacheOptions = Options<typeof keys> & { memory: DeviceSpec; memorySize: Quantity };

function withMemory(given: Options<typeof keys>): P2CacheOptions {
  const dram = parseWith(memory.options, { ...valuesOf(dramDdr4), dimms: '6' });
  return {
    ...given,
    memory: given.memory ?? { name: dramDdr4.name, model: memory.name, options: dram },
    memorySize: given.memorySize ?? given.size,
  };
}

/** A write's pages and one header always fit. */
const logBytesOf = ({ size }: P2CacheOptions, workload: WorkloadFacts): number =>
  Math.max(2, pageAt(sizeBytesOf(size, workload))) * PAGE_BYTES;

/** Every write goes to a log in PM and then to a page cache, which serves the reads and does the write-back. */
class P2Cache extends ScriptedLayer implements CheckpointListener {
  private readonly files: Files<File>;
  private readonly log: RedoLog;
  private readonly systemCallNs: number;
  private clock = 0;

  constructor(
    private readonly settings: P2CacheOptions,
    context: LayerContext,
  ) {
    const pm = attachPm(settings, context);
    // The log makes writes durable, so the cache need not write through even below a file system.
    const cache = pageCache.create(
      { ...settings, device: settings.memory, size: settings.memorySize, systemCall: 0 },
      { ...context, above: [], aboveTraits: [] },
    );
    super({ ...context, below: cache, belowUnderstands: { names: true } }, pm, PAGE_BYTES);
    const { simulation, meters, workload } = context;
    const logBytes = logBytesOf(settings, workload);
    this.piecePages = Math.min(this.piecePages, pageAt(logBytes / 2));
    this.files = new Files(workload, () => new File());
    this.log = new RedoLog(simulation, this.plan, logBytes, this);
    this.systemCallNs = systemCallNs(settings, context);
    meters.reservoir(
      'dirty',
      pageAt(logBytes),
      () => pageAt(this.log.usedBytes),
      () => pageAt(this.log.freedBytes),
    );
    meters.total('checkpoints', 'number', () => this.log.checkpoints);
    meters.level('logBytes', 'bytes', () => this.log.usedBytes);
  }

  checkpointEnded(): void {
    this.wake();
  }

  protected entryNs(): number {
    return this.systemCallNs;
  }

  protected override hasRoom(op: Op, pages: number): boolean {
    return op === Op.Read || this.log.hasRoom(HEADER_BYTES + pages * PAGE_BYTES);
  }

  /** An fsync has nothing to do. */
  protected serve(piece: Request): void {
    const { plan } = this;
    if (piece.op === Op.Flush) return;
    if (piece.op === Op.Write) {
      const file = this.files.get(piece.file);
      plan.lock(Guard.File, file.number, Hold.Exclusive);
      plan.compute(this.settings.logCost);
      this.log.cover(file);
      this.log.append(Action.StoreNew, file.id, piece.offsetBytes, piece.sizeBytes, ++this.clock);
      piece.isSync = false;
    }
    plan.pass(piece);
  }
}

export const p2cache: LayerDeclaration<P2CacheOptions> = {
  name: 'p2cache',
  title: 'P2CACHE',
  description:
    'Logs every write to persistent memory, synced or not, and serves reads from a DRAM cache of its own. ' +
    'It goes in place of the page cache, whose keys it takes too.',
  options: mapped(options(keys), withMemory),
  meters: p2cacheMeters,
  isCache: true,
  kernelPart: 'file cache',
  makesBlocks: true,
  understands: { names: true, syncWrites: true },
  stores: ({ size, memorySize, reserved }, workload) => [
    { ...pmStoreOf(size, workload), isLog: true },
    pageStoreOf(memorySize, workload, reserved),
  ],
  smaller: (settings, scale) => ({
    ...smallerPageCache(settings, scale),
    memorySize: smaller(settings.memorySize, scale, PAGE_BYTES),
  }),
  create: (settings, context) => new P2Cache(settings, context),
  recover: (settings, { below, devices, workload }) =>
    replay(RedoLog.read(devices[0], logBytesOf(settings, workload)), below),
};
