// Gets and range scans.
import { deliver } from '../../../engine/contents/carry';
import type { Data } from '../../../engine/contents/data';
import type { Layer } from '../../../engine/layer';
import { Caching, Op, type Request } from '../../../engine/request';
import { NS_PER_SECOND, type Simulation } from '../../../engine/simulation';
import type { LayerContext } from '../../shared/declaration';
import { originOf } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Task, TaskPool, type Then } from '../../shared/task';
import { Filters } from '../../shared/tree/filter';
import { BlockCache } from './block-cache';
import type { KeyOrder } from './keys';
import { versionsIn } from './recovery';
import type { Table } from './table';
import type { Tree } from './tree';

/** One block of each of some tables, newest first. */
class Blocks {
  count = 0;
  readonly tables: Table[] = [];
  readonly numbers: number[] = [];

  push(table: Table, block: number): void {
    this.tables[this.count] = table;
    this.numbers[this.count++] = block;
  }

  has(table: Table, block: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.tables[i] === table) return this.numbers[i] === block;
    return false;
  }
}

/** A get, or one step of a scan. It chooses its blocks at once, and their tables stay until it has read them. */
class LookupState {
  key = 0;
  readonly blocks = new Blocks();
  done = 0;
  isScan = false;
  startNs = 0;
}
type Lookup = Task<LookupState>;

/** Where a scan stands: the last key that it gave, and the block that it holds in each sorted run. */
class Iterator {
  key = -Infinity;
  held = new Blocks();
}

export class Reader {
  gets = 0;
  found = 0;
  /** The blocks that gets searched, whether cached or not. */
  blocksSearched = 0;
  scans = 0;
  scanNs = 0;
  /** The keys and values asked for, and what was read from the tables for them. */
  askedBytes = 0;
  readBytes = 0;
  readonly cache: BlockCache;
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly filters: Filters;
  private readonly lookups: TaskPool<Lookup>;
  /** By the id of the client's request, which stays the same throughout a scan. */
  private readonly iterators: Iterator[] = [];
  private spare = new Blocks();

  /** `onMiss` is told of the first table that a get searches, if it then searches another. */
  constructor(
    private readonly tree: Tree,
    private readonly order: KeyOrder,
    { simulation, below }: LayerContext,
    private readonly onMiss: (table: Table, level: number) => void,
  ) {
    this.simulation = simulation;
    this.below = below;
    this.filters = new Filters(tree.options.bloomBits);
    this.cache = new BlockCache(tree.options.blockCache);
    this.lookups = new TaskPool(() => new Task(simulation, new LookupState()));
  }

  submit(request: Request): void {
    const lookup = this.lookups.take(request);
    const { state } = lookup;
    const origin = originOf(request);
    const { blocks } = state;
    state.key = this.order.keyOf(request);
    state.isScan = (origin.caching & Caching.Scan) !== 0;
    state.startNs = this.simulation.nowNs;
    state.done = blocks.count = 0;
    // Tables are opened for random access. Only a scan that goes on is read ahead for.
    origin.caching |= Caching.NoReadAhead;
    if (state.isScan) this.planScan(lookup, origin);
    else this.planGet(lookup);
    for (let i = 0; i < blocks.count; i++) blocks.tables[i].readers++;
    this.readOn(lookup);
  }

  private isInMemory(lookup: Lookup): boolean {
    const { memtables } = this.tree;
    for (let i = 0; i < memtables.length; i++) {
      if (!memtables[i].has(lookup.state.key)) continue;
      const { served } = lookup;
      if (this.simulation.carriesData)
        deliver(served, served.offsetBytes, memtables[i].versions.get(lookup.state.key)?.value ?? null);
      return true;
    }
    return false;
  }

