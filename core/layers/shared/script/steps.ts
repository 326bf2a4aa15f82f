import { grown } from '../../../engine/arrays';

/** What one step of a script does. `Load` and the stores move a range of a file to or from an address in PM. */
export const enum Action {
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

export const enum Column {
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
  rows = new Float64Array(256 * Column.Stride);
  /** How many are planned and not yet done. */
  live = 0;
  private created = 1;
  private free = NO_STEP;

  /** A blank step, chained after `previous`. It is known by the place of its row. */
  add(kind: Action, previous: number): number {
    if (this.free === NO_STEP) {
      if (this.created * Column.Stride === this.rows.length) this.rows = grown(this.rows);
      this.free = this.created++ * Column.Stride;
    }
    const { rows, free: step } = this;
    this.free = rows[step + Column.Next] | 0;
    rows[step + Column.Kind] = kind;
    rows[step + Column.File] =
      rows[step + Column.Offset] =
      rows[step + Column.Size] =
      rows[step + Column.Address] =
        0;
    rows[step + Column.Next] = NO_STEP;
    if (previous !== NO_STEP) rows[previous + Column.Next] = step;
    this.live++;
    return step;
  }

  kindOf(step: number): Action {
    return this.rows[step + Column.Kind] | 0;
  }

  after(step: number): number {
    return this.rows[step + Column.Next] | 0;
  }

  release(step: number): void {
    this.rows[step + Column.Next] = this.free;
    this.free = step;
    this.live--;
  }
}
