// Memory that threads load from and store to: Optane PM (Wu 2022, §5.1.2; Yang et al., FAST 2020), DRAM and CXL.
import { FLOAT_ZERO } from '../../engine/floats';
import type { Random } from '../../engine/random';
import { type Continuation, Op, type Request } from '../../engine/request';
import { options } from '../../schema/structures';
import { Device, type DeviceContext, type DeviceModel } from '../device';
import { StreamDetector } from '../streams';
import type { Dimm } from './dimm';
import { DimmSet } from './dimm-set';
import { Loads } from './loads';
import { memoryMeters } from './meters';
import { keys, type MemoryOptions } from './options';
import { CACHE_LINE_BYTES, Piece } from './piece';
import { Stores } from './stores';
import { Threads } from './threads';

/** Plain stores evict older lines, which lie on any DIMM. They are dealt out in pieces of this size. */
const EVICTED_PIECE_BYTES = 1024;

/** Units are nearly always powers of two, for which a mask is many times quicker than a division. */
const remainderOf = (bytes: number, unitBytes: number): number =>
  unitBytes < 2 ** 31 && (unitBytes & (unitBytes - 1)) === 0 ? bytes & (unitBytes - 1) : bytes % unitBytes;

const roundedUp = (bytes: number, unitBytes: number): number =>
  (bytes + unitBytes - 1 - remainderOf(bytes + unitBytes - 1, unitBytes)) | 0;

/** A request is a thread's copy loop. It visits the DIMMs in address order, a piece at a time, with `pending` counting the bytes done. */
class Memory extends Device {
  private readonly dimms: DimmSet;
  private readonly threads: Threads;
  private readonly loads: Loads;
  private readonly stores: Stores;
  private readonly random: Random;
  private readonly streams = new StreamDetector();
  private readonly piece = new Piece();
  private requestedBytes = FLOAT_ZERO;
  private readonly onPieceDone: Continuation = { resume: (request) => this.endPiece(request) };

  constructor(
    private readonly settings: MemoryOptions,
    context: DeviceContext,
  ) {
    super({ ...settings, capacity: settings.capacity && settings.capacity * settings.dimms }, context);
    this.random = context.simulation.random(context.name);
    this.dimms = new DimmSet(settings, context.simulation);
    this.threads = new Threads(context.simulation);
    this.loads = new Loads(settings, this.dimms, this.threads, this.random);
    this.stores = new Stores(settings, this.dimms, this.threads, this.loads);
    context.meters.utilisation([this.dimms]);
    context.meters.ratio(
      'amplification',
      'number',
      () => this.dimms.mediaBytes,
      () => this.requestedBytes,
    );
  }

  protected serve(request: Request): void {
    if (request.op === Op.Flush) {
      request.wakeNs = this.simulation.nowNs + this.settings.fenceTime;
      this.threads.fence(request);
      return this.simulation.schedule(request, this);
    }
    request.pending = 0;
    this.requestedBytes += request.sizeBytes;
    if (request.op === Op.Read) this.threads.startLoad(request);
    this.startPiece(request, !this.streams.continuesStream(request));
  }

  private startPiece(request: Request, isJump: boolean): void {
    const { piece, threads } = this;
    piece.isJump = isJump;
    if (request.op === Op.Read) {
      this.loads.serve(piece, this.cut(request, false), false);
    } else {
      const kind = request.store ?? this.settings.store;
      const dimm = this.cut(request, kind === 'plain' && this.dimms.members.length > 1);
      threads.startStore(request, piece);
      this.stores.serve(piece, dimm, kind);
      threads.noteTransit(request, piece);
    }
    const { cpu, nowNs } = this.simulation;
    request.wakeNs = cpu === null ? nowNs + piece.heldNs : cpu.serve(nowNs, piece.heldNs);
    this.simulation.schedule(request, this.onPieceDone);
  }

  /** Describes the request's next piece, and returns its DIMM, brought up to date. */
  private cut(request: Request, isScattered: boolean): Dimm {
    const { piece, locator } = this;
    const { line } = this.settings;
    const { members } = this.dimms;
    const pieceBytes = isScattered ? Math.max(EVICTED_PIECE_BYTES, line) : this.dimms.pieceBytes;
    locator.locate(request);
    const startBytes = locator.addressBytes + request.pending;
    const leftBytes = Math.max(1, request.sizeBytes) - request.pending;
    const sizeBytes = Math.min(leftBytes, pieceBytes - remainderOf(startBytes, pieceBytes)) | 0;
    piece.startBytes = startBytes;
    piece.sizeBytes = sizeBytes;
    piece.requestBytes = request.sizeBytes;
    piece.skippedBytes = remainderOf(startBytes, line) | 0;
    piece.lineBytes = roundedUp(piece.skippedBytes + sizeBytes, line);
    piece.busBytes = roundedUp((startBytes & (CACHE_LINE_BYTES - 1)) + sizeBytes, CACHE_LINE_BYTES);
    request.pending += sizeBytes;

    let member = 0;
    if (isScattered) member = this.random.below(members.length);
    else if (members.length > 1) member = ((startBytes / pieceBytes) & 0x7fffffff) % members.length;
    members[member].catchUp();
    return members[member];
  }

  private endPiece(request: Request): void {
    if (request.op !== Op.Read) this.threads.endStore(request);
    if (request.pending < request.sizeBytes) return this.startPiece(request, false);
    if (request.op === Op.Read) this.threads.endLoad(request);
    this.resume(request);
  }
}

export const memory: DeviceModel<MemoryOptions> = {
  name: 'memory',
  description:
    'DIMMs that threads load from and store to. A request in flight is one thread, and its latency is the time that the thread is held.',
  options: options(keys),
  meters: memoryMeters,
  typicalSizes: ['256B', '4KiB', '64KiB'],
  create: (settings, context) => new Memory(settings, context),
};
