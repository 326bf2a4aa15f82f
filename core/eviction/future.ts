import { grown } from '../engine/arrays';
import { KeyTable } from '../engine/key-table';
import { InputError } from '../schema/input-error';
import { EntryCell, type Directory } from './directory';
import { NumberedDirectory } from './numbered-directory';

/** The position of a use that never comes. */
export const NEVER = 2 ** 31 - 1;
const PAGE_BITS = 20;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

/** When each key of a cache is next looked up, from a rehearsal of the run. It costs 4 bytes a lookup. */
export class Future {
  isRecorded = false;
  private readonly keys = new KeyTable();
  /** By key: the position of its first lookup, and one past that of its latest. */
  private firsts = new Int32Array(1024);
  private latests = new Int32Array(1024);
  /** By position, in pages: the position of the same key's next lookup. */
  private readonly pages: Int32Array[] = [];
  private length = 0;
  private readLength = 0;

  /** `keepsOrder` if the real run's lookups will come in exactly the rehearsal's order. */
  constructor(private readonly keepsOrder: boolean) {}

  /** The share of the recorded lookups that the real run has made. Near the end, there is little left to foresee. */
  get usedShare(): number {
    return this.readLength / Math.max(1, this.length);
  }

  record(directory: Directory, entry: number): void {
    // Where the order is kept, nothing is found by its key later, so keys that come numbered need no table.
    const key =
      this.keepsOrder && directory instanceof NumberedDirectory
        ? entry
        : this.keys.add(
            directory.get(entry, EntryCell.KeyLow),
            directory.get(entry, EntryCell.KeyHigh),
            directory.get(entry, EntryCell.File),
          );
    const position = this.length++;
    if (position === NEVER)
      throw new InputError('`belady` and `belady-size` are limited to two billion lookups');
    if ((position & PAGE_MASK) === 0) this.pages.push(new Int32Array(PAGE_MASK + 1).fill(NEVER));
    if (key >= this.firsts.length)
      [this.firsts, this.latests] = [grown(this.firsts, key), grown(this.latests, key)];
    const previous = this.latests[key] - 1;
    if (previous < 0) this.firsts[key] = position;
    else this.pages[previous >> PAGE_BITS][previous & PAGE_MASK] = position;
    this.latests[key] = position + 1;
  }

  /** A function to call on each lookup in turn, which gives the position of that key's next one. */
  reader(directory: Directory): (entry: number) => number {
    const after = (position: number): number =>
      position < this.length ? this.pages[position >> PAGE_BITS][position & PAGE_MASK] : NEVER;
    this.readLength = 0;
    // Caches that share a pass share the future too, so each reader has a position of its own.
    let position = 0;
    if (this.keepsOrder) return () => after((this.readLength = ++position) - 1);
    // Timing can reorder lookups, so each key follows its own chain.
    const cursors = this.firsts.slice();
    return (entry) => {
      this.readLength++;
      const key = this.keys.find(
        directory.get(entry, EntryCell.KeyLow),
        directory.get(entry, EntryCell.KeyHigh),
        directory.get(entry, EntryCell.File),
      );
      return key < 0 ? NEVER : (cursors[key] = after(cursors[key]));
    };
  }
}
