// A flash SSD, with the behaviour that Wu 2022, §3.1, sets beside Optane's.
import { type Continuation, Op, type Request, RequestQueue } from '../../engine/request';
import { Bank } from '../../engine/resources';
import { NS_PER_SECOND } from '../../engine/simulation';
import { options } from '../../schema/structures';
import { Device, type DeviceContext, type DeviceModel, type LongUse } from '../device';
import { Ftl } from './ftl';
import { CHUNK_BYTES, flashKeys, type FlashOptions } from './options';
import { Reader } from './reader';
import { LEAF_SIZE } from './sparse-map';
import { WriteBuffer } from './write-buffer';

/** Booking a die this far ahead leaves no gap that other work could have used, and saves an event. */
const NEAR_FUTURE_NS = 10_000;

/** With less of it in use, a block is empty by the time that it is needed again, and nothing is moved. */
const LEAST_FILL_TO_COLLECT = 0.25;
const BUSY_WITH_WRITES = 0.2;
/** On a full drive, skewed writes show how many blocks there are, so its miniature needs hundreds. */
const ENOUGH_CHUNKS = { full: 2 ** 17, halfEmpty: 2 ** 14 };

class Flash extends Device {
  private readonly controller = new Bank(1);
  private readonly links: Bank[];
  private readonly ftl: Ftl;
  /** What addresses wrap round at: the capacity, or the miniature's if garbage collection is modelled on one. */
  private readonly spanBytes: number;
  private readonly reader: Reader;
  private readonly buffer: WriteBuffer;
  /** By direction. */
  private readonly commandNs: Float64Array;
  private readonly nsPerByte: Float64Array;
  /** Writes that wait for room in the buffer; `pending` counts the chunks still to go in. */
  private readonly stalled = new RequestQueue();
  /** Flushes that the current write-out serves, and those that came too late for it. */
  private flushes = new RequestQueue();
  private nextFlushes = new RequestQueue();
  private readonly afterLink: Continuation = { resume: (request) => this.reachMedia(request) };

  constructor(
    private readonly settings: FlashOptions,
    context: DeviceContext,
  ) {
    super(settings, context);
    const { simulation, meters, name, longUse } = context;
    const { maxIops, bandwidth } = settings;
    const dies = new Bank(settings.dies);
    const link = new Bank(1);
    this.links = [link, settings.duplex ? new Bank(1) : link];
    this.commandNs = Float64Array.of(NS_PER_SECOND / maxIops.read, NS_PER_SECOND / maxIops.write);
    this.nsPerByte = Float64Array.of(NS_PER_SECOND / bandwidth.read, NS_PER_SECOND / bandwidth.write);
    const scale = longUse ? simulation.scale : 1;
    this.ftl = new Ftl(settings, simulation.random(`device ${name}`), scale);
    this.spanBytes = scale === 1 ? this.capacityBytes : this.ftl.chunks * CHUNK_BYTES;
    this.reader = new Reader(settings, this.ftl, dies);
    const buffer = (this.buffer = new WriteBuffer(settings, simulation, dies, () => this.onProgrammed()));
    const mediaChunks = (): number => buffer.hostChunks + buffer.movedChunks;
    meters.utilisation([this.controller, ...this.links, dies, this.reader.channels]);
    meters.ratio('writeAmplification', 'number', mediaChunks, () => buffer.hostChunks);
    meters.total('mediaBytesWritten', 'bytes', () => Math.round(mediaChunks()) * CHUNK_BYTES);
    meters.reservoir(
      'dirty',
      Infinity,
      () => buffer.heldChunks,
      () => buffer.hostChunks - buffer.heldChunks,
    );
    meters.keepsEntries(
      () => this.ftl.places.leafCount,
      () => this.ftl.chunks / LEAF_SIZE,
    );
    if (longUse) this.layOut(longUse, context);
  }

  /** Writes the data in order, with no time taken. The drive is steady once each block has then been written anew. */
  private layOut({ ranges, writtenBytes }: LongUse, { meters }: DeviceContext): void {
    const { ftl, buffer, settings } = this;
    for (const range of settings.state === 'fresh' ? ranges : []) {
      const first = Math.floor(this.addressOf(range, this.spanBytes) / CHUNK_BYTES);
      const count = Math.min(ftl.chunks, Math.ceil(range.sizeBytes / CHUNK_BYTES));
      for (let chunk = first; chunk < first + count; chunk++) ftl.write(chunk);
    }
    const lapChunks = ftl.chunks * (1 + settings.overprovisioning);
    const programmed = (): number => buffer.hostChunks + buffer.movedChunks;
    const chunkNs = (settings.programTime * CHUNK_BYTES) / settings.programSize / settings.dies;
    // Half empty, it moves less than it is given. That cannot slow dies that are nearly idle, and would take long to begin.
    const matters = (): boolean =>
      writtenBytes > this.spanBytes / 2 || programmed() * chunkNs > BUSY_WITH_WRITES * this.simulation.nowNs;
    meters.firstLap(lapChunks, () => (matters() ? programmed() : 0));
  }

