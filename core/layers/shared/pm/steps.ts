import { grown } from '../../../engine/arrays';

/** What one step of a script does. `Load` and the stores move a range of a file to or from an address in PM. */
export const enum Step {
  Compute,
  /** Computing that only one thread can do at a time. */
  ComputeAlone,
  Load,
  Store,
  /** A store with the bytes of the script's own request laid over the range. */
  StoreNew,
  /** A store that goes through the processor's caches. */
  StorePlain,
  Record,
  /** A load of metadata. */
  Consult,
  /** A change to metadata in place, which loads its line and flushes it. Recovery does not read it. */
  Amend,
  Fence,
  ReadBelow,
  WriteBelow,
  /** A flush of one file below. The next step starts at once, if it is another of these. */
  SyncBelow,
  /** The script's own request, or a piece of it, sent below. */
  Pass,
}

export const enum Field {
  Kind,
  File,
  Offset,
  /** Bytes, or nanoseconds for computing. */
  Size,
  Address,
  Next,
  Stride,
}

export const NO_STEP = 0;

/** The steps of all scripts, as linked rows of one array. */
export class Steps {
  rows = new Float64Array(256 * Field.Stride);
  /** How many are planned and not yet done. */
  live = 0;
  private created = 1;
  private free = NO_STEP;

  /** A blank step, chained after `previous`. It is known by the place of its row. */
  add(kind: Step, previous: number): number {
    if (this.free === NO_STEP) {
      if (this.created * Field.Stride === this.rows.length) this.rows = grown(this.rows);
      this.free = this.created++ * Field.Stride;
    }
    const { rows, free: step } = this;
    this.free = rows[step + Field.Next] | 0;
    rows[step + Field.Kind] = kind;
    rows[step + Field.File] =
      rows[step + Field.Offset] =
      rows[step + Field.Size] =
      rows[step + Field.Address] =
        0;
    rows[step + Field.Next] = NO_STEP;
    if (previous !== NO_STEP) rows[previous + Field.Next] = step;
    this.live++;
    return step;
  }

  kindOf(step: number): Step {
    return this.rows[step + Field.Kind] | 0;
  }

  after(step: number): number {
    return this.rows[step + Field.Next] | 0;
  }

  release(step: number): void {
    this.rows[step + Field.Next] = this.free;
    this.free = step;
    this.live--;
  }
}
