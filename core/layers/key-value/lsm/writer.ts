// Puts: the write-ahead log with group commit, and the memtable.
import { Data } from '../../../engine/contents/data';
import type { Layer } from '../../../engine/layer';
import { Caching, type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import { NS_PER_SECOND, type Simulation, Timer } from '../../../engine/simulation';
import type { LayerContext } from '../../shared/declaration';
import { originOf } from '../../shared/files';
import { Task, type Then } from '../../shared/task';
import { GROUP_HEADER_BYTES, SAVED_IN_LOG_BYTES } from './format';
import type { KeyOrder } from './keys';
import { Memtable } from './memtable';
import type { Version } from './recovery';
import { type Throttle, throttleOf } from './throttle';
import type { Tree } from './tree';

/** In both systems. */
const MOST_GROUP_BYTES = 2 ** 20;

/**
 * Puts, deletions and fsyncs wait in one queue. The first leads a group of all that have come: it appends them to the log in
 * one write, syncs that if it was asked to, and adds them to the memtable. Meanwhile the next group gathers.
 */
export class Writer implements Continuation {
  puts = 0;
  /** Keys and values. */
  putBytes = 0;
  groups = 0;
  syncs = 0;
  logBytes = 0;
  stalls = 0;
  /** Whose put was the latest. */
  tenant = 0;
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly throttle: Throttle;
  private readonly leader: Task;
  private readonly sleep: Timer;
  private readonly waiting = new RequestQueue();
  private readonly group = new RequestQueue();
  private groupBytes = 0;
  private state: 'idle' | 'sleeping' | 'stopped' | 'writing' = 'idle';
  private stalledSinceNs = 0;
  private pastStallsNs = 0;
  /** In `mode: crash`, what the group wrote. */
  private versions: Version[] = [];

  /** `onFull` is called when a memtable needs its flush. */
  constructor(
    private readonly tree: Tree,
    private readonly order: KeyOrder,
    { simulation, below }: LayerContext,
    private readonly onFull: () => void,
  ) {
    this.simulation = simulation;
    this.below = below;
    this.throttle = throttleOf(tree, simulation);
    this.leader = new Task(simulation, null);
    this.sleep = new Timer(simulation, () => this.lead());
    tree.memtables[0].logEndBytes = tree.files.logStartBytes;
  }

  /** For how long in all puts have been slowed or stopped. */
  get stalledNs(): number {
    return this.pastStallsNs + (this.isStalled ? this.simulation.nowNs - this.stalledSinceNs : 0);
  }

  submit(request: Request): void {
    const { rules, options } = this.tree;
    if (request.op === Op.Flush || !rules.insertsInParallel) this.resume(request);
    else this.simulation.spend(request, options.putTime, this);
  }

  resume(request: Request): void {
    this.waiting.push(request);
    if (this.state === 'idle') this.takeTurn();
  }

  /** A flush or a compaction has ended. */
  reassess(): void {
    this.throttle.reassess?.();
    if (this.state === 'stopped') this.lead();
  }

  private get isStalled(): boolean {
    return this.state === 'sleeping' || this.state === 'stopped';
  }

  private enter(state: Writer['state']): void {
    const wasStalled = this.isStalled;
    this.pastStallsNs = this.stalledNs;
    this.stalledSinceNs = this.simulation.nowNs;
    this.state = state;
    if (this.isStalled && !wasStalled) this.stalls++;
  }

  private takeTurn(): void {
    const { first } = this.waiting;
    if (first === null) return void (this.state = 'idle');
    const delayNs = first.op === Op.Flush ? 0 : this.throttle.delayNs(this.groupBytes);
    if (delayNs === 0) return this.lead();
    this.enter('sleeping');
    this.sleep.start(delayNs);
  }

  private lead(): void {
    const { memtables, options, files } = this.tree;
    const first = this.waiting.first as Request;
    const isPut = first.op !== Op.Flush;
    const isFull = isPut && memtables[0].usedBytes >= options.memtable;
    if ((isFull && memtables.length === options.memtables) || (isPut && this.throttle.isStopped(isFull)))
      return this.enter('stopped');
    if (this.isStalled) this.enter('writing');
    this.state = 'writing';
    this.leader.begin(first);
    // The log is buffered, even where the tables are not.
    originOf(first).caching = Caching.Usual;
    if (isFull) {
      memtables.unshift(new Memtable(memtables[0].number + 1));
      memtables[0].logEndBytes = files.logStartBytes;
      this.throttle.reassess?.();
      this.onFull();
    }
    const isSync = !isPut || this.isSync(first);
    if (isPut) this.append(isSync);
    else while (this.waiting.first?.op === Op.Flush) this.group.push(this.waiting.shift() as Request);
    if (isSync) this.sync();
    this.leader.run(this.endGroup);
  }

  private isSync(request: Request): boolean {
    return request.isSync || request.op === Op.Flush || this.tree.options.sync;
  }

  /** A group that does not sync ends before the first put that wants to. */
  private append(isSync: boolean): void {
    const { waiting, leader, below } = this;
    const { memtables, format, files, options, rules } = this.tree;
    const memtable = memtables[0];
    let sizeBytes = GROUP_HEADER_BYTES;
    while (
      waiting.first !== null &&
      sizeBytes < MOST_GROUP_BYTES &&
      (isSync || !this.isSync(waiting.first))
    ) {
      const request = waiting.shift() as Request;
      this.group.push(request);
      if (request.op === Op.Flush) continue;
      sizeBytes += format.entryBytesOf(request) - SAVED_IN_LOG_BYTES;
      if (!rules.insertsInParallel) leader.spend(options.putTime);
    }
    const file = files.logOf(memtable.number);
    if (memtable.logEndBytes === 0 && files.hasNames) leader.send(below, Op.Create, file);
    leader.spend(Math.round((sizeBytes * NS_PER_SECOND) / options.putRate));
    leader.send(
      below,
      Op.Write,
      file,
      memtable.logEndBytes,
      sizeBytes,
      this.simulation.carriesData ? this.records() : null,
    );
    memtable.logEndBytes += sizeBytes;
    memtable.isSynced = false;
    this.groupBytes = sizeBytes;
    this.groups++;
  }

  /** A put is recovered only if all before it are, so the logs of unflushed memtables are synced too. */
  private sync(): void {
    const { memtables, files } = this.tree;
    for (let i = memtables.length - 1; i >= 0; i--) {
      if (memtables[i].isSynced) continue;
      memtables[i].isSynced = true;
      this.leader.send(this.below, Op.Flush, files.logOf(memtables[i].number)).isDataOnly = true;
      this.syncs++;
    }
  }

  private readonly endGroup: Then<Task> = () => {
    const { memtables, format, options } = this.tree;
    const memtable = memtables[0];
    if (this.versions.length > 0)
      for (const each of this.versions.splice(0)) memtable.versions.set(each.key, each);
    for (let request, headerBytes = GROUP_HEADER_BYTES; (request = this.group.shift()); headerBytes = 0) {
      if (request.op !== Op.Flush) {
        const entryBytes = format.entryBytesOf(request);
        memtable.add(this.order.keyOf(request), entryBytes);
        this.puts++;
        this.putBytes += options.keySize + entryBytes - format.tombstoneBytes;
        this.logBytes += headerBytes + entryBytes - SAVED_IN_LOG_BYTES;
        this.tenant = request.tenant;
      }
      request.complete();
    }
    this.takeTurn();
  };

  private records(): Data {
    const records = [Data.blank(GROUP_HEADER_BYTES)];
    for (let request = this.group.first; request !== null; request = request.next) {
      if (request.op === Op.Flush) continue;
      const { file, offsetBytes, sizeBytes, data } = request;
      const [key, sequence] = [this.order.keyOf(request), this.puts + this.versions.length];
      const version = { key, sequence, file, offsetBytes, value: data ?? Data.blank(sizeBytes) };
      this.versions.push(version);
      records.push(Data.record(version, this.tree.format.entryBytesOf(request) - SAVED_IN_LOG_BYTES));
    }
    return Data.concat(...records);
  }
}
