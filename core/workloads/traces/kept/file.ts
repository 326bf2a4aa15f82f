// Sections in a file. Each has its length and a checksum before it, and the file ends with the place of its last.
import { closeSync, fstatSync, mkdirSync, openSync, readSync, renameSync, writevSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { Scratch, type SectionSink, type SectionSource, SupplyLost } from './sections';

const FRAME_BYTES = 8;

/** Where to keep a parsed trace. It is written as `temporary`, and renamed once it is whole. */
export interface FilePlan {
  path: string;
  temporary: string;
  maxBytes: number;
}

/** The checksum covers the file's name and the section's place, so one that is another's or out of order fails too. */
const checksumOf = (section: Uint8Array, path: string, position: number): number =>
  crc32(section, crc32(`${basename(path)} ${position}`));

/** A failure to write only costs time, so none is thrown. */
export class FileSink implements SectionSink {
  isWhole = false;
  private descriptor: number | undefined;
  private length = 0;
  private lastPosition = 0;

  /** `progress` tells the share of the trace that has been read, so that one too large to keep is given up early. */
  constructor(
    private readonly plan: FilePlan,
    private readonly progress: () => number,
  ) {}

  put(section: Uint8Array): boolean {
    const { path, maxBytes } = this.plan;
    const share = this.length > maxBytes / 50 ? Math.min(1, 1.2 * this.progress()) : 1;
    if (this.length + section.length > share * maxBytes) return false;
    this.lastPosition = this.length;
    return this.write([Uint32Array.of(section.length, checksumOf(section, path, this.length)), section]);
  }

  finish(): void {
    try {
      if (!this.write([Float64Array.of(this.lastPosition)])) return this.abandon();
      this.close();
      renameSync(this.plan.temporary, this.plan.path);
      this.isWhole = true;
    } catch {
      // The cache may have been cleared meanwhile.
    }
  }

  /** Whoever named the temporary file removes it. */
  abandon(): void {
    this.close();
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private write(parts: NodeJS.ArrayBufferView[]): boolean {
    const { temporary } = this.plan;
    const end = parts.reduce((length, { byteLength }) => length + byteLength, this.length);
    try {
      if (this.descriptor === undefined) mkdirSync(dirname(temporary), { recursive: true });
      this.length += writevSync((this.descriptor ??= openSync(temporary, 'wx', 0o600)), parts);
    } catch {
      return false;
    }
    return this.length === end;
  }
}

export class FileSource implements SectionSource {
  private readonly descriptor: number;
  private readonly scratch = new Scratch();
  private readonly frame = new Uint32Array(2);
  private readonly sizeBytes: number;
  private position = 0;

  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, 'r');
    } catch {
      throw new SupplyLost();
    }
    this.sizeBytes = fstatSync(this.descriptor).size;
  }

  take(): Uint8Array {
    const { position } = this;
    const section = this.scratch.of(this.skip());
    this.readAt(position + FRAME_BYTES, section);
    if (checksumOf(section, this.path, position) !== this.frame[1]) throw new SupplyLost();
    return section;
  }

  /** Returns the section's length. */
  skip(): number {
    this.readAt(this.position, this.frame);
    this.position += FRAME_BYTES + this.frame[0];
    if (this.position > this.sizeBytes) throw new SupplyLost();
    return this.frame[0];
  }

  takeLast(): Uint8Array {
    const place = new Float64Array(1);
    this.readAt(this.sizeBytes - place.byteLength, place);
    this.position = place[0];
    return this.take();
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readAt(position: number, into: NodeJS.ArrayBufferView): void {
    try {
      if (position >= 0 && readSync(this.descriptor, into, 0, into.byteLength, position) === into.byteLength)
        return;
    } catch {
      // What cannot be read is as good as damaged.
    }
    throw new SupplyLost();
  }
}
