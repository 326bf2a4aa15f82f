// A flash SSD, with the behaviour that Wu 2022, §3.1, sets beside Optane's.
import { FLOAT_ZERO } from '../../engine/floats';
import { type Continuation, Op, type Request, RequestQueue } from '../../engine/request';
import { Bank } from '../../engine/resources';
import { NS_PER_SECOND } from '../../engine/simulation';
import { options } from '../../schema/structures';
import { formatCapacity, formatQuantity } from '../../schema/units';
import { Device, type DeviceContext, type DeviceModel, Locator, type LongUse } from '../device';
import { StreamDetector } from '../streams';
import { Dies } from './dies';
import { Ftl } from './ftl';
import { flashMeters } from './meters';
import { CHUNK_BYTES, flashKeys, type FlashOptions } from './options';
import { Reader } from './reader';
import { SlcCache } from './slc-cache';
import { LEAF_SIZE } from './sparse-map';
import { Variation } from './variation';
import { reportWear } from './wear';
import { WriteBuffer } from './write-buffer';

/** Booking a die this far ahead leaves no gap that other work could have used, and saves an event. */
const NEAR_FUTURE_NS = 10_000;

/** With less of it in use, a block is empty by the time that it is needed again, and nothing is moved. */
const LEAST_FILL_TO_COLLECT = 0.25;
const BUSY_WITH_WRITES = 0.2;
/** Skewed writes take about so many passes over the data to sort the cold from the hot. A warm-up lasts twice as long. */
const SORTING_PASSES = 0.75;
/** On a full drive, the miniature's blocks must be large enough to even out chance. */
const ENOUGH_UNITS = { full: 2 ** 17, halfEmpty: 2 ** 14 };

class Flash extends Device {
  private readonly controller = new Bank(1);
  private readonly links: Bank[];
  private readonly ftl: Ftl;
  /** What addresses wrap round at: the capacity, or the miniature's if garbage collection is modelled on one. */
  private readonly spanBytes: number;
  private readonly reader: Reader;
  private readonly buffer: WriteBuffer;
  private readonly variation: Variation;
  private readonly writeStreams = new StreamDetector();
  /** What writes of part of a large unit have had to write with them. */
  private paddingBytes = FLOAT_ZERO;
  private hostBytes = FLOAT_ZERO;
  /** By direction. */
  private readonly commandNs: Float64Array;
  private readonly nsPerByte: Float64Array;
  /** Writes that wait for room in the buffer; `pending` counts the units still to go in. */
  private readonly stalled = new RequestQueue();
  /** Flushes that the current write-out serves, and those that came too late for it. */
  private flushes = new RequestQueue();
  private nextFlushes = new RequestQueue();
  /** Without `queuesFlush`: whether a flush has the drive to itself, and the commands that wait for it. */
  private isHeldByFlush = false;
  private readonly held = new RequestQueue();
  private readonly afterLink: Continuation = { resume: (request) => this.reachMedia(request) };

  constructor(
    private readonly settings: FlashOptions,
    context: DeviceContext,
  ) {
    super(settings, context);
    const { simulation, meters, name, longUse } = context;
    const { maxIops, bandwidth, mappingUnit, slcCache, datasheet } = settings;
    const link = new Bank(1);
    this.links = [link, settings.duplex ? new Bank(1) : link];
    this.commandNs = Float64Array.of(NS_PER_SECOND / maxIops.read, NS_PER_SECOND / maxIops.write);
    this.nsPerByte = Float64Array.of(NS_PER_SECOND / bandwidth.read, NS_PER_SECOND / bandwidth.write);
    const scale = longUse ? simulation.scale : 1;
    const random = simulation.random(`device ${name}`);
    this.variation = new Variation(settings.variation, random);
    const dies = new Dies(settings, this.variation);
    const ftl = (this.ftl = new Ftl(settings, random, scale));
    const slc = slcCache === undefined ? null : new SlcCache(slcCache / scale / mappingUnit, ftl);
    const buffer = (this.buffer = new WriteBuffer(settings, simulation, dies, ftl, slc, () =>
      this.onProgrammed(),
    ));
    this.spanBytes = scale === 1 ? this.capacityBytes : ftl.units * mappingUnit;
    this.locator = new Locator(this.spanBytes);
    this.reader = new Reader(settings, ftl, dies, buffer, this.variation);
    const hostChunks = (): number => buffer.newUnits * mappingUnit - this.paddingBytes;
    const media = (): number => (buffer.newUnits + buffer.movedUnits) * mappingUnit;
    meters.utilisation([this.controller, ...this.links, dies, this.reader.channels]);
    reportWear(settings, { host: () => this.hostBytes, hostChunks, media }, meters, simulation);
    meters.reservoir(
      'dirty',
      Infinity,
      () => buffer.heldUnits,
      () => buffer.newUnits - buffer.heldUnits,
    );
    meters.keepsEntries(
      () => ftl.places.leafCount,
      () => ftl.units / LEAF_SIZE,
    );
    if (longUse) this.layOut(longUse, context);
    if (slc) this.startSlcCache(slc, context);
    if (datasheet) simulation.finalNotes.push(() => [datasheet.note]);
  }

