// What dm-writecache keeps in PM: a sequence count, an entry for each frame, and the frames.
import type { Image } from '../../../engine/contents/image';
import { PAGE_BYTES } from '../../shared/files';

export const ENTRY_BYTES = 16;
export const SEQUENCE_ADDRESS = 0;
const ENTRIES_ADDRESS = 64;

/** Says which block a frame holds. It is committed once the sequence count has passed its own. */
export interface Entry {
  file: number;
  block: number;
  sequence: number;
}

export class Layout {
  private readonly framesAddress: number;

  constructor(readonly frames: number) {
    this.framesAddress = Math.ceil(this.entryAt(frames) / PAGE_BYTES) * PAGE_BYTES;
  }

  entryAt(frame: number): number {
    return ENTRIES_ADDRESS + frame * ENTRY_BYTES;
  }

  frameAt(frame: number): number {
    return this.framesAddress + frame * PAGE_BYTES;
  }

  /** Each block's latest committed frame lies over the device below. */
  recover(pm: Image, below: Image): Image {
    const committed = pm.recordAt<number>(0, SEQUENCE_ADDRESS, 8) ?? 0;
    const entries = pm
      .records<Entry | null>(0, ENTRIES_ADDRESS, this.frames * ENTRY_BYTES)
      .flatMap(({ offsetBytes, value }) =>
        value && value.sequence < committed ? [{ ...value, offsetBytes }] : [],
      )
      .sort((a, b) => a.sequence - b.sequence);
    for (const { file, block, offsetBytes } of entries) {
      const frame = (offsetBytes - ENTRIES_ADDRESS) / ENTRY_BYTES;
      below.write(file, block * PAGE_BYTES, pm.read(0, this.frameAt(frame), PAGE_BYTES));
    }
    return below;
  }
}
