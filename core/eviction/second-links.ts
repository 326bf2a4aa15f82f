import { grown } from '../engine/arrays';
import type { Directory } from './directory';

/** Links for an `EntryList` whose members are on another list at the same time. */
export class SecondLinks {
  cells = new Int32Array(0);

  /** Makes room for every entry that the directory has. Call it before a new one joins a list. */
  cover({ cells }: Directory): void {
    if (this.cells.length < cells.length) this.cells = grown(this.cells, cells.length - 1);
  }
}
