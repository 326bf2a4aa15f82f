// WiscKey (Lu et al., FAST 2016), as Orthus-KV runs it over a cache: Wu 2022, §4.4.
import { wisckeyMeters } from './meters';
import { SHORT_PAGE_BYTES } from './sizing';
import { deliver } from '../../../engine/contents/carry';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { Rejection } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { KeyTree } from './key-tree';
import { DELETED, KeyOrder, NOT_WRITTEN, WrittenKeys } from './keys';
import { LOG_FILE, PAGE_BYTES, TREE_FILE, wisckeyKeys, type WisckeyOptions } from './options';
import { smallerWisckey, storesOf, takesPuts } from './sizing';
import { headerBytesOf, replayLog, ValueLog } from './value-log';

interface ValueInPages {
  startBytes: number;
  valueBytes: number;
}

/** A read is a get and a write is a put. Each first spends its software time, and comes back through `resume`. */
class Wisckey implements Layer, Continuation {
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly order: KeyOrder;
  private readonly written = new WrittenKeys();
  private readonly tree: KeyTree;
  private readonly log: ValueLog;
  private readonly headerBytes: number;
  private readonly stalled = new RequestQueue();
  /** In `mode: crash`: where the value lies in the pages that each read brings. */
  private readonly values = new Map<Request, ValueInPages>();
  private gets = 0;
  private treeReads = 0;
  private stalls = 0;
  private putBytes = 0;
  private readonly onPageRead: Continuation = { resume: (read) => this.search(read) };
  private readonly onValueRead: Continuation = { resume: (read) => this.valueRead(read) };

  constructor(
    private readonly settings: WisckeyOptions,
    { simulation, below, workload, meters, name }: LayerContext,
  ) {
    this.simulation = simulation;
    this.below = below;
    this.headerBytes = headerBytesOf(settings);
    this.order = new KeyOrder(workload);
    const onRoom = (): void => this.releaseStalled();
    const log = (this.log = new ValueLog(settings, simulation, below, onRoom));
    const { flusher, compactor } = (this.tree = new KeyTree(settings, this.order, simulation, below, onRoom));
    const { tree } = this;
    if (simulation.isWarming && takesPuts(workload)) {
      tree.fillLevels(workload.initialFiles(), simulation.random(`${name} levels`));
      meters.firstLap(tree.keysPerRound, () => tree.puts);
    }
    if (!workload.asObjects)
      simulation.warnings.add(
        `${name} is sent blocks, and takes each request as one value whose key is its address`,
      );
    const allWritten = (): number => log.writtenBytes + flusher.writtenBytes + compactor.writtenBytes;
    meters.ratio(
      'treeReadsPerGet',
      'number',
      () => this.treeReads,
      () => this.gets,
    );
    meters.total('logBytes', 'bytes', () => log.writtenBytes);
    meters.total('flushedBytes', 'bytes', () => flusher.writtenBytes);
    meters.total('compactions', 'number', () => compactor.jobs);
    meters.total('compactionBytesRead', 'bytes', () => compactor.readBytes);
    meters.total('compactionBytesWritten', 'bytes', () => compactor.writtenBytes);
    meters.ratio('writeAmplification', 'number', allWritten, () => this.putBytes);
    meters.total('stalls', 'number', () => this.stalls);
  }

  submit(request: Request): void {
    if (request.op === Op.Flush) return this.log.flush(request);
    const { getTime, putTime } = this.settings;
    this.simulation.spend(request, request.op === Op.Read ? getTime : putTime, this);
  }

  resume(request: Request): void {
    if (request.op === Op.Read) return this.get(request);
    if (this.stalled.first === null && this.hasRoom()) return this.put(request);
    this.stalls++;
    this.stalled.push(request);
  }

  private hasRoom(): boolean {
    return !this.log.isFull && this.tree.tryToMakeRoom();
  }

