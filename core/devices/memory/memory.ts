// Memory that threads load from and store to: Optane PM (Wu 2022, §5.1.2; Yang et al., FAST 2020), DRAM and CXL.
import { FLOAT_ZERO } from '../../engine/floats';
import type { Random } from '../../engine/random';
import { type Continuation, Op, type Request } from '../../engine/request';
import { options } from '../../schema/structures';
import { Device, type DeviceContext, type DeviceModel, Locator } from '../device';
import { StreamDetector } from '../streams';
import { DimmSet } from './dimm-set';
import { Loads } from './loads';
import { memoryMeters } from './meters';
import { keys, type MemoryOptions } from './options';
import { CACHE_LINE_BYTES, Piece } from './piece';
import { Stores } from './stores';
import { Threads } from './threads';

/** Plain stores evict older lines, which lie on any DIMM. They are dealt out in pieces of this size. */
const EVICTED_PIECE_BYTES = 1024;

/** A request is a thread's copy loop. It visits the DIMMs in address order, a piece at a time, with `pending` counting the bytes done. */
class Memory extends Device {
  private readonly dimms: DimmSet;
  private readonly threads: Threads;
  private readonly loads: Loads;
  private readonly stores: Stores;
  private readonly random: Random;
  private readonly streams = new StreamDetector();
  private readonly piece = new Piece();
  private readonly addresses = new Locator(this.capacityBytes);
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

  /** Kept in one piece, too long for V8 to inline. Inlined, it pushes out the engine's own calls, which then box their times. */
  private startPiece(request: Request, isJump: boolean): void {
    const { piece, settings, threads } = this;
    const { members } = this.dimms;
    const kind = request.op === Op.Read ? null : (request.store ?? settings.store);
    const isScattered = kind === 'plain' && members.length > 1;
    const pieceBytes = isScattered ? Math.max(EVICTED_PIECE_BYTES, settings.line) : this.dimms.pieceBytes;
    this.addresses.locate(request);
    const startBytes = this.addresses.addressBytes + request.pending;
    const index = Math.floor(startBytes / pieceBytes);
    const leftBytes = Math.max(1, request.sizeBytes) - request.pending;
    const endBytes = Math.min(startBytes + leftBytes, (index + 1) * pieceBytes);
    const lines = Math.ceil(endBytes / settings.line) - Math.floor(startBytes / settings.line);
    const cacheLines = Math.ceil(endBytes / CACHE_LINE_BYTES) - Math.floor(startBytes / CACHE_LINE_BYTES);
    piece.startBytes = startBytes;
    piece.sizeBytes = (endBytes - startBytes) | 0;
    piece.requestBytes = request.sizeBytes;
    piece.isJump = isJump;
    piece.lineBytes = (lines * settings.line) | 0;
    piece.busBytes = (cacheLines * CACHE_LINE_BYTES) | 0;

    const dimm =
      members[isScattered ? this.random.below(members.length) : (index & 0x7fffffff) % members.length];
    dimm.catchUp();
    if (kind === null) this.loads.serve(piece, dimm, false);
    else {
      threads.startStore(request, piece);
      this.stores.serve(piece, dimm, kind);
      threads.noteTransit(request, piece);
    }
    request.pending += piece.sizeBytes;
    const { cpu, nowNs } = this.simulation;
    request.wakeNs = cpu === null ? nowNs + piece.heldNs : cpu.serve(nowNs, piece.heldNs);
    this.simulation.schedule(request, this.onPieceDone);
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
