import { highBits } from '../../engine/batch';
import { KeyTable } from '../../engine/key-table';

/**
 * Which page or block each place holds, and the way back. A place is a small number that the layer hands
 * out, such as a frame or a slot. `index` counts pages from the start of a file.
 */
export class PageIndex {
  private readonly keys = new KeyTable();

  get size(): number {
    return this.keys.size;
  }

  /** The place that holds the page, or `NONE`. */
  find(file: number, index: number): number {
    return this.keys.find(index | 0, highBits(index), file);
  }

  /** Puts a page that has no place into an empty one. */
  put(place: number, file: number, index: number): void {
    this.keys.put(place, index | 0, highBits(index), file);
  }

  /** Empties a place. `fileOf` and `indexOf` still say what it held last. */
  remove(place: number): void {
    this.keys.remove(place);
  }

  fileOf(place: number): number {
    return this.keys.fileOf(place);
  }

  indexOf(place: number): number {
    return this.keys.idOf(place);
  }
}
