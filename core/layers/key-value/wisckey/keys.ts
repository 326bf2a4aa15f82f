import { grown } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { hashKey, KeyTable } from '../../../engine/key-table';
import { Op, type Request } from '../../../engine/request';
import type { WorkloadFacts } from '../../shared/declaration';
import { PAGE_BYTES } from './options';

/** Each file's keys take this many positions. */
const KEYS_PER_FILE = 2 ** 32;

/** Sorts keys by their addresses. The workload's dataset is taken to have been loaded in that order. */
export class KeyOrder {
  readonly itemBytes: number;
  readonly loadedKeys: number;
  /** A trace's addresses are sparse, so its keys are folded into as many positions as it has keys. */
  private readonly isFolded: boolean;

  constructor(private readonly workload: WorkloadFacts) {
    this.itemBytes = workload.itemBytes();
    this.loadedKeys = Math.max(1, Math.ceil(workload.footprintBytes(PAGE_BYTES) / this.itemBytes));
    this.isFolded = workload.tenants.some(({ phases }) => phases[0].stream.kind === 'trace');
  }

  positionOf({ file, offsetBytes }: Request): number {
    const rank = Math.floor(offsetBytes / this.itemBytes);
    if (this.isFolded) return (rank + (hashKey(0, 0, file) >>> 0)) % this.loadedKeys;
    return file * KEYS_PER_FILE + (rank % KEYS_PER_FILE);
  }

  /** The position of a file's first key. */
  firstOf(file: number): number {
    return file * KEYS_PER_FILE;
  }

  /** Where a position's range starts, if each file's keys are cut into ranges of `length`. */
  startOfRange(position: number, length: number): number {
    return position - ((position % KEYS_PER_FILE) % length);
  }

  /** How many loaded keys there are from a position on, before the next gap. */
  loadedFrom(position: number): number {
    if (this.isFolded) return this.loadedKeys - position;
    const bytes = this.workload.initialBytes(Math.floor(position / KEYS_PER_FILE));
    return Math.ceil(bytes / this.itemBytes) - (position % KEYS_PER_FILE);
  }
}

export const NOT_WRITTEN = -1;
export const DELETED = -1;

/** The latest record of each key that the run has written: what a search of the tree would find. */
export class WrittenKeys {
  recordAtBytes = new Float64Array(256);
  /** Or `DELETED`. */
  valueBytes = new Int32Array(256);
  /** The number of the memtable that it went into. */
  memtable = new Int32Array(256);
  private readonly keys = new KeyTable();

  /** The key's index in the arrays, or `NOT_WRITTEN`. A range of blocks is known by its start. */
  find({ isObject, idLow, idHigh, offsetBytes, file }: Request): number {
    return isObject
      ? this.keys.find(idLow, idHigh, file)
      : this.keys.find(offsetBytes | 0, highBits(offsetBytes), file);
  }

  /** Returns the key's index, for the caller to set `recordAtBytes`. */
  add(request: Request, memtable: number): number {
    const { isObject, idLow, idHigh, offsetBytes, file } = request;
    const key = isObject
      ? this.keys.add(idLow, idHigh, file)
      : this.keys.add(offsetBytes | 0, highBits(offsetBytes), file);
    if (key === this.memtable.length) {
      this.recordAtBytes = grown(this.recordAtBytes);
      this.valueBytes = grown(this.valueBytes);
      this.memtable = grown(this.memtable);
    }
    this.valueBytes[key] = request.op === Op.Delete ? DELETED : request.sizeBytes;
    this.memtable[key] = memtable;
    return key;
  }
}
