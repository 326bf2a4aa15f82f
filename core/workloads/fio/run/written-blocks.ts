import { grown } from '../../../engine/arrays';
import type { Request } from '../../../engine/request';

const FIELDS = 3;

/** The writes that `verify` has still to read back, oldest first. */
export class WrittenBlocks {
  /** The cursor, offset and size of each. */
  private entries = new Float64Array(64 * FIELDS);
  private first = 0;
  private end = 0;

  get length(): number {
    return (this.end - this.first) / FIELDS;
  }

  add(cursor: number, { offsetBytes, sizeBytes }: Request): void {
    if (this.end === this.entries.length) this.entries = grown(this.entries);
    this.entries[this.end++] = cursor;
    this.entries[this.end++] = offsetBytes;
    this.entries[this.end++] = sizeBytes;
  }

  /** Gives the request the oldest one's range, and returns its cursor. */
  take(request: Request): number {
    const { entries, first } = this;
    request.offsetBytes = entries[first + 1];
    request.sizeBytes = entries[first + 2] | 0;
    this.first += FIELDS;
    if (this.first === this.end) this.first = this.end = 0;
    return entries[first];
  }
}