  /** Searches each run that may have the key, from the newest, until one does. */
  private planGet(lookup: Lookup): void {
    const { tree } = this;
    const { key, blocks } = lookup.state;
    let isFound = this.isInMemory(lookup);
    let firstLevel = 0;
    for (let run = 0, { runs } = tree; run < runs && !isFound; run++) {
      const table = tree.tableFor(run, key);
      if (table === undefined || key < table.firstKey) continue;
      const index = table.search(key);
      isFound = table.keyAt(index) === key;
      if (!isFound && this.filters.rulesOut(key, table.serial << 16)) continue;
      if (blocks.count === 0) firstLevel = Math.max(0, run + 1 - tree.level0Tables);
      blocks.push(table, Math.floor(index / table.entriesPerBlock));
    }
    this.gets++;
    if (isFound) this.found++;
    this.blocksSearched += blocks.count;
    lookup.spend(tree.options.getTime + blocks.count * tree.options.tableTime);
    if (blocks.count > 1 && tree.rules.compactsAfterSeeks) this.onMiss(blocks.tables[0], firstLevel);
  }

  /**
   * An iterator merges all runs, so it holds the block of each that has the next key. A seek reads all of those, and no
   * filter helps. A step to the next key reads only where it leaves a block.
   */
  private planScan(lookup: Lookup, origin: Request): void {
    const { tree, spare: needed } = this;
    const { key, blocks } = lookup.state;
    while (this.iterators.length <= origin.id) this.iterators.push(new Iterator());
    const iterator = this.iterators[origin.id];
    const isSeek = key !== iterator.key + 1;
    // An iterator keeps no contents, so in `mode: crash` it goes back to the block cache for them.
    if (isSeek || this.simulation.carriesData) iterator.held.count = 0;
    needed.count = 0;
    for (let run = 0, { runs } = tree; run < runs; run++) {
      const table = tree.tableFor(run, key);
      if (table === undefined) continue;
      const block = Math.floor(table.search(key) / table.entriesPerBlock);
      needed.push(table, block);
      if (!iterator.held.has(table, block)) blocks.push(table, block);
    }
    this.spare = iterator.held;
    iterator.held = needed;
    iterator.key = key;
    if (this.simulation.carriesData) this.isInMemory(lookup);
    if (isSeek) this.scans++;
    else origin.caching &= ~Caching.NoReadAhead;
    lookup.spend(
      isSeek ? tree.options.getTime + blocks.count * tree.options.tableTime : tree.options.nextTime,
    );
  }

  private readOn(lookup: Lookup): void {
    const { state } = lookup;
    const { blocks } = state;
    for (; state.done < blocks.count; state.done++) {
      const table = blocks.tables[state.done];
      const block = blocks.numbers[state.done];
      const slot = this.cache.lookUp(table, block);
      if (slot === NONE) {
        const offsetBytes = table.offsetOf(block * table.entriesPerBlock);
        const sizeBytes = Math.max(1, table.offsetOf((block + 1) * table.entriesPerBlock) - offsetBytes);
        lookup.send(this.below, Op.Read, table.file, offsetBytes, sizeBytes);
        return lookup.run(this.blockRead);
      }
      if (this.simulation.carriesData) this.searchContents(lookup, this.cache.contents[slot]);
    }
    lookup.run(this.finish);
  }

  private readonly blockRead: Then<Lookup> = (lookup) => {
    const { state } = lookup;
    const { sizeBytes, data } = lookup.request;
    const table = state.blocks.tables[state.done];
    const block = state.blocks.numbers[state.done++];
    const rawBytes =
      table.rawBytesBefore((block + 1) * table.entriesPerBlock) -
      table.rawBytesBefore(block * table.entriesPerBlock);
    this.readBytes += sizeBytes;
    this.cache.add(table, block, rawBytes, data);
    this.searchContents(lookup, data);
    this.readOn(lookup.spend(Math.round((rawBytes * NS_PER_SECOND) / this.tree.options.blockRate)));
  };

  private searchContents({ served, state: { key } }: Lookup, block: Data | null): void {
    if (!block || served.data !== null) return;
    deliver(
      served,
      served.offsetBytes,
      versionsIn(block).find((version) => version.key === key)?.value ?? null,
    );
  }

  private readonly finish: Then<Lookup> = (lookup) => {
    const { served, state } = lookup;
    const { blocks } = state;
    for (let i = 0; i < blocks.count; i++) {
      const table = blocks.tables[i];
      if (--table.readers === 0 && table.isObsolete) this.tree.files.remove(table, served.tenant);
    }
    this.askedBytes += this.tree.options.keySize + served.sizeBytes;
    if (state.isScan) this.scanNs += this.simulation.nowNs - state.startNs;
    this.lookups.finish(lookup);
  };
}
