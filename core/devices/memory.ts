// Memory that threads load from and store to: Optane PM (Wu 2022, §5.1.2; Yang et al., FAST 2020), DRAM and CXL.
import { mix32 } from '../engine/random';
import { type Continuation, Op, type Request } from '../engine/request';
import { Bank } from '../engine/resources';
import { NS_PER_SECOND } from '../engine/simulation';
import { bandwidth, bytes, choice, count, flag, number, time } from '../schema/fields';
import { idleWhen, under } from '../schema/idle';
import { defaulted, optional, type Options, options, readWrite, required } from '../schema/structures';
import { Device, type DeviceContext, deviceKeys, type DeviceModel } from './device';
import { StreamDetector } from './streams';

const keys = {
  ...deviceKeys,
  capacity: optional(bytes({ min: 2 ** 20, max: 2 ** 44 }), 'Of each DIMM.'),
  atomicWrite: idleWhen(
    under('persistent', false),
    defaulted(bytes(), '8B', 'What a power cut cannot tear.'),
  ),
  dimms: defaulted(count({ max: 16 }), '1', 'How many DIMMs the addresses are interleaved over.'),
  interleave: required(
    bytes({ min: 64 }),
    'How much lies on one DIMM before the next. Under 1 KiB the DIMMs act as one.',
  ),
  line: required(bytes({ min: 64, max: 4096 }), 'What the media reads or writes at once.'),
  bandwidth: required(readWrite(bandwidth()), 'Of each DIMM.'),
  latency: required(time(), 'Of one random load, with nothing else going on.'),
  overlap: defaulted(
    number({ min: 1 }),
    '3.6',
    'How many random loads a core overlaps. 1 is pointer chasing. The default gives the 256 B loads of Wu 2022, Table 5.2.',
  ),
  loadRate: required(bandwidth(), 'How fast one thread loads, without prefetching.'),
  prefetch: defaulted(
    flag(),
    'true',
    "Whether the processor's prefetcher is on. It engages after a request's first 256 B.",
  ),
  prefetchRate: idleWhen(
    under('prefetch', false),
    required(bandwidth(), 'How fast one thread loads once it has.'),
  ),
  prefetchWaste: idleWhen(
    under('prefetch', false),
    required(bytes({ min: 0 }), 'How far it runs past the end of a random load.'),
  ),
  store: defaulted(
    choice('kind of store', ['nt', 'clwb', 'plain']),
    'nt',
    'Non-temporal stores, or ordinary ones, which load each line first. With `clwb` those reach the DIMM in order. ' +
      '`plain` ones are evicted in any order, so none is merged.',
  ),
  ntRate: required(bandwidth(), 'How fast one thread issues non-temporal stores.'),
  clwbRate: required(bandwidth(), 'The same for ordinary stores.'),
  writeQueue: required(bytes({ min: 0 }), 'How far a DIMM may fall behind before stores wait.'),
  mergeBuffer: defaulted(
    bytes({ min: 0, max: 2 ** 24 }),
    '0B',
    'How much of its latest writes a DIMM holds. A small store to a line that is still there costs the media nothing more.',
  ),
  writeStreams: optional(
    count(),
    'How many streams of stores at once a DIMM can merge into whole lines. Interleaved DIMMs merge this times the root of their number. No limit if left out.',
  ),
  thrash: defaulted(
    number({ min: 1 }),
    '1',
    'How many times a whole line is written when its stores are not merged.',
  ),
  turnaround: defaulted(time({ min: 0 }), '0ns', 'What a DIMM loses in going from writing to reading.'),
  fenceTime: required(time(), 'What a flush costs.'),
};
type MemoryOptions = Options<typeof keys>;

/** What a processor sends to a DIMM at once. */
const STORE_BYTES = 64;
const PREFETCH_AFTER_BYTES = 256;
const POOLED_BELOW_BYTES = 1024;
const POOLED_PIECE_BYTES = 16_384;

const unitsTouched = (startBytes: number, sizeBytes: number, unitBytes: number): number =>
  Math.ceil((startBytes + sizeBytes) / unitBytes) - Math.floor(startBytes / unitBytes);

/**
 * A request is a thread's copy loop. It visits the DIMMs in address order, a piece at a time, with
 * `pending` counting the bytes done. A piece takes the slower of the thread's time and the DIMM's.
 */
