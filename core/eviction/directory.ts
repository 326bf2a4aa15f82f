import { hashKey } from '../engine/key-table';

/** Constants of the hot path are enums, since the bundler writes those in place. */
export const enum Entry {
  /** Real entries count from 1. */
  None = 0,
  /** An entry's cells start at its number shifted by this. */
  Shift = 3,
}

/** An entry is eight integers side by side, so that touching it costs one processor cache line. */
export const enum EntryCell {
  Newer,
  Older,
  Weight,
  State,
  KeyLow,
  KeyHigh,
  File,
  /** The next entry in its hash bucket, or in the free list. */
  Chain,
}

/** The low bits of `EntryCell.State`. Above them are the policy's tag (4 bits) and counter. */
const enum Flag {
  Resident = 1,
  Ghost = 2,
  Pinned = 4,
  Dirty = 8,
  InUse = Resident | Ghost | Pinned,
}
export const enum State {
  TagShift = 4,
  CounterShift = 8,
  FlagMask = 0x0f,
  TagMask = 0xf0,
}

/** Allocators start large blocks 16 bytes into a page. Skipping this many more keeps each entry within one cache line. */
const ALIGNING_BYTES = 48;

export interface EvictionListener {
  /** Called when the entry's data has left the cache, while its key can still be read. */
  evicted(entry: number, wasDirty: boolean): void;
}

/**
 * What a cache knows about its keys. An entry exists while its data is resident, while the policy
 * remembers it as a ghost, or while I/O has it pinned, so memory follows the cache and not the trace.
 * Weights are in the unit of `capacity`: bytes, or 1 for each block or object.
 */
export class Directory {
  usedWeight = 0;
  evictions = 0;
  dirtyEvictions = 0;
  /** How often an entry has become dirty, and has been made clean without being evicted. */
  dirtyings = 0;
  cleanings = 0;
  listener: EvictionListener | null = null;
  private buckets = new Int32Array(1024);
  private shift = 32 - 10;
  private nextEntry = 1;
  private free: number = Entry.None;

  /** An entry's number, shifted by `entryShift`, gives its place in `cells`. Its links come first there. */
  constructor(
    readonly capacity: number,
    public cells = new Int32Array(256 << Entry.Shift),
    readonly entryShift: number = Entry.Shift,
  ) {}

  /** The most that it has had at once, ghosts included. 0 where keys are numbered, as all then have one from the start. */
  get entryCount(): number {
    return this.nextEntry - 1;
  }

  /** The key's entry. A new one must be made resident, pinned or released before the next call. */
  entryFor(low: number, high: number, file: number): number {
    const { cells } = this;
    const bucket = hashKey(low, high, file) >>> this.shift;
    let last: number = Entry.None;
    for (let entry = this.buckets[bucket]; entry !== Entry.None;) {
      const at = entry << Entry.Shift;
      if (
        cells[at + EntryCell.KeyLow] === low &&
        cells[at + EntryCell.KeyHigh] === high &&
        cells[at + EntryCell.File] === file
      ) {
        return entry;
      }
      last = entry;
      entry = cells[at + EntryCell.Chain];
    }
    if (this.free === Entry.None) return this.extendAndFind(low, high, file);
    const entry = this.free;
    const at = entry << Entry.Shift;
    this.free = cells[at + EntryCell.Chain];
    cells[at + EntryCell.KeyLow] = low;
    cells[at + EntryCell.KeyHigh] = high;
    cells[at + EntryCell.File] = file;
    cells[at + EntryCell.State] = 0;
    // New keys go last, since those that have lasted are the ones looked up most.
    cells[at + EntryCell.Chain] = Entry.None;
    if (last === Entry.None) this.buckets[bucket] = entry;
    else cells[(last << Entry.Shift) + EntryCell.Chain] = entry;
    return entry;
  }

  get(entry: number, cell: EntryCell): number {
    return this.cells[(entry << Entry.Shift) + cell];
  }

  set(entry: number, cell: EntryCell, value: number): void {
    this.cells[(entry << Entry.Shift) + cell] = value;
  }

  hashOf(entry: number): number {
    const { cells } = this;
    const at = entry << Entry.Shift;
    return hashKey(cells[at + EntryCell.KeyLow], cells[at + EntryCell.KeyHigh], cells[at + EntryCell.File]);
  }

  /** A share of the capacity, rounded down. */
  part(share: number): number {
    return Math.floor(share * this.capacity + 1e-9);
  }

  weight(entry: number): number {
    return this.cells[(entry << Entry.Shift) + EntryCell.Weight];
  }

  fits(weight: number): boolean {
    return this.usedWeight + weight <= this.capacity;
  }

  isResident(entry: number): boolean {
    return this.has(entry, Flag.Resident);
  }

  isGhost(entry: number): boolean {
    return this.has(entry, Flag.Ghost);
  }

  isDirty(entry: number): boolean {
    return this.has(entry, Flag.Dirty);
  }

