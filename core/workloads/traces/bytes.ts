import { closeSync, openSync, readSync } from 'node:fs';
import { causeOf, InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { detectEncoding } from '../../schema/text';

/** Small enough to stay in the processor's cache, and a whole number of any binary format's records. */
const CHUNK_BYTES = 96 * 1024;

/** Bytes in order, a chunk at a time. The simulator pulls, so reading is synchronous. */
export interface ByteStream {
  /** The next bytes, valid until the next call; null at the end. */
  next(): Uint8Array | null;
}

export class FileStream implements ByteStream {
  readBytes = 0;
  private readonly descriptor: number;
  private readonly buffer = new Uint8Array(CHUNK_BYTES);

  constructor(readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, 'r'));
  }

  next(): Uint8Array | null {
    const length = this.attempt(() => readSync(this.descriptor, this.buffer));
    this.readBytes += length;
    return length > 0 ? this.buffer.subarray(0, length) : null;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new InputError(`cannot read ${quote(this.path)}: ${causeOf(error)}`);
    }
  }
}

/** The first `length` bytes or so, and a stream that still starts at the beginning. */
export function peek(stream: ByteStream, length: number): { head: Buffer; stream: ByteStream } {
  const chunks: Buffer[] = [];
  for (let total = 0, chunk; total < length && (chunk = stream.next()); total += chunk.length) {
    chunks.push(Buffer.from(chunk));
  }
  const head = Buffer.concat(chunks);
  const unread = head.length > 0 ? [head] : [];
  return { head, stream: { next: () => unread.pop() ?? stream.next() } };
}

/** The same text as UTF-8 without a byte-order mark. `head` is the start of the stream. */
export function asUtf8(stream: ByteStream, head: Uint8Array): ByteStream {
  const { encoding, markBytes } = detectEncoding(head);
  const decoder = encoding === 'utf-8' ? null : new TextDecoder(encoding);
  let skipped = markBytes;
  return {
    next(): Uint8Array | null {
      const chunk = stream.next()?.subarray(skipped) ?? null;
      skipped = 0;
      return chunk && decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
    },
  };
}