  protected serve(request: Request): void {
    // A drive with power-loss protection reports no volatile cache, so the host never sends it a flush.
    if (request.op === Op.Flush && this.settings.flushTime === 0) return this.finishNow(request);
    const { nowNs } = this.simulation;
    const direction = request.op === Op.Read ? Op.Read : Op.Write;
    const startedNs = this.controller.serve(0, nowNs, this.commandNs[direction]);
    request.wakeNs = this.links[direction].serve(0, startedNs, request.sizeBytes * this.nsPerByte[direction]);
    if (request.op !== Op.Flush && request.wakeNs - nowNs < NEAR_FUTURE_NS) this.reachMedia(request);
    else this.simulation.schedule(request, this.afterLink);
  }

  /** The request is through the controller and the link at `wakeNs`. */
  private reachMedia(request: Request): void {
    if (request.op === Op.Flush) return this.flush(request);
    const startBytes = this.addressOf(request, this.spanBytes);
    const firstChunk = Math.floor(startBytes / CHUNK_BYTES);
    request.pending =
      (Math.ceil((startBytes + Math.max(1, request.sizeBytes)) / CHUNK_BYTES) - firstChunk) | 0;
    if (request.op === Op.Read) {
      this.reader.read(request, firstChunk, request.pending);
      request.wakeNs += this.settings.overhead.read;
      this.simulation.schedule(request, this);
    } else if (this.stalled.first === null && this.tryToBuffer(request)) {
      this.finishWrite(request);
    } else {
      this.stalled.push(request);
    }
  }

  /** Moves as much of a write as fits into the buffer, and says whether that was all of it. */
  private tryToBuffer(request: Request): boolean {
    const { ftl, buffer } = this;
    const endChunk = Math.ceil(
      (this.addressOf(request, this.spanBytes) + Math.max(1, request.sizeBytes)) / CHUNK_BYTES,
    );
    for (; request.pending > 0 && buffer.freeChunks > 0; request.pending--) {
      buffer.add(ftl.write(endChunk - request.pending), ftl.movesPerWrite);
    }
    return request.pending === 0;
  }

  private finishWrite(request: Request): void {
    request.wakeNs = Math.max(request.wakeNs, this.simulation.nowNs) + this.settings.overhead.write;
    this.simulation.schedule(request, this);
  }

  private flush(request: Request): void {
    this.nextFlushes.push(request);
    if (this.flushes.first === null) this.startFlushes();
  }

  private startFlushes(): void {
    const emptied = this.flushes;
    this.flushes = this.nextFlushes;
    this.nextFlushes = emptied;
    this.buffer.startFlush();
    if (!this.buffer.isFlushing) this.finishFlushes(0);
  }

  private finishFlushes(extraNs: number): void {
    for (let flush; (flush = this.flushes.shift());) {
      flush.wakeNs = this.simulation.nowNs + extraNs;
      this.finishWrite(flush);
    }
    if (this.nextFlushes.first !== null) this.startFlushes();
  }

  private onProgrammed(): void {
    const { stalled } = this;
    while (stalled.first !== null && this.tryToBuffer(stalled.first))
      this.finishWrite(stalled.shift() as Request);
    if (this.flushes.first !== null && !this.buffer.isFlushing) this.finishFlushes(this.settings.flushTime);
  }
}

export const flash: DeviceModel<FlashOptions> = {
  name: 'flash',
  description:
    'Dies behind shared channels, a log-structured mapping with greedy garbage collection, a write ' +
    'buffer and read prefetch. Programs and garbage collection hold the dies that reads need.',
  options: options(flashKeys),
  writeCache: ({ flushTime, buffer }) => (flushTime > 0 ? { maxBytes: buffer } : undefined),
  wornBy: ({ capacity }, writtenBytes) =>
    writtenBytes < LEAST_FILL_TO_COLLECT * capacity
      ? undefined
      : {
          sizeBytes: capacity,
          unitBytes: CHUNK_BYTES,
          enoughUnits: writtenBytes > capacity / 2 ? ENOUGH_CHUNKS.full : ENOUGH_CHUNKS.halfEmpty,
        },
  create: (settings, context) => new Flash(settings, context),
};
