import { PAGE_BYTES } from '../../shared/files';

/** Predicts whether a file's writes are better logged one by one than as whole pages at its fsyncs (§4.1.4). */
export class ActiveSync {
  isOn = false;
  /** Since the last fsync. */
  private writtenBytes = 0;
  private dirtiedPages = 0;
  private smallSyncs = 0;
  private bigSyncs = 0;

  noteWrite(sizeBytes: number, dirtiesPage: boolean): void {
    this.writtenBytes += sizeBytes;
    if (dirtiesPage) this.dirtiedPages++;
  }

  noteSync(sensitivity: number): void {
    if (this.writtenBytes < this.dirtiedPages * PAGE_BYTES) this.smallSyncs++;
    else if (this.isOn && ++this.bigSyncs > sensitivity) this.reset();
    if (!this.isOn && this.smallSyncs >= sensitivity) this.isOn = true;
    this.writtenBytes = this.dirtiedPages = 0;
  }

  /** The prediction belongs to an open file, so opening one starts afresh. */
  reset(): void {
    this.isOn = false;
    this.writtenBytes = this.dirtiedPages = this.smallSyncs = this.bigSyncs = 0;
  }
}