  private releaseStalled(): void {
    while (this.stalled.first !== null && this.hasRoom()) this.put(this.stalled.shift() as Request);
  }

  private put(request: Request): void {
    const key = this.written.add(request, this.tree.memtable);
    this.written.recordAtBytes[key] = this.log.headBytes;
    if (request.op === Op.Write) this.putBytes += request.sizeBytes;
    this.tree.add(request);
    this.log.append(request);
    request.complete();
  }

  private get(request: Request): void {
    const key = this.written.find(request);
    const read = this.simulation.requests.child(request, this.onPageRead);
    this.gets++;
    read.isObject = false;
    read.step = 0;
    if (key !== NOT_WRITTEN && this.written.memtable[key] >= this.tree.oldestInMemory) this.readValue(read);
    else this.search(read);
  }

  private search(read: Request): void {
    read.data = null;
    if (!this.tree.nextPage(read.parent as Request, read)) return this.readValue(read);
    this.treeReads++;
    read.file = TREE_FILE;
    read.sizeBytes = this.simulation.scale === 1 ? PAGE_BYTES : SHORT_PAGE_BYTES;
    this.below.submit(read);
  }

  /** Reads the whole pages that the record touches. */
  private readValue(read: Request): void {
    const { written, log, headerBytes } = this;
    const get = read.parent as Request;
    const key = written.find(get);
    const isLoaded = key === NOT_WRITTEN;
    const valueBytes = isLoaded ? get.sizeBytes : written.valueBytes[key];
    const recordAtBytes = isLoaded
      ? get.offsetBytes + Math.floor(get.offsetBytes / this.order.itemBytes) * headerBytes
      : written.recordAtBytes[key];
    const endBytes = recordAtBytes + headerBytes + valueBytes;
    if (valueBytes === DELETED) return this.finishGet(read);
    if (!isLoaded && endBytes > log.writtenBytes) {
      if (this.simulation.carriesData) log.readBuffered(get, recordAtBytes + headerBytes, valueBytes);
      return this.finishGet(read);
    }
    read.owner = this.onValueRead;
    read.file = isLoaded ? get.file : LOG_FILE;
    read.offsetBytes = Math.floor(recordAtBytes / PAGE_BYTES) * PAGE_BYTES;
    read.sizeBytes = (Math.ceil(endBytes / PAGE_BYTES) * PAGE_BYTES - read.offsetBytes) | 0;
    if (this.simulation.carriesData)
      this.values.set(read, { startBytes: recordAtBytes + headerBytes - read.offsetBytes, valueBytes });
    this.below.submit(read);
  }

  private valueRead(read: Request): void {
    const get = read.parent as Request;
    if (read.data !== null) {
      const { startBytes, valueBytes } = this.values.get(read) as ValueInPages;
      deliver(get, get.offsetBytes, read.data.slice(startBytes, valueBytes));
    }
    this.finishGet(read);
  }

  private finishGet(read: Request): void {
    const get = read.parent as Request;
    this.simulation.requests.release(read);
    get.complete();
  }
}

export const wisckey: LayerDeclaration<WisckeyOptions> = {
  name: 'wisckey',
  title: 'WiscKey',
  description:
    'A key-value store with keys in an LSM tree and values in a log (WiscKey). Over a `cache` with `balance: nhc` it is Orthus-KV.',
  options: options(wisckeyKeys),
  meters: wisckeyMeters,
  makesBlocks: true,
  impliesObjects: () => true,
  validate(_, { mode, asObjects }): void {
    if (mode === 'crash' && !asObjects)
      throw new Rejection(
        'keeps whole values, so `mode: crash` needs it to be sent objects; put it on top, with `as: objects`',
      );
  },
  onlyAppends: true,
  stores: storesOf,
  smaller: smallerWisckey,
  create: (settings, context) => new Wisckey(settings, context),
  recover: (settings, { below }) => replayLog(settings, below),
};
