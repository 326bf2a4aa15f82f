import { Directory, Entry, EntryCell, State } from './directory';

/** A counter of this much or more is in `largeCounters`. */
const LARGE = 255;

/**
 * A directory whose keys are small numbers, each its own entry. Nothing is hashed, and every key has the least state that
 * will do, in an array for each kind, so that a policy touches only what it uses. A hit under Clock or Sieve needs two
 * bytes, and so the state of a million keys fits in the processor's cache. Pages that are never touched take no memory.
 */
export class NumberedDirectory extends Directory {
  /** The flags, the tag and a counter of eight bits. */
  private readonly states: Uint16Array;
  private readonly largeCounters: Int32Array;
  private readonly weights: Int32Array | null;

  /** `hashes` has a place for each number. Unless the directory `isWeighted`, every weight is 1. */
  constructor(
    capacity: number,
    private readonly hashes: Int32Array,
    isWeighted: boolean,
  ) {
    super(capacity, new Int32Array(hashes.length << 1), 1);
    this.states = new Uint16Array(hashes.length);
    this.largeCounters = new Int32Array(hashes.length);
    this.weights = isWeighted ? new Int32Array(hashes.length) : null;
  }

  override entryFor(number: number): number {
    return number;
  }

  override release(): void {
    // Every key keeps its entry.
  }

  /** Of the cells, it has only the links. The key is the number. */
  override get(entry: number, cell: EntryCell): number {
    if (cell <= EntryCell.Older) return this.cells[(entry << 1) + cell];
    return cell === EntryCell.KeyLow ? entry : Entry.None;
  }

  override set(entry: number, cell: EntryCell, value: number): void {
    this.cells[(entry << 1) + cell] = value;
  }

  override hashOf(entry: number): number {
    return this.hashes[entry];
  }

  override weight(entry: number): number {
    return this.weights === null ? 1 : this.weights[entry];
  }

  override counter(entry: number): number {
    const count = this.states[entry] >> State.CounterShift;
    return count < LARGE ? count : this.largeCounters[entry];
  }

  override setCounter(entry: number, count: number): void {
    const isLarge = count >>> 0 >= LARGE;
    if (isLarge) this.largeCounters[entry] = (count << State.CounterShift) >>> State.CounterShift;
    const { states } = this;
    states[entry] = (states[entry] & 0xff) | ((isLarge ? LARGE : count) << State.CounterShift);
  }

  protected override setWeight(entry: number, weight: number): void {
    if (this.weights !== null) this.weights[entry] = weight;
  }

  protected override state(entry: number): number {
    return this.states[entry];
  }

  protected override setState(entry: number, state: number): void {
    this.states[entry] = state;
  }
}

/** `keyHashes` are given where the keys come numbered. */
export function directoryFor(
  capacity: number,
  keyHashes: Int32Array | undefined,
  isWeighted = false,
): Directory {
  return keyHashes ? new NumberedDirectory(capacity, keyHashes, isWeighted) : new Directory(capacity);
}
