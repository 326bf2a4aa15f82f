// Sections on their way from the thread that parses a trace to the one that replays it, in memory of a fixed size.
import { Scratch, type SectionSink, type SectionSource, SupplyLost } from './sections';

const RING_BYTES = 2 ** 23;
const CONTROL_BYTES = 192;
/** A side that must wait looks again this often. Waking it instead would cost the busy side a system call for each page. */
const NAP_MS = 1;

/** Each is in a processor cache line of its own. The counts of bytes wrap round. */
const enum Control {
  Written = 0,
  Read = 16,
  IsClosed = 32,
}

export const newRing = (): SharedArrayBuffer => new SharedArrayBuffer(CONTROL_BYTES + RING_BYTES);

/** Tells each side that the other is gone. What has been written can still be read. */
export function closeRing(ring: SharedArrayBuffer): void {
  Atomics.store(new Int32Array(ring), Control.IsClosed, 1);
}

abstract class RingEnd {
  protected readonly data: Uint8Array;
  protected readonly length = new Int32Array(1);
  protected readonly lengthBytes = new Uint8Array(this.length.buffer);
  private readonly control: Int32Array;
  private count = 0;

  /** `doOtherWork` is called in place of waiting, until it says that there was none. */
  constructor(
    ring: SharedArrayBuffer,
    private readonly own: Control.Written | Control.Read,
    private readonly doOtherWork: () => boolean = () => false,
  ) {
    this.control = new Int32Array(ring, 0, CONTROL_BYTES / 4);
    this.data = new Uint8Array(ring, CONTROL_BYTES);
  }

  /** Moves the bytes into or out of the ring. False if the ring was closed first. */
  protected move(bytes: Uint8Array): boolean {
    const { control, data, own } = this;
    const isWriter = own === Control.Written;
    const other = isWriter ? Control.Read : Control.Written;
    for (let done = 0; done < bytes.length;) {
      const isClosed = Atomics.load(control, Control.IsClosed) === 1;
      const theirs = Atomics.load(control, other);
      const ready = ((theirs - this.count) | 0) + (isWriter ? RING_BYTES : 0);
      if (isClosed && (isWriter || ready === 0)) return false;
      const at = this.count & (RING_BYTES - 1);
      const length = Math.min(ready, bytes.length - done, RING_BYTES - at);
      if (length === 0 && !this.doOtherWork()) Atomics.wait(control, other, theirs, NAP_MS);
      if (isWriter) data.set(bytes.subarray(done, done + length), at);
      else bytes.set(data.subarray(at, at + length), done);
      done += length;
      Atomics.store(control, own, (this.count = (this.count + length) | 0));
    }
    return true;
  }
}

export class RingSink extends RingEnd implements SectionSink {
  constructor(ring: SharedArrayBuffer) {
    super(ring, Control.Written);
  }

  put(section: Uint8Array): boolean {
    this.length[0] = section.length;
    return this.move(this.lengthBytes) && this.move(section);
  }
}

export class RingSource extends RingEnd implements SectionSource {
  private readonly scratch = new Scratch();

  constructor(ring: SharedArrayBuffer, doOtherWork?: () => boolean) {
    super(ring, Control.Read, doOtherWork);
  }

  take(): Uint8Array {
    if (!this.move(this.lengthBytes)) throw new SupplyLost();
    const section = this.scratch.of(this.length[0]);
    if (!this.move(section)) throw new SupplyLost();
    return section;
  }

  skip(): void {
    this.take();
  }
}
