import { highBits } from '../../engine/batch';
import { Cell, Directory } from '../../eviction/directory';
import type { File } from './files';
import { Links, type List, NONE } from './lists';

/** Gives small numbers to some pages of files, so that their state can live in arrays. `index` is a place in a file. */
export abstract class PageIndex<F extends File> {
  private readonly directory = new Directory(Infinity);
  private readonly links = new Links();

  /** `files` is by their `number`. */
  constructor(private readonly files: F[]) {}

  /** Where the file keeps its pages in this index. */
  protected abstract listOf(file: F): List;

  /** The page, or `NONE`. */
  find(file: F, index: number): number {
    const entry = this.directory.entryFor(index | 0, highBits(index), file.number);
    if (this.directory.isResident(entry)) return entry >> 1;
    this.directory.release(entry);
    return NONE;
  }

  add(file: F, index: number): number {
    const entry = this.directory.entryFor(index | 0, highBits(index), file.number);
    // The directory's entries come two apart.
    const page = entry >> 1;
    this.directory.insert(entry, 1);
    this.links.push(this.listOf(file), page);
    return page;
  }

  remove(page: number): void {
    this.links.remove(this.listOf(this.fileOf(page)), page);
    this.directory.evict(page << 1);
  }

  fileOf(page: number): F {
    return this.files[this.directory.get(page << 1, Cell.File)];
  }

  indexOf(page: number): number {
    const { directory } = this;
    return (directory.get(page << 1, Cell.KeyLow) >>> 0) + directory.get(page << 1, Cell.KeyHigh) * 2 ** 32;
  }

  /** Visits the file's pages in a range, by the shorter way. `visit` may remove the page it is given. */
  forEach(file: F, firstIndex: number, endIndex: number, visit: (page: number) => void): void {
    if (endIndex - firstIndex < this.listOf(file).length) {
      for (let index = firstIndex; index < endIndex; index++) {
        const page = this.find(file, index);
        if (page !== NONE) visit(page);
      }
      return;
    }
    for (let page = this.listOf(file).first, next; page !== NONE; page = next) {
      next = this.links.after(page);
      const index = this.indexOf(page);
      if (index >= firstIndex && index < endIndex) visit(page);
    }
  }
}
