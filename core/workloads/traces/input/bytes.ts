import type { TextFormat } from '../../../schema/text';

/** Bytes in order, a chunk at a time. The simulator pulls, so reading is synchronous. */
export interface ByteStream {
  /** The next bytes, valid until the next call; null at the end. */
  next(): Uint8Array | null;
}

/** Small enough to stay in the processor's cache, and a whole number of the commonest binary records. */
export const CHUNK_BYTES = 96 * 1024;

export function streamOf(bytes: Uint8Array): ByteStream {
  let at = 0;
  return { next: () => (at < bytes.length ? bytes.subarray(at, (at += CHUNK_BYTES)) : null) };
}

/** A stream that can also be taken in pieces of a chosen length. */
export class Cursor implements ByteStream {
  /** How many bytes have been taken. */
  position = 0;
  private rest: Uint8Array = new Uint8Array(0);

  constructor(private readonly stream: ByteStream) {}

  get isAtEnd(): boolean {
    for (let chunk; this.rest.length === 0 && (chunk = this.stream.next());) this.rest = chunk;
    return this.rest.length === 0;
  }

  next(maxBytes = Infinity): Uint8Array | null {
    if (maxBytes <= 0 || this.isAtEnd) return null;
    const chunk = this.rest.subarray(0, maxBytes);
    this.rest = this.rest.subarray(chunk.length);
    this.position += chunk.length;
    return chunk;
  }

  /** A copy of the next bytes, which is shorter than `length` only at the end. */
  take(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    let filled = 0;
    for (let chunk; (chunk = this.next(length - filled)); filled += chunk.length) bytes.set(chunk, filled);
    return bytes.subarray(0, filled);
  }

  /** False if the stream ends first. */
  skipTo(position: number): boolean {
    while (this.next(position - this.position));
    return this.position >= position;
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

/** The same text as UTF-8 without a byte-order mark. */
export function asUtf8(stream: ByteStream, { encoding, markBytes }: TextFormat): ByteStream {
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
