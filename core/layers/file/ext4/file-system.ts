import { deliver } from '../../../engine/contents/carry';
import { Data } from '../../../engine/contents/data';
import { FLOAT_ZERO } from '../../../engine/floats';
import type { Layer } from '../../../engine/layer';
import { Op, type Request, RequestQueue } from '../../../engine/request';
import { systemCallNs } from '../../shared/costs';
import type { LayerContext } from '../../shared/declaration';
import { Files, isUnderFileSystem, PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Mutex, Task, TaskPool, type Then, wakeAll } from '../../shared/task';
import { Allocator } from './allocator';
import { BlockMap, Inode } from './block-map';
import { FlushQueue } from './flush-queue';
import { Journal } from './journal';
import { Place, type Volumes, volumesUnder } from './layout';
import { Log } from './log';
import { Metadata } from './metadata';
import { type Ext4Options, isPreallocated } from './options';

class Ext4CallState {
  inode!: Inode;
  /** How many of its transfers are in flight. */
  transfers = 0;
  /** What it transfers, which for a write can be more than was asked. */
  startBytes = FLOAT_ZERO;
  endBytes = FLOAT_ZERO;
  extendsFile = false;
  ownsBlocks = false;
  /** The calls that wait for blocks that it has to itself. */
  readonly waiters = new RequestQueue();
}
type Ext4Call = Task<Ext4CallState>;

/** The part of a read or write that lies in one extent. */
class TransferState {
  call!: Ext4Call;
  /** In the file. */
  startBytes = FLOAT_ZERO;
}
type Transfer = Task<TransferState>;

/**
 * Turns file requests into block requests. A block is allocated when it is first written, which under a page
 * cache is delayed allocation. That write has the block to itself, and fills the rest of it with zeros.
 * With `zeroesFirst`, as for DAX, the whole block is zeroed in a step of its own, since it could be mapped at once.
 */
export class Ext4 implements Layer {
  private readonly volumes: Volumes;
  private readonly inodes: Files<Inode>;
  private readonly map = new BlockMap();
  private readonly allocator = new Allocator();
  private readonly journal: Journal;
  private readonly metadata: Metadata;
  /** Workloads have no directories, so all files lie in one. */
  private readonly directory = new Mutex();
  private readonly calls: TaskPool<Ext4Call>;
  private readonly transfers: TaskPool<Transfer>;
  private readonly systemCallNs: number;
  private readonly syncsAllFiles: boolean;
  private syncs = 0;

  constructor(
    private readonly options: Ext4Options,
    private readonly context: LayerContext,
    private readonly zeroesFirst = false,
  ) {
    const { simulation, meters, workload, below } = context;
    this.volumes = volumesUnder(context.above);
    const barrier = new FlushQueue(simulation, below, this.volumes.data);
    const log = new Log(pageAt(options.journal), context, this.volumes, barrier);
    const startsUnwritten = isPreallocated(options, workload);
    this.inodes = new Files(
      workload,
      () => new Inode(),
      (inode) => {
        if (startsUnwritten(inode.id)) inode.startPlace = Place.Unwritten;
      },
    );
    this.journal = new Journal(options, context, log, barrier, this.allocator);
    this.metadata = new Metadata(simulation, this.journal, this.map, options.timestampTick);
    this.calls = new TaskPool(() => new Task(simulation, new Ext4CallState()));
    this.transfers = new TaskPool(() => new Task(simulation, new TransferState()));
    this.systemCallNs = systemCallNs(options, context);
    this.syncsAllFiles = isUnderFileSystem(context);
    meters.total('syncs', 'number', () => this.syncs);
    meters.total('commits', 'number', () => log.commits);
    meters.total('flushes', 'number', () => barrier.flushes);
    meters.total('checkpoints', 'number', () => log.checkpoints);
    meters.total('journalBytes', 'bytes', () => log.writtenBlocks * PAGE_BYTES);
  }

  submit(request: Request): void {
    const { op } = request;
    const call = this.calls.take(request).spend(this.systemCallNs);
    call.state.inode = this.inodes.get(request.file);
    if (op <= Op.Write) call.spend(this.options.mapCost).run(this.transfer);
    else if (op === Op.Flush) call.run(this.sync);
    else if (op === Op.Delete || op === Op.Create) call.run(this.clear);
    else call.spend(this.options.openCost).run(this.calls.finish);
  }

