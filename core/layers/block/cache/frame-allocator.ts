import { grown, NumberStack } from '../../../engine/arrays';

/** Where each entry's data lies on the cache device. Space is handed out in powers of two, as slabs are. */
export class FrameAllocator {
  offsetBytes = new Float64Array(256);
  /** Each entry's size class plus one; zero if it has no frame. */
  private classes = new Uint8Array(256);
  private readonly freeByClass = Array.from({ length: 32 }, () => new NumberStack());
  private endBytes = 0;
  /** How many it has made. */
  count = 0;

  /** `unitBytes` is the smallest frame. */
  constructor(readonly unitBytes: number) {}

  assign(entry: number, sizeBytes: number): void {
    if (entry >= this.classes.length) {
      this.classes = grown(this.classes, entry);
      this.offsetBytes = grown(this.offsetBytes, entry);
    }
    const sizeClass =
      sizeBytes <= this.unitBytes ? 0 : 32 - Math.clz32(Math.ceil(sizeBytes / this.unitBytes) - 1);
    // An entry that returns before its write-back has run keeps the frame that write-back will read.
    if (this.classes[entry] === sizeClass + 1) return;
    this.release(entry);
    this.classes[entry] = sizeClass + 1;
    const free = this.freeByClass[sizeClass];
    if (free.length > 0) {
      this.offsetBytes[entry] = free.pop();
    } else {
      const frameBytes = this.unitBytes * 2 ** sizeClass;
      this.offsetBytes[entry] = Math.ceil(this.endBytes / frameBytes) * frameBytes;
      this.endBytes = this.offsetBytes[entry] + frameBytes;
      this.count++;
    }
  }

  release(entry: number): void {
    if (entry >= this.classes.length || this.classes[entry] === 0) return;
    this.freeByClass[this.classes[entry] - 1].push(this.offsetBytes[entry]);
    this.classes[entry] = 0;
  }
}