class Memory extends Device {
  private readonly dimms: Bank;
  private readonly pieceBytes: number;
  private readonly readNsPerByte: number;
  private readonly writeNsPerByte: number;
  private readonly ntNsPerByte: number;
  private readonly clwbNsPerByte: number;
  private readonly streams = new StreamDetector();
  /** The chance that a store which is not merged finds its line written out already. */
  private readonly rewriteChance: number;
  /** The streams of stores in flight, and how many of them the DIMMs can merge between them. */
  private writers = 0;
  private readonly mergedWriters: number;
  /** By DIMM: whether its last work was a write. */
  private readonly isWriting: Uint8Array;
  /** By DIMM and slot: the line that its merge buffer holds there. */
  private readonly heldLines: Float64Array;
  private readonly linesPerDimm: number;
  private mediaBytes = 0;
  private requestedBytes = 0;
  private readonly onPieceDone: Continuation = { resume: (request) => this.endPiece(request) };
  private readonly onStreamPieceDone: Continuation = {
    resume: (request) => {
      this.writers--;
      this.endPiece(request);
    },
  };

  constructor(
    private readonly settings: MemoryOptions,
    context: DeviceContext,
  ) {
    super({ ...settings, capacity: settings.capacity && settings.capacity * settings.dimms }, context);
    const isPooled = settings.interleave < POOLED_BELOW_BYTES;
    const width = isPooled ? settings.dimms : 1;
    this.dimms = new Bank(settings.dimms / width);
    this.pieceBytes = isPooled ? POOLED_PIECE_BYTES : settings.interleave;
    this.readNsPerByte = NS_PER_SECOND / (settings.bandwidth.read * width);
    this.writeNsPerByte = NS_PER_SECOND / (settings.bandwidth.write * width);
    this.ntNsPerByte = NS_PER_SECOND / settings.ntRate;
    this.clwbNsPerByte = NS_PER_SECOND / settings.clwbRate;
    this.rewriteChance = (settings.thrash - 1) / Math.max(1, settings.line / STORE_BYTES - 1);
    // Interleaved streams neither spread evenly nor all meet at one DIMM. The root, halfway between, is fitted to OptaneStudy's six.
    this.mergedWriters = (settings.writeStreams ?? Infinity) * Math.sqrt(this.dimms.count);
    this.isWriting = new Uint8Array(this.dimms.count);
    this.linesPerDimm = Math.floor(settings.mergeBuffer / settings.line);
    this.heldLines = new Float64Array(this.dimms.count * this.linesPerDimm).fill(-1);
    context.meters.utilisation([this.dimms]);
    context.meters.ratio(
      'amplification',
      'number',
      () => this.mediaBytes,
      () => this.requestedBytes,
    );
  }

  protected serve(request: Request): void {
    if (request.op === Op.Flush) {
      request.wakeNs = this.simulation.nowNs + this.settings.fenceTime;
      return this.simulation.schedule(request, this);
    }
    request.pending = 0;
    this.requestedBytes += request.sizeBytes;
    this.startPiece(request, !this.streams.continuesStream(request));
  }

  private startPiece(request: Request, isJump: boolean): void {
    const { pieceBytes, settings } = this;
    const startBytes = this.addressOf(request) + request.pending;
    const piece = Math.floor(startBytes / pieceBytes);
    const sizeBytes =
      Math.min(Math.max(1, request.sizeBytes) - request.pending, (piece + 1) * pieceBytes - startBytes) | 0;
    const lineBytes = (unitsTouched(startBytes, sizeBytes, settings.line) * settings.line) | 0;
    const dimm = (piece & 0x7fffffff) % this.dimms.count;
    const missesCache = isJump && (request.op === Op.Read || (request.store ?? settings.store) !== 'nt');
    request.wakeNs = missesCache ? settings.latency / settings.overlap : 0;
    // A lone store leaves no line half-made while it waits, so it takes no stream's room.
    const isStream = request.op !== Op.Read && (request.sizeBytes > STORE_BYTES || !isJump);
    if (isStream) this.writers++;
    if (request.op === Op.Read) this.load(request, dimm, sizeBytes, lineBytes, isJump);
    else
      this.store(request, dimm, sizeBytes, this.merges(request, dimm, sizeBytes, lineBytes) ? 0 : lineBytes);
    request.pending += sizeBytes;
    const { cpu, nowNs } = this.simulation;
    if (cpu !== null) request.wakeNs = cpu.serve(nowNs, request.wakeNs - nowNs);
    const next = request.pending < request.sizeBytes ? this.onPieceDone : this;
    this.simulation.schedule(request, isStream ? this.onStreamPieceDone : next);
  }