  private readonly transfer: Then<Ext4Call> = (call) => {
    const { served, state } = call;
    const { map } = this;
    const { inode } = state;
    const startBytes = (state.startBytes = served.offsetBytes);
    const endBytes = (state.endBytes = startBytes + served.sizeBytes);
    if (endBytes === startBytes) return this.calls.finish(call);
    const firstBlock = pageAt(startBytes);
    const endBlock = pagesIn(endBytes);
    for (let block = firstBlock; block < endBlock; block++) {
      const writer = map.writerOf(inode, block);
      if (writer !== NONE)
        return call.waitIn(
          (this.context.simulation.requests.all[writer].owner as Ext4Call).state.waiters,
          this.transfer,
        );
    }
    state.extendsFile = state.ownsBlocks = false;
    if (served.op === Op.Read && this.context.simulation.carriesData)
      served.data = Data.blank(served.sizeBytes);
    if (served.op === Op.Write) {
      state.extendsFile = endBytes > inode.lengthBytes;
      inode.lengthBytes = Math.max(inode.lengthBytes, endBytes);
      inode.exists = true;
      this.allocate(call, firstBlock, endBlock);
      const ownsFirst = map.writerOf(inode, firstBlock) !== NONE;
      if (state.extendsFile) map.setWriter(inode, endBlock - 1, call.request.id);
      if (this.zeroesFirst && state.ownsBlocks) return call.run(this.startTransfers);
      if (ownsFirst) state.startBytes = firstBlock * PAGE_BYTES;
      if (map.writerOf(inode, endBlock - 1) !== NONE) state.endBytes = endBlock * PAGE_BYTES;
    }
    this.startTransfers(call);
  };

  private readonly startTransfers: Then<Ext4Call> = (call) => {
    const { state } = call;
    const { inode, startBytes, endBytes } = state;
    const endBlock = pagesIn(endBytes);
    for (let block = pageAt(startBytes), end; block < endBlock; block = end) {
      const place = this.map.placeOf(inode, block);
      end = this.endOfExtent(inode, block, endBlock);
      if (place === Place.Hole || place === Place.Unwritten) continue;
      const fromBytes = Math.max(startBytes, block * PAGE_BYTES);
      this.start(call, fromBytes, Math.min(endBytes, end * PAGE_BYTES) - fromBytes, place);
    }
    if (state.transfers > 0) return;
    // It read holes, or its blocks were deleted while they were being zeroed.
    wakeAll(state.waiters);
    this.calls.finish(call);
  };

  /** Gives the call the blocks of a range that have never been written. */
  private allocate(call: Ext4Call, firstBlock: number, endBlock: number): void {
    const { map, allocator } = this;
    const { inode } = call.state;
    for (let block = firstBlock, end; block < endBlock; block = end) {
      const place = map.placeOf(inode, block);
      end = this.endOfExtent(inode, block, endBlock);
      if (place !== Place.Hole && place !== Place.Unwritten) continue;
      const first = place === Place.Hole ? allocator.allocate(end - block) : NONE;
      if (first !== NONE) end = block + allocator.count;
      for (let each = block; each < end; each++) {
        map.setPlace(inode, each, first === NONE ? Place.Home : first + each - block);
        map.setWriter(inode, each, call.request.id);
      }
      call.spend(this.options.allocateCost).state.ownsBlocks = true;
      if (this.zeroesFirst) this.zero(call, block, (end - block) * PAGE_BYTES);
    }
  }

  private zero(call: Ext4Call, block: number, sizeBytes: number): void {
    const data = this.context.simulation.carriesData ? Data.blank(sizeBytes) : null;
    this.send(call, Op.Write, this.map.placeOf(call.state.inode, block), block * PAGE_BYTES, sizeBytes, data);
  }

