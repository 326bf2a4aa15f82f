// A parsed trace travels, and is kept, as a series of byte sections. `pages.ts` says what is in them.

export interface SectionSink {
  /** The section is valid only during the call. False if the sink wants no more: it is full, broken or closed. */
  put(section: Uint8Array): boolean;
  /** Follows the last section. */
  finish?(): void;
  /** Comes in place of `finish`, if the series will never be whole. */
  abandon?(): void;
}

export interface SectionSource {
  /** The next section, which starts at a multiple of 8 bytes and is valid until the next call. */
  take(): Uint8Array;
  skip(): void;
  close?(): void;
}

/** The parsed form is damaged, gone or not what the run needs, so the run must start again without it. */
export class SupplyLost extends Error {}

/** Memory for a section that can be used again. */
export class Scratch {
  private bytes = new Uint8Array(0);

  /** What it held before stays. */
  of(length: number): Uint8Array {
    if (length > this.bytes.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.bytes.subarray(0, length);
  }
}
