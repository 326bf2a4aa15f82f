// LevelDB's levelled tree, holding keys and pointers only.
import { grown } from '../../../engine/arrays';
import type { Layer } from '../../../engine/layer';
import { mix32, type Random } from '../../../engine/random';
import type { Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { sum } from '../../../engine/statistics';
import type { KeyOrder } from './keys';
import type { WisckeyOptions } from './options';
import { type Job, TableWorker } from './table-worker';
import { lastKeyOf, merged, type Partition, search, type Table, Tables } from './tables';

// LevelDB's constants.
const LEVEL_0_COMPACTS_AT = 4;
const LEVEL_0_STOPS_WRITES_AT = 12;
const LEVEL_1_TABLES = 5;
const LEVEL_FACTOR = 10;

/** A search's `step` counts level 0's tables up to this, and then levels. */
const LEVEL_STEPS = LEVEL_0_STOPS_WRITES_AT;
const FOUND = -1;

export class KeyTree {
  /** The number of the memtable that takes puts, and of the oldest that is still in memory. */
  memtable = 0;
  oldestInMemory = 0;
  puts = 0;
  readonly flusher: TableWorker;
  readonly compactor: TableWorker;
  private active = new Float64Array(256);
  private entries = 0;
  private frozen: Float64Array | null = null;
  /** All but the lowest. Level 0 is newest first, and the others are in key order. */
  private readonly levels: Table[][] = [[]];
  /** By level, from 1: how many keys its tables hold. */
  private readonly keyCounts: number[];
  /** By level: compactions go round its keys, and have come this far. */
  private readonly cursors: number[] = [];
  private readonly tables: Tables;
  private readonly falsePositives: number;

  /** `onRoom` is called when puts that had to wait may be able to go on. */
  constructor(
    private readonly options: WisckeyOptions,
    private readonly order: KeyOrder,
    simulation: Simulation,
    below: Layer,
    private readonly onRoom: () => void,
  ) {
    this.tables = new Tables(options, order);
    this.falsePositives = Math.exp(-options.bloomBits * Math.LN2 ** 2);
    while (this.limitOf(this.levels.length) < order.loadedKeys) this.levels.push([]);
    this.keyCounts = this.levels.map(() => 0);
    this.flusher = new TableWorker(simulation, below, () => this.nextFlush());
    this.compactor = new TableWorker(simulation, below, () => this.nextCompaction());
  }

  /** The puts from one compaction of level 0 to the next. */
  get keysPerRound(): number {
    return (LEVEL_0_COMPACTS_AT * this.options.memtable) / this.tables.entryBytes;
  }

  /** Fills each level with keys at random, as long use would. Puts alone would take as long as loading the data. */
  fillLevels(files: { file: number }[], random: Random): void {
    const { levels, order } = this;
    const { keysPerTable } = this.tables;
    for (let level = 1; level < levels.length; level++) {
      const gap = order.loadedKeys / (this.limitOf(level) - keysPerTable / 2);
      const keys = merged(
        files.map(({ file }) => {
          const first = order.firstOf(file);
          const length = Math.floor(order.loadedFrom(first) / gap);
          return Float64Array.from({ length }, (_, i) => first + Math.floor((i + random.fraction()) * gap));
        }),
      );
      this.replace(level, 0, 0, this.tablesOf(keys.subarray(0, this.limitOf(level) - 1)));
    }
  }

  /** Freezes a full memtable if it can, and says whether there is room for a put. */
  tryToMakeRoom(): boolean {
    if ((this.entries + 1) * this.tables.entryBytes <= this.options.memtable) return true;
    if (this.frozen !== null || this.levels[0].length >= LEVEL_0_STOPS_WRITES_AT) return false;
    this.frozen = merged([this.active.subarray(0, this.entries)]);
    this.entries = 0;
    this.memtable++;
    this.flusher.wake();
    return true;
  }

  add(put: Request): void {
    if (this.entries === this.active.length) this.active = grown(this.active);
    this.puts++;
    this.active[this.entries++] = this.order.positionOf(put);
    this.flusher.tenant = this.compactor.tenant = put.tenant;
  }

  /** Points `read`, whose `step` starts at 0, at the next page that `get` must search. False once the key is found. */
  nextPage(get: Request, read: Request): boolean {
    const { levels, tables } = this;
    const position = this.order.positionOf(get);
    while (read.step !== FOUND && read.step < LEVEL_STEPS + levels.length - 1) {
      const step = read.step++;
      const table =
        step < LEVEL_STEPS ? levels[0].at(step) : covering(levels[step - LEVEL_STEPS + 1], position);
      if (table === undefined && step < LEVEL_STEPS) read.step = LEVEL_STEPS;
      if (table === undefined || position < table.keys[0] || position > lastKeyOf(table)) continue;
      const index = search(table.keys, position);
      if (table.keys[index] === position) read.step = FOUND;
      else if ((mix32(position + table.offsetBytes) >>> 0) / 2 ** 32 >= this.falsePositives) continue;
      read.offsetBytes = tables.pageOf(table, index);
      return true;
    }
    if (read.step === FOUND) return false;
    read.step = FOUND;
    const partition = tables.partitionOf(position);
    read.offsetBytes = tables.pageOf(partition, position - partition.first);
    return position - partition.first < partition.count;
  }

  /** In keys. */
  private limitOf(level: number): number {
    return LEVEL_1_TABLES * this.tables.keysPerTable * LEVEL_FACTOR ** (level - 1);
  }

  private tableOf(keys: Float64Array): Table {
    return { ...this.tables.allocate(keys.length), keys };
  }

  private tablesOf(keys: Float64Array): Table[] {
    const { keysPerTable } = this.tables;
    return Array.from({ length: Math.ceil(keys.length / keysPerTable) }, (_, i) =>
      this.tableOf(keys.slice(i * keysPerTable, (i + 1) * keysPerTable)),
    );
  }

  private nextFlush(): Job | null {
    if (this.frozen === null) return null;
    const table = this.tableOf(this.frozen);
    const install = (): void => {
      this.levels[0].unshift(table);
      this.frozen = null;
      this.oldestInMemory++;
      this.compactor.wake();
      this.onRoom();
    };
    return { inputs: [], outputs: [table], install };
  }

  /** Takes from the level that is furthest over its limit: all of level 0, or another's next table. */
  private nextCompaction(): Job | null {
    const { levels, cursors } = this;
    const scores = levels.map((tables, level) =>
      level === 0 ? tables.length / LEVEL_0_COMPACTS_AT : this.keyCounts[level] / this.limitOf(level),
    );
    const level = scores.indexOf(Math.max(...scores));
    if (scores[level] < 1) return null;
    const from = levels[level];
    const next = firstWhere(from, ({ keys }) => level > 0 && keys[0] > cursors[level]) % from.length;
    const upper = level === 0 ? [...from] : [from[next]];
    const keys = merged(upper.map((table) => table.keys));
    cursors[level] = keys[keys.length - 1];
    const lower = level + 1 < levels.length ? this.mergeInto(level + 1, keys) : this.mergeIntoLowest(keys);
    const install = (): void => {
      if (level === 0) levels[0] = levels[0].filter((table) => !upper.includes(table));
      else this.replace(level, next, 1, []);
      lower.install();
      this.onRoom();
    };
    return { inputs: [...upper, ...lower.inputs], outputs: lower.outputs, install };
  }

  private mergeInto(level: number, keys: Float64Array): Job {
    const tables = this.levels[level];
    const first = firstWhere(tables, (table) => lastKeyOf(table) >= keys[0]);
    const inputs = tables.slice(
      first,
      firstWhere(tables, (table) => table.keys[0] > keys[keys.length - 1]),
    );
    const outputs = this.tablesOf(merged([keys, ...inputs.map((table) => table.keys)]));
    return { inputs, outputs, install: () => this.replace(level, first, inputs.length, outputs) };
  }

  /** Puts some tables in the place of so many of a sorted level's. */
  private replace(level: number, first: number, count: number, tables: Table[]): void {
    const keysIn = (some: Table[]): number => sum(some.map(({ keys }) => keys.length));
    this.keyCounts[level] += keysIn(tables) - keysIn(this.levels[level].splice(first, count, ...tables));
  }

  /** Rewrites each partition that gets a key. */
  private mergeIntoLowest(keys: Float64Array): Job {
    const { tables } = this;
    const counts = new Map<Partition, number>();
    for (const key of keys) {
      const partition = tables.partitionOf(key);
      counts.set(partition, Math.max(partition.count, key - partition.first + 1));
    }
    const partitions = [...counts.keys()];
    const outputs = [...counts.values()].map((count) => ({ ...tables.allocate(count), count }));
    const install = (): void => partitions.forEach((partition, i) => Object.assign(partition, outputs[i]));
    return { inputs: partitions.map((partition) => ({ ...partition })), outputs, install };
  }
}

/** The index in a sorted level from which on a test holds. */
function firstWhere(tables: Table[], holds: (table: Table) => boolean): number {
  let low = 0;
  for (let high = tables.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(tables[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first table of a sorted level that does not end before `position`. Every get asks, so it makes no closure. */
function covering(tables: Table[], position: number): Table | undefined {
  let low = 0;
  for (let high = tables.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (lastKeyOf(tables[middle]) < position) low = middle + 1;
    else high = middle;
  }
  return tables.at(low);
}
