// What lets a write-back cache on a persistent device find its dirty data again: a label for each dirty frame.
import { NumberStack } from '../../../engine/arrays';
import { Data } from '../../../engine/contents/data';
import { Image } from '../../../engine/contents/image';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request, type RequestPool } from '../../../engine/request';
import { type Directory, EntryCell } from '../../../eviction/directory';
import type { FrameAllocator } from './frame-allocator';
import type { Homes } from './homes';

/** Frames are in volume 0 of the cache's device. */
const LABEL_VOLUME = 1;
const LABEL_BYTES = 8;
const LABELS_PER_PAGE = 4096 / LABEL_BYTES;

interface Label {
  frameBytes: number;
  file: number;
  homeBytes: number;
  sizeBytes: number;
}

/** A table on the cache's device, with a slot for each frame. */
export class Labels {
  /** How many writes it has made to the device. */
  writes = 0;
  /** The slots that have changed since the last `write`. */
  private readonly changed = new NumberStack();
  /** The table as it is in memory, if requests carry data. */
  private readonly table: Image | null;

  constructor(
    private readonly directory: Directory,
    private readonly frames: FrameAllocator,
    private readonly homes: Homes,
    private readonly requests: RequestPool,
    private readonly device: Layer,
    carriesData: boolean,
  ) {
    this.table = carriesData ? new Image() : null;
  }

  /** Sets or clears the label of an entry's frame, in memory. */
  change(entry: number, isDirty: boolean): void {
    const frameBytes = this.frames.offsetBytes[entry];
    const slot = frameBytes / this.frames.unitBytes;
    this.changed.push(slot);
    if (this.table === null) return;
    if (!isDirty) return this.table.discard(LABEL_VOLUME, slot * LABEL_BYTES, LABEL_BYTES);
    const label: Label = {
      frameBytes,
      file: this.directory.get(entry, EntryCell.File),
      homeBytes: this.homes.offsetBytes[entry],
      sizeBytes: this.homes.sizeBytes[entry],
    };
    this.table.write(LABEL_VOLUME, slot * LABEL_BYTES, Data.record(label, LABEL_BYTES));
  }

  /**
   * Writes what has changed, as children of `parent` that are counted in its `pending`. Neighbouring slots share a
   * write. So do all in one page if `isOnlyWriter`; otherwise that could undo a label that is written meanwhile.
   */
  write(parent: Request, owner: Continuation, isOnlyWriter: boolean): void {
    const { changed } = this;
    changed.sort();
    for (let slot = changed.length > 0 ? changed.pop() : -1; slot >= 0;) {
      const last = slot;
      const pageStart = last - (last % LABELS_PER_PAGE);
      let first;
      do {
        first = slot;
        slot = changed.length > 0 ? changed.pop() : -1;
      } while (slot >= 0 && slot >= (isOnlyWriter ? pageStart : first - 1));
      const io = this.requests.child(parent, owner);
      io.op = Op.Write;
      io.file = LABEL_VOLUME;
      io.offsetBytes = first * LABEL_BYTES;
      io.sizeBytes = (last + 1 - first) * LABEL_BYTES;
      io.data = this.table?.read(LABEL_VOLUME, io.offsetBytes, io.sizeBytes) ?? null;
      parent.pending++;
      this.writes++;
      this.device.submit(io);
    }
  }
}

/** Sends every labelled frame home. Clean frames are forgotten. */
export function recoverDirtyFrames(device: Image, below: Image): Image {
  for (const { value } of device.records<Label>(LABEL_VOLUME))
    below.write(value.file, value.homeBytes, device.read(0, value.frameBytes, value.sizeBytes));
  return below;
}
