import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { causeOf, InputError } from '../../../schema/input-error';
import { quote } from '../../../schema/suggest';
import { type ByteStream, CHUNK_BYTES } from './bytes';

/** A look costs about as much as a read. */
const READS_PER_CHECK = 64;

/** Changes whenever the file's content does, without reading what may be gigabytes. */
export function stampOf(path: string): string {
  try {
    const { size, mtimeMs, ino } = statSync(path);
    return `${size} ${mtimeMs} ${ino}`;
  } catch (error) {
    return causeOf(error);
  }
}

export function changedDuringRun(path: string): InputError {
  return new InputError(
    `${quote(path)} changed during the run, so the result would mix two traces; run again once nothing is writing it`,
  );
}

export class ReadEnough extends InputError {}

/** A file as it was when first seen. Any number of streams can read it, and each fails soon after it changes. */
export class DiskFile {
  readonly sizeBytes: number;
  readonly stamp: string;
  /** What has been read from it, and what that has been decompressed to, since `resetCounts`. */
  readBytes = 0;
  expandedBytes = 0;
  /** Once more than this has been read, a stream throws `ReadEnough`. */
  maxReadBytes = Infinity;
  private reads = 0;
  private descriptor: number | undefined;

  constructor(readonly path: string) {
    this.stamp = stampOf(path);
    this.sizeBytes = this.attempt(() => statSync(path).size);
  }

  stream(startBytes = 0, endBytes = this.sizeBytes): ByteStream {
    const buffer = new Uint8Array(Math.max(0, Math.min(CHUNK_BYTES, endBytes - startBytes)));
    let position = startBytes;
    return {
      next: (): Uint8Array | null => {
        const chunk = this.fill(buffer.subarray(0, Math.max(0, endBytes - position)), position);
        position += chunk.length;
        return chunk.length > 0 ? chunk : null;
      },
    };
  }

  /** Shorter than `length` only at the end of the file. */
  readAt(position: number, length: number): Buffer {
    const buffer = Buffer.alloc(Math.max(0, Math.min(length, this.sizeBytes - position)));
    return buffer.subarray(0, this.fill(buffer, position).length);
  }

  checkUnchanged(): void {
    if (stampOf(this.path) !== this.stamp) throw changedDuringRun(this.path);
  }

  resetCounts(): void {
    this.readBytes = this.expandedBytes = 0;
  }

  /** Gives the descriptor back. The next read takes another. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private fill(buffer: Uint8Array, position: number): Uint8Array {
    if (buffer.length === 0) return buffer;
    if (this.readBytes > this.maxReadBytes)
      throw new ReadEnough(`only the start of ${quote(this.path)} was read`);
    const length = this.attempt(() =>
      readSync((this.descriptor ??= openSync(this.path, 'r')), buffer, 0, buffer.length, position),
    );
    const isLast = length < buffer.length || position + length === this.sizeBytes;
    if (isLast || ++this.reads % READS_PER_CHECK === 0) this.checkUnchanged();
    this.readBytes += length;
    return buffer.subarray(0, length);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new InputError(`cannot read ${quote(this.path)}: ${causeOf(error)}`);
    }
  }
}