  /** Writes the data once, with no time taken. The drive is steady once each block has then been written anew. */
  private layOut({ ranges, writtenBytes, restingRatio = 0 }: LongUse, { meters, name }: DeviceContext): void {
    const { ftl, buffer, settings } = this;
    const { mappingUnit } = settings;
    const random = this.simulation.random(`layout ${name}`);
    const writtenUnits = Math.min(ftl.units, writtenBytes / mappingUnit);
    const restingUnits =
      settings.state === 'fresh'
        ? Math.floor(Math.min(restingRatio * writtenUnits, ftl.units - writtenUnits))
        : 0;
    ftl.setAside(restingUnits);
    const pieceBytes = Math.min(...ranges.map((range) => range.pieceBytes ?? Infinity));
    if (pieceBytes < Infinity) ftl.expectWritesOf(Math.ceil(pieceBytes / mappingUnit));
    for (const range of settings.state === 'fresh' ? ranges : []) {
      const first = Math.floor(this.addressOf(range) / mappingUnit);
      const count = Math.min(ftl.units, Math.ceil(range.sizeBytes / mappingUnit));
      ftl.fill(first, count, Math.ceil((range.pieceBytes ?? range.sizeBytes) / mappingUnit), random);
    }
    const lapUnits = ftl.units * (1 + settings.overprovisioning) - restingUnits;
    const programmed = (): number => buffer.newUnits + buffer.movedUnits;
    const unitNs = (settings.programTime * mappingUnit) / settings.programSize / settings.dies;
    // Half empty, it moves less than it is given. That cannot slow dies that are nearly idle, and would take long to begin.
    const matters = (): boolean =>
      writtenUnits > Math.min(ftl.units, lapUnits) / 2 ||
      programmed() * unitNs > BUSY_WITH_WRITES * this.simulation.nowNs;
    const sortingUnits = SORTING_PASSES * writtenUnits;
    meters.firstLap(1, () =>
      matters() ? Math.min(programmed() / lapUnits, buffer.newUnits / sortingUnits) : 0,
    );
  }

  /** A burst and a sustained rate differ several times over, so each run says which it measured. */
  private startSlcCache(slc: SlcCache, { meters, longUse, name }: DeviceContext): void {
    const { buffer, settings } = this;
    const { slcCache = 0, dies, programSize, programTime } = settings;
    if (longUse !== undefined || settings.state === 'steady') slc.fill();
    meters.ratio(
      'slcShare',
      'share',
      () => slc.takenUnits,
      () => buffer.newUnits,
    );
    const after = formatQuantity((dies * programSize * NS_PER_SECOND) / programTime, 'bandwidth');
    this.simulation.finalNotes.push(() => {
      if (buffer.newUnits === 0) return [];
      if (slc.takenUnits === buffer.newUnits)
        return [
          `every write to ${name} went into its SLC cache, of up to ${formatCapacity(slcCache)}; past that it writes ${after} at most`,
        ];
      return slc.takenUnits > 0
        ? [
            `the SLC cache of ${name} was full for part of the run; its \`slcShare\` is the share of writes that it took`,
          ]
        : [
            `the SLC cache of ${name} was full, as long writing leaves it; a short burst on a fresh drive is quicker`,
          ];
    });
  }

  override submit(request: Request): void {
    if (request.op === Op.Delete) this.trim(request);
    super.submit(request);
  }

  /** Only whole units are freed. */
  private trim(request: Request): void {
    const { mappingUnit } = this.settings;
    const startBytes = this.addressOf(request);
    const first = Math.ceil(startBytes / mappingUnit);
    const end = Math.floor((startBytes + Math.min(request.sizeBytes, this.spanBytes)) / mappingUnit);
    if (end > first) this.ftl.trim(first, end);
  }