  /** Plans a request for a range of the file that starts in the block at `place`. */
  private send(
    task: Task,
    op: Op,
    place: number,
    startBytes: number,
    sizeBytes: number,
    data: Data | null,
  ): void {
    const volume = place === Place.Home ? task.served.file : this.volumes.data;
    const offsetBytes = place === Place.Home ? startBytes : place * PAGE_BYTES + (startBytes % PAGE_BYTES);
    task.send(this.context.below, op, volume, offsetBytes, sizeBytes, data);
  }

  private endOfExtent(inode: Inode, block: number, endBlock: number): number {
    const place = this.map.placeOf(inode, block);
    let end = block + 1;
    while (end < endBlock && this.map.placeOf(inode, end) === (place < 0 ? place : place + end - block))
      end++;
    return end;
  }

  private start(call: Ext4Call, startBytes: number, sizeBytes: number, place: number): void {
    const { served } = call;
    const transfer = this.transfers.take(served);
    const data =
      served.op === Op.Write && served.data !== null
        ? Data.blank(sizeBytes).with(served.offsetBytes - startBytes, served.data)
        : null;
    call.state.transfers++;
    transfer.state.call = call;
    transfer.state.startBytes = startBytes;
    this.send(transfer, served.op, place, startBytes, sizeBytes, data);
    transfer.run(this.endTransfer);
  }

  private readonly endTransfer: Then<Transfer> = (transfer) => {
    const { call } = transfer.state;
    const { served } = call;
    if (served.op === Op.Read) deliver(served, transfer.state.startBytes, transfer.request.data);
    this.transfers.release(transfer);
    if (--call.state.transfers > 0) return;
    if (served.op === Op.Read) return this.calls.finish(call);
    this.metadata.stamp(call.state.inode);
    if (call.state.extendsFile) this.metadata.resize(call.state.inode);
    if (call.state.ownsBlocks || call.state.extendsFile) this.publish(call);
    this.journal.endChanges(call, this.endChange);
  };

  private readonly endChange: Then<Ext4Call> = (call) =>
    call.run(call.served.isSync ? this.sync : this.calls.finish);

  /** Journals the blocks that the write had to itself, except any that were deleted meanwhile. */
  private publish(call: Ext4Call): void {
    const { served, request, state } = call;
    const { map } = this;
    const { inode } = state;
    const endBlock = pagesIn(served.offsetBytes + served.sizeBytes);
    for (let block = pageAt(served.offsetBytes), end; block < endBlock; block = Math.max(end, block + 1)) {
      const place = map.placeOf(inode, block);
      for (end = block; end < endBlock && map.writerOf(inode, end) === request.id; end++) {
        if (map.placeOf(inode, end) !== (place < 0 ? place : place + end - block)) break;
        map.setWriter(inode, end, NONE);
      }
      if (end > block && state.ownsBlocks) this.metadata.addExtent(inode, block, end, place);
    }
    wakeAll(state.waiters);
  }

  private readonly sync: Then<Ext4Call> = (call) => {
    const { served, state } = call;
    const { inode } = state;
    const tid = served.isDataOnly ? inode.dataTid : inode.syncTid;
    this.syncs++;
    this.journal.sync(call, this.syncsAllFiles ? this.journal.latestTid : tid, this.calls.finish);
  };

  /** The blocks go at once, so that no later write is lost to it. The name changes under the directory's lock. */
  private readonly clear: Then<Ext4Call> = (call) => {
    const { served, state } = call;
    const { inode } = state;
    const { exists } = inode;
    this.metadata.clear(inode, served);
    const changesName = served.op === Op.Create || exists !== inode.exists;
    if (!changesName) call.spend(this.options.allocateCost);
    this.journal.endChanges(call, changesName ? this.lock : this.endChange);
  };

  private readonly lock: Then<Ext4Call> = (call) => this.directory.acquire(call, this.changeName);

  private readonly changeName: Then<Ext4Call> = (call) => {
    this.metadata.changeName(call.state.inode);
    this.journal.endChanges(call, this.link);
  };

  private readonly link: Then<Ext4Call> = (call) => call.spend(this.options.linkCost).run(this.unlock);

  private readonly unlock: Then<Ext4Call> = (call) => {
    this.directory.release();
    this.calls.finish(call);
  };
}