  isPinned(entry: number): boolean {
    return this.has(entry, Flag.Pinned);
  }

  setDirty(entry: number, isDirty: boolean): void {
    if (isDirty === this.isDirty(entry)) return;
    if (isDirty) this.dirtyings++;
    else this.cleanings++;
    this.change(entry, Flag.Dirty, isDirty ? Flag.Dirty : 0);
  }

  /** A number from 0 to 15 for the policy's use: usually which of its lists holds the entry. */
  tag(entry: number): number {
    return (this.state(entry) & State.TagMask) >> State.TagShift;
  }

  setTag(entry: number, tag: number): void {
    this.change(entry, State.TagMask, tag << State.TagShift);
  }

  /** A small count for the policy's use: a reference bit or a frequency. */
  counter(entry: number): number {
    return this.state(entry) >>> State.CounterShift;
  }

  setCounter(entry: number, count: number): void {
    this.change(entry, ~(State.FlagMask | State.TagMask), count << State.CounterShift);
  }

  /** Makes the entry resident, with its counter at zero. */
  insert(entry: number, weight: number): void {
    this.setWeight(entry, weight);
    this.usedWeight += weight;
    this.change(entry, ~(Flag.Pinned | State.TagMask), Flag.Resident);
  }

  /** Drops the entry's data and all memory of it. The policy takes it off its lists first. */
  evict(entry: number): void {
    this.drop(entry, 0);
    this.release(entry);
  }

  /** Drops the entry's data but keeps the entry, until the policy inserts or forgets it. */
  evictToGhost(entry: number): void {
    this.drop(entry, Flag.Ghost);
  }

  /** Like `evict`, for data that was deleted: it is not counted, and not written back. */
  discard(entry: number): void {
    this.setDirty(entry, false);
    this.evict(entry);
    this.evictions--;
  }

  forget(ghost: number): void {
    this.change(ghost, Flag.Ghost, 0);
    this.release(ghost);
  }

  pin(entry: number): void {
    this.change(entry, 0, Flag.Pinned);
  }

  unpin(entry: number): void {
    this.change(entry, Flag.Pinned, 0);
    this.release(entry);
  }

  /** Frees the entry if nothing uses it. */
  release(entry: number): void {
    const { cells, buckets } = this;
    const at = entry << Entry.Shift;
    if ((cells[at + EntryCell.State] & Flag.InUse) !== 0) return;
    const bucket =
      hashKey(cells[at + EntryCell.KeyLow], cells[at + EntryCell.KeyHigh], cells[at + EntryCell.File]) >>>
      this.shift;
    const first = buckets[bucket];
    if (first === entry) {
      buckets[bucket] = cells[at + EntryCell.Chain];
    } else {
      let link = (first << Entry.Shift) + EntryCell.Chain;
      while (cells[link] !== entry) link = (cells[link] << Entry.Shift) + EntryCell.Chain;
      cells[link] = cells[at + EntryCell.Chain];
    }
    cells[at + EntryCell.Chain] = this.free;
    this.free = entry;
  }

  protected setWeight(entry: number, weight: number): void {
    this.cells[(entry << Entry.Shift) + EntryCell.Weight] = weight;
  }

  protected state(entry: number): number {
    return this.cells[(entry << Entry.Shift) + EntryCell.State];
  }

  protected setState(entry: number, state: number): void {
    this.cells[(entry << Entry.Shift) + EntryCell.State] = state;
  }

  private drop(entry: number, newFlag: number): void {
    const state = this.state(entry);
    const wasDirty = (state & Flag.Dirty) !== 0;
    this.setState(entry, (state & ~(Flag.Resident | Flag.Dirty)) | newFlag);
    this.usedWeight -= this.weight(entry);
    this.evictions++;
    if (wasDirty) this.dirtyEvictions++;
    if (this.listener !== null) this.listener.evicted(entry, wasDirty);
  }

  private has(entry: number, flags: number): boolean {
    return (this.state(entry) & flags) !== 0;
  }

  private change(entry: number, clear: number, set: number): void {
    this.setState(entry, (this.state(entry) & ~clear) | set);
  }

  /** Puts one never-used entry on the free list. Every older entry is live, since that list is empty. */
  private extendAndFind(low: number, high: number, file: number): number {
    if (this.nextEntry << Entry.Shift === this.cells.length) {
      const cells = new Int32Array(
        new ArrayBuffer(ALIGNING_BYTES + 2 * this.cells.byteLength),
        ALIGNING_BYTES,
      );
      cells.set(this.cells);
      this.cells = cells;
      this.buckets = new Int32Array(this.buckets.length * 2);
      this.shift--;
      for (let entry = this.nextEntry - 1; entry > 0; entry--) {
        const bucket = this.hashOf(entry) >>> this.shift;
        this.cells[(entry << Entry.Shift) + EntryCell.Chain] = this.buckets[bucket];
        this.buckets[bucket] = entry;
      }
    }
    this.free = this.nextEntry++;
    return this.entryFor(low, high, file);
  }
}
