// Sections in memory that worker threads share, for a sweep whose trace cannot be kept on disk.
import type { SectionSink, SectionSource } from './sections';

const CHUNK_BYTES = 2 ** 22;
/** Enough for 200 million requests to objects of varying size. */
const MAX_BYTES = 1.8e9;
const WORD_BYTES = 8;

/** Each holds whole sections, each after a word with its length, and then a word that is negative. */
export type Chunks = Float64Array<SharedArrayBuffer>[];

const wordsOf = (bytes: number): number => 1 + Math.ceil(bytes / WORD_BYTES);

export class MemorySink implements SectionSink {
  readonly chunks: Chunks = [];
  isWhole = false;
  private at = 0;
  private totalBytes = 0;

  put(section: Uint8Array): boolean {
    const words = wordsOf(section.length);
    if ((this.totalBytes += words * WORD_BYTES) > MAX_BYTES) return false;
    if (this.at + words >= (this.chunks.at(-1)?.length ?? 0)) {
      this.chunks.push(
        new Float64Array(new SharedArrayBuffer(Math.max(CHUNK_BYTES, (words + 1) * WORD_BYTES))),
      );
      this.at = 0;
    }
    const chunk = this.chunks[this.chunks.length - 1];
    chunk[this.at] = section.length;
    new Uint8Array(chunk.buffer).set(section, (this.at + 1) * WORD_BYTES);
    chunk[(this.at += words)] = -1;
    return true;
  }

  finish(): void {
    this.isWhole = true;
  }
}

export class MemorySource implements SectionSource {
  private chunk = 0;
  private at = 0;

  constructor(private readonly chunks: Chunks) {}

  take(): Uint8Array {
    if (this.chunks[this.chunk][this.at] < 0) [this.chunk, this.at] = [this.chunk + 1, 0];
    const chunk = this.chunks[this.chunk];
    const section = new Uint8Array(chunk.buffer, (this.at + 1) * WORD_BYTES, chunk[this.at]);
    this.at += wordsOf(section.length);
    return section;
  }

  skip(): void {
    this.take();
  }
}
