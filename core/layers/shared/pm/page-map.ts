import { grown } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { Directory } from '../../../eviction/directory';
import { EntryList } from '../../../eviction/entry-list';
import { NONE } from '../lists';

/** A number for some pages of some files, in the order last set. Its memory follows the pages that it holds. */
export class PageMap {
  private readonly directory = new Directory(Infinity);
  private readonly order = new EntryList(this.directory);
  private values = new Int32Array(256);

  get size(): number {
    return this.directory.usedWeight;
  }

  /** The number of the page that was set longest ago. */
  get oldest(): number {
    return this.order.isEmpty ? NONE : this.values[this.order.oldest >> 1];
  }

  get(file: number, page: number): number {
    const { directory } = this;
    const entry = directory.entryFor(page | 0, highBits(page), file);
    if (directory.isResident(entry)) return this.values[entry >> 1];
    directory.release(entry);
    return NONE;
  }

  /** Returns the number that it replaces. */
  set(file: number, page: number, value: number): number {
    const { directory } = this;
    const entry = directory.entryFor(page | 0, highBits(page), file);
    if (entry >> 1 >= this.values.length) this.values = grown(this.values, entry >> 1);
    const old = directory.isResident(entry) ? this.values[entry >> 1] : NONE;
    this.values[entry >> 1] = value;
    if (old !== NONE) this.order.remove(entry);
    else directory.insert(entry, 1);
    this.order.push(entry);
    return old;
  }

  /** Returns the number that it had. */
  delete(file: number, page: number): number {
    const old = this.get(file, page);
    if (old === NONE) return NONE;
    const entry = this.directory.entryFor(page | 0, highBits(page), file);
    this.order.remove(entry);
    this.directory.discard(entry);
    return old;
  }
}
