import { grown } from '../../../engine/arrays';
import { KeyTable } from '../../../engine/key-table';

/** Counts files by size, in even steps, and picks the stride from the counts (§4.3). Sizes are in chunks. */
export class StrideTable {
  private readonly rows = new KeyTable();
  private steps = new Int32Array(16);
  private counts = new Int32Array(16);
  /** By file: its row plus one, or 0. */
  private rowOf = new Int32Array(256);
  private largestSteps = 1;

  constructor(private readonly stepChunks: number) {}

  /** The next size above that of the most files. A tie goes to the larger. */
  get aboveCommonest(): number {
    const { steps, counts } = this;
    let best = 0;
    for (let row = 1; row < this.rows.size; row++)
      if ((counts[row] - counts[best] || steps[row] - steps[best]) > 0) best = row;
    return (Math.max(1, steps[best]) + 1) * this.stepChunks;
  }

  /** The next size above that of the largest file ever seen. */
  get aboveLargest(): number {
    return (this.largestSteps + 1) * this.stepChunks;
  }

  /** Counts a file under the smallest size that holds it. */
  set(file: number, chunks: number): void {
    const steps = Math.min(2 ** 30, Math.max(1, Math.ceil(chunks / this.stepChunks))) | 0;
    const row = this.rows.add(steps, 0, 0);
    if (row === this.steps.length) [this.steps, this.counts] = [grown(this.steps), grown(this.counts)];
    if (file >= this.rowOf.length) this.rowOf = grown(this.rowOf, file);
    this.remove(file);
    this.steps[row] = steps;
    this.counts[row]++;
    this.rowOf[file] = row + 1;
    this.largestSteps = Math.max(this.largestSteps, steps);
  }

  remove(file: number): void {
    if (!(this.rowOf[file] > 0)) return;
    this.counts[this.rowOf[file] - 1]--;
    this.rowOf[file] = 0;
  }
}
