// What lets a write-back cache on a persistent device find its dirty data again: a label for each dirty frame.
import { Data } from '../../../engine/contents/data';
import type { Image } from '../../../engine/contents/image';
import type { Request } from '../../../engine/request';
import { type Directory, EntryCell } from '../../../eviction/directory';
import type { FrameAllocator } from './frame-allocator';
import type { Homes } from './homes';

/** Frames are in volume 0 of the cache's device. */
const LABEL_VOLUME = 1;
const LABEL_BYTES = 8;

interface Label {
  frameBytes: number;
  file: number;
  homeBytes: number;
  sizeBytes: number;
}

export class Labels {
  constructor(
    private readonly directory: Directory,
    private readonly frames: FrameAllocator,
    private readonly homes: Homes,
    private readonly carriesData: boolean,
  ) {}

  /** Makes a write set or clear the label of an entry's frame. */
  describe(io: Request, entry: number, isDirty: boolean): void {
    const frameBytes = this.frames.offsetBytes[entry];
    io.file = LABEL_VOLUME;
    io.offsetBytes = (frameBytes / this.frames.unitBytes) * LABEL_BYTES;
    io.sizeBytes = LABEL_BYTES;
    io.data = null;
    if (!this.carriesData || !isDirty) return;
    const label: Label = {
      frameBytes,
      file: this.directory.get(entry, EntryCell.File),
      homeBytes: this.homes.offsetBytes[entry],
      sizeBytes: this.homes.sizeBytes[entry],
    };
    io.data = Data.record(label, LABEL_BYTES);
  }
}

/** Sends every labelled frame home. Clean frames are forgotten. */
export function recoverDirtyFrames(device: Image, below: Image): Image {
  for (const { value } of device.records<Label>(LABEL_VOLUME))
    below.write(value.file, value.homeBytes, device.read(0, value.frameBytes, value.sizeBytes));
  return below;
}