  /** `request.wakeNs` comes in as the thread's own start-up time, and goes out as the piece's end. */
  private load(request: Request, dimm: number, sizeBytes: number, lineBytes: number, isJump: boolean): void {
    const { settings } = this;
    const slowBytes = settings.prefetch
      ? Math.min(sizeBytes, Math.max(0, PREFETCH_AFTER_BYTES - request.pending))
      : sizeBytes;
    const threadNs =
      request.wakeNs +
      (slowBytes / settings.loadRate + (sizeBytes - slowBytes) / settings.prefetchRate) * NS_PER_SECOND;
    const wasteBytes =
      isJump && settings.prefetch
        ? Math.min(settings.prefetchWaste, Math.max(0, request.sizeBytes - PREFETCH_AFTER_BYTES))
        : 0;
    const serviceNs =
      (lineBytes + wasteBytes) * this.readNsPerByte + this.isWriting[dimm] * settings.turnaround;
    this.isWriting[dimm] = 0;
    this.mediaBytes += lineBytes + wasteBytes;
    const { nowNs } = this.simulation;
    const servedNs = this.dimms.serve(dimm, nowNs, serviceNs) - wasteBytes * this.readNsPerByte;
    // A DIMM interleaves its threads line by line, so only the first line's share of the wait adds to the thread's own time.
    const waitNs = servedNs - nowNs - lineBytes * this.readNsPerByte;
    request.wakeNs = Math.max(servedNs, nowNs + threadNs + (waitNs * settings.line) / lineBytes);
  }

  /** Whether the piece is part of one line that the DIMM still holds. Its last line is held from now on. */
  private merges(request: Request, dimm: number, sizeBytes: number, lineBytes: number): boolean {
    const { heldLines, linesPerDimm, settings } = this;
    if (linesPerDimm === 0) return false;
    const line = Math.floor((this.addressOf(request) + request.pending + sizeBytes - 1) / settings.line);
    const slot = dimm * linesPerDimm + ((mix32(line | 0) >>> 0) % linesPerDimm);
    const wasHeld = heldLines[slot] === line;
    heldLines[slot] = line;
    return wasHeld && lineBytes === settings.line && sizeBytes < lineBytes;
  }

  private store(request: Request, dimm: number, sizeBytes: number, lineBytes: number): void {
    const { line, writeQueue } = this.settings;
    const store = request.store ?? this.settings.store;
    const mergedStreams = store === 'plain' ? 0 : this.mergedWriters;
    const { nowNs } = this.simulation;
    // The DIMM merges stores into lines in a small buffer. Streams that find no room there evict half-made lines.
    const unmergedShare = Math.max(0, 1 - mergedStreams / Math.max(1, this.writers));
    const stores = unitsTouched(this.addressOf(request) + request.pending, sizeBytes, STORE_BYTES);
    // A line's first store has it written once. Each later one may have it written again.
    const writtenBytes = lineBytes + (stores * line - lineBytes) * unmergedShare * this.rewriteChance;
    const loadedBytes = store === 'nt' ? 0 : lineBytes;
    const serviceNs = writtenBytes * this.writeNsPerByte + loadedBytes * this.readNsPerByte;
    const writtenNs = this.dimms.serve(dimm, nowNs, serviceNs);
    this.isWriting[dimm] = 1;
    this.mediaBytes += writtenBytes + loadedBytes;
    request.wakeNs = Math.max(
      nowNs + request.wakeNs + sizeBytes * (store === 'nt' ? this.ntNsPerByte : this.clwbNsPerByte),
      writtenNs - writeQueue * this.writeNsPerByte,
    );
  }

  private endPiece(request: Request): void {
    if (request.pending < request.sizeBytes) this.startPiece(request, false);
    else this.resume(request);
  }
}

export const memory: DeviceModel<MemoryOptions> = {
  name: 'memory',
  description:
    'DIMMs that threads load from and store to. A request in flight is one thread, and its latency is the time that the thread is held.',
  options: options(keys),
  typicalSizes: ['256B', '4KiB', '64KiB'],
  create: (settings, context) => new Memory(settings, context),
};
