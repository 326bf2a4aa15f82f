import type { Batch } from '../../engine/batch';
import { InputError } from '../../schema/input-error';
import type { Instant, ReaderOptions, TraceInput, TraceReader } from './format';

/** Reads a binary trace whose records are a fixed number of little-endian 32-bit words. */
export abstract class RecordReader implements TraceReader {
  readonly origin: Instant = { seconds: 0, ns: 0 };
  protected words: Int32Array = new Int32Array(0);
  /** Records before the current ones. */
  protected recordsBefore = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  private position = 0;
  private filled = 0;
  private readonly volume: number;

  constructor(
    private readonly input: TraceInput,
    protected readonly options: ReaderOptions,
    protected readonly recordBytes: number,
  ) {
    // No binary format tells volumes apart.
    this.volume = options.volumes.named('');
  }

  read(batch: Batch): boolean {
    const { recordBytes } = this;
    batch.length = 0;
    if (this.filled - this.position < recordBytes && !this.refill()) return false;
    const count = Math.min(batch.capacity, Math.floor((this.filled - this.position) / recordBytes));
    batch.length = count;
    this.options.lineNumbers.follow(this.recordsBefore + 1);
    this.decode(batch, this.position >> 2, count);
    batch.file.fill(this.volume);
    this.position += count * recordBytes;
    this.recordsBefore += count;
    return true;
  }

  /** Fills the batch from `count` records that start at `words[first]`. If it leaves any out, it shortens the batch. */
  protected abstract decode(batch: Batch, first: number, count: number): void;

  /** A record's number stands where a text file has a line's. */
  protected error(record: number, message: string): InputError {
    return new InputError(message, { file: this.input.path, line: this.recordsBefore + record + 1 });
  }

  private refill(): boolean {
    let bytes: Uint8Array = this.bytes.subarray(this.position, this.filled);
    while (bytes.length < this.recordBytes) {
      // A part of a record is copied out before the stream reuses its buffer. A whole chunk is read in place.
      const kept = new Uint8Array(bytes);
      const chunk = this.input.bytes.next();
      if (chunk === null && kept.length > 0)
        throw this.error(
          0,
          `the last record has ${kept.length} of its ${this.recordBytes} bytes: the file is cut short`,
        );
      if (chunk === null) return false;
      bytes = kept.length === 0 && chunk.byteOffset % 4 === 0 ? chunk : Buffer.concat([kept, chunk]);
    }
    this.bytes = bytes;
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    this.position = 0;
    this.filled = bytes.length;
    return true;
  }
}

/** Whether nearly all of a sample's first records pass. */
export function recordsPass(
  bytes: Uint8Array,
  recordBytes: number,
  passes: (view: DataView) => boolean,
): boolean {
  const count = Math.min(200, Math.floor(bytes.length / recordBytes));
  const views = Array.from(
    { length: count },
    (_, i) => new DataView(bytes.buffer, bytes.byteOffset + i * recordBytes, recordBytes),
  );
  return count > 0 && views.filter(passes).length >= 0.9 * count;
}
