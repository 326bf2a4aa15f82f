import type { File } from '../../shared/files';
import { Links, List, NONE } from '../../shared/lists';
import { PageIndex } from '../../shared/page-index';

/** Numbers some pages of files from 1, so that their state can live in arrays, and lists them by file. */
export abstract class FilePages<F extends File> {
  private readonly places = new PageIndex();
  private readonly links = new Links();
  private readonly free = new List();
  private created = 0;

  /** `files` is by their `number`. */
  constructor(private readonly files: F[]) {}

  /** Where the file keeps its list of these pages. */
  protected abstract listOf(file: F): List;

  /** The page, or `NONE`. `index` counts pages from the start of the file. */
  find(file: F, index: number): number {
    return this.places.find(file.number, index);
  }

  add(file: F, index: number): number {
    const page = this.free.length > 0 ? this.links.shift(this.free) : ++this.created;
    this.places.put(page, file.number, index);
    this.links.push(this.listOf(file), page);
    return page;
  }

  remove(page: number): void {
    this.links.remove(this.listOf(this.fileOf(page)), page);
    this.places.remove(page);
    this.links.unshift(this.free, page);
  }

  fileOf(page: number): F {
    return this.files[this.places.fileOf(page)];
  }

  indexOf(page: number): number {
    return this.places.indexOf(page);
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
