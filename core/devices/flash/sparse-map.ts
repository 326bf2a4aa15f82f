import { grown } from '../../engine/arrays';
import { KeyTable } from '../../engine/key-table';

export const LEAF_SIZE = 16;

/** An endless array of integers, all 0 at first, whose memory follows the parts that are set. */
export class SparseMap {
  /** Numbers the leaves that have a cell set. That number is the leaf's place in `cells`. */
  private readonly leaves = new KeyTable();
  private cells = new Int32Array(64 * LEAF_SIZE);

  get leafCount(): number {
    return this.leaves.size;
  }

  get(index: number): number {
    if (this.leaves.size === 0) return 0;
    const top = Math.floor(index / LEAF_SIZE);
    const leaf = this.leaves.find(top | 0, (top / 2 ** 32) | 0, 0);
    return leaf < 0 ? 0 : this.cells[leaf * LEAF_SIZE + (index & (LEAF_SIZE - 1))];
  }

  /** Sets a cell, and returns what it held. */
  swap(index: number, value: number): number {
    const top = Math.floor(index / LEAF_SIZE);
    const at = this.leaves.add(top | 0, (top / 2 ** 32) | 0, 0) * LEAF_SIZE + (index & (LEAF_SIZE - 1));
    if (at >= this.cells.length) this.cells = grown(this.cells);
    const old = this.cells[at];
    this.cells[at] = value;
    return old;
  }
}