  protected serve(request: Request): void {
    // A drive with power-loss protection reports no volatile cache, so the host never sends it a flush.
    if (request.op === Op.Flush && this.settings.flushTime === 0) return this.finishNow(request);
    if (this.isHeldByFlush) return this.held.push(request);
    this.isHeldByFlush = request.op === Op.Flush && !this.settings.queuesFlush;
    const { nowNs } = this.simulation;
    const direction = request.op === Op.Read ? Op.Read : Op.Write;
    const startedNs = this.controller.serve(0, nowNs, this.commandNs[direction]);
    request.wakeNs = this.links[direction].serve(0, startedNs, request.sizeBytes * this.nsPerByte[direction]);
    if (request.op !== Op.Flush && request.wakeNs - nowNs < NEAR_FUTURE_NS) this.reachMedia(request);
    else this.simulation.schedule(request, this.afterLink);
  }

  override resume(request: Request): void {
    if (request.op === Op.Flush && this.isHeldByFlush) this.releaseHeld();
    super.resume(request);
  }

  /** They start in order, as far as the next flush. */
  private releaseHeld(): void {
    this.isHeldByFlush = false;
    while (!this.isHeldByFlush && this.held.first !== null) this.serve(this.held.shift() as Request);
  }

  /** The request is through the controller and the link at `wakeNs`. */
  private reachMedia(request: Request): void {
    if (request.op === Op.Flush) return this.flush(request);
    this.locator.locate(request);
    const startBytes = this.locator.addressBytes;
    const endBytes = startBytes + Math.max(1, request.sizeBytes);
    const firstChunk = Math.floor(startBytes / CHUNK_BYTES);
    const chunks = (Math.ceil(endBytes / CHUNK_BYTES) - firstChunk) | 0;
    if (request.op === Op.Read) {
      this.reader.read(request, firstChunk, chunks);
      this.variation.drawFirmware();
      request.wakeNs += this.settings.overhead.read * this.variation.factor;
      return this.simulation.schedule(request, this);
    }
    const { mappingUnit } = this.settings;
    // A stream goes on in the large unit that it has begun, and need not write that again.
    const goesOn = mappingUnit > CHUNK_BYTES && this.writeStreams.continuesStream(request);
    const firstUnit = goesOn ? Math.ceil(startBytes / mappingUnit) : Math.floor(startBytes / mappingUnit);
    request.pending = (Math.ceil(endBytes / mappingUnit) - firstUnit) | 0;
    this.hostBytes += request.sizeBytes;
    this.paddingBytes += request.pending * mappingUnit - chunks * CHUNK_BYTES;
    if (this.stalled.first === null && this.tryToBuffer(request)) this.finishWrite(request);
    else this.stalled.push(request);
  }

  /** Moves as much of a write as fits into the buffer, and says whether that was all of it. */
  private tryToBuffer(request: Request): boolean {
    const { buffer } = this;
    const { mappingUnit } = this.settings;
    this.locator.locate(request);
    const endUnit = Math.ceil((this.locator.addressBytes + Math.max(1, request.sizeBytes)) / mappingUnit);
    for (; request.pending > 0 && buffer.freeUnits > 0; request.pending--)
      buffer.add(endUnit - request.pending);
    return request.pending === 0;
  }

  private finishWrite(request: Request): void {
    this.variation.drawFirmware();
    const overheadNs = this.settings.overhead.write * this.variation.factor;
    request.wakeNs = Math.max(request.wakeNs, this.simulation.nowNs) + overheadNs;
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
    'Dies behind shared channels, a log-structured mapping with greedy garbage collection, a write buffer, an SLC ' +
    'cache and read prefetch. Programs, erases and garbage collection hold the dies, until a read suspends them.',
  options: options(flashKeys),
  meters: flashMeters,
  writeCache: ({ flushTime, buffer }) => (flushTime > 0 ? { maxBytes: buffer } : undefined),
  wornBy({ capacity, overprovisioning, mappingUnit, slcCache = Infinity }, writtenBytes, restingRatio = 0) {
    const restingBytes = Math.max(0, Math.min(restingRatio * writtenBytes, capacity - writtenBytes));
    const roomBytes = Math.min(capacity, capacity * (1 + overprovisioning) - restingBytes);
    if (writtenBytes < Math.min(LEAST_FILL_TO_COLLECT * roomBytes, slcCache)) return undefined;
    const enoughUnits =
      writtenBytes + restingBytes > capacity / 2 ? ENOUGH_UNITS.full : ENOUGH_UNITS.halfEmpty;
    return { sizeBytes: capacity, unitBytes: mappingUnit, enoughUnits };
  },
  create: (settings, context) => new Flash(settings, context),
};
