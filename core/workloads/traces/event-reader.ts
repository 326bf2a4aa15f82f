import { type Batch, highBits, MAX_TTL_SECONDS } from '../../engine/batch';
import { Caching, Op } from '../../engine/request';
import { MAX_REQUEST_BYTES } from '../sizes';
import type { Instant, ReaderOptions, TraceReader } from './format';
import type { Lines } from './lines';
import type { Weight } from './remarks';
import { HASH_A, HASH_B, hashOf } from './table/field-scanner';

/** The most is a large copy in `strace`: two reads, two writes and a flush. */
const MAX_REQUESTS_PER_LINE = 5;

/** Reads a tool's log, in which a line may make several requests or none. */
export abstract class EventReader implements TraceReader {
  /** Of the current line. */
  protected timeNs = 0;
  private firstNs = NaN;
  private batch: Batch | undefined;
  /** The last line's further steps, and how many of them are done. */
  private readonly steps: (() => unknown)[] = [];
  private stepsDone = 0;

  constructor(
    protected readonly lines: Lines,
    protected readonly options: ReaderOptions,
  ) {}

  get origin(): Instant {
    return { seconds: 0, ns: this.firstNs };
  }

  read(batch: Batch): boolean {
    const { lines } = this;
    this.batch = batch;
    for (batch.length = 0; batch.length <= batch.capacity - MAX_REQUESTS_PER_LINE;) {
      if (this.stepsDone < this.steps.length) {
        this.steps[this.stepsDone++]();
        continue;
      }
      if (this.stepsDone > 0) this.steps.length = this.stepsDone = 0;
      if (!lines.hasLine()) break;
      const line = lines.text().trim();
      const cause = line === '' ? undefined : this.parse(line);
      if (cause !== undefined) this.options.onBadLine(lines, cause);
      lines.advance();
    }
    return batch.length > 0;
  }

  /** Calls `emit` for the line's requests. Returns what is wrong with the line, if anything. */
  protected abstract parse(line: string): string | undefined;

  /** For a line that makes any number of requests. Each step makes a few, before the next line is read. */
  protected later(step: () => unknown): void {
    this.steps.push(step);
  }

  /** A deletion past the limit on a request's size is cut down to it; anything else is refused. */
  protected emit(
    op: Op,
    fileName: string,
    offsetBytes: number,
    sizeBytes: number,
    caching: number = Caching.Usual,
  ): string | undefined {
    const batch = this.batch as Batch;
    if (sizeBytes > MAX_REQUEST_BYTES && op <= Op.Write) return 'the size is past the limit of 1 GiB';
    const row = batch.length++;
    if (Number.isNaN(this.firstNs)) this.firstNs = this.timeNs;
    if (sizeBytes > MAX_REQUEST_BYTES) this.tally('deletions cut down to the limit of 1 GiB');
    this.options.lineNumbers.set(row, this.lines.number);
    batch.op[row] = op;
    batch.caching[row] = caching;
    batch.timeNs[row] = this.timeNs - this.firstNs;
    batch.file[row] = this.options.volumes.named(fileName);
    batch.offsetBytes[row] = offsetBytes;
    batch.sizeBytes[row] = Math.min(sizeBytes, MAX_REQUEST_BYTES);
    batch.idLow[row] = offsetBytes | 0;
    batch.idHigh[row] = highBits(offsetBytes);
    return undefined;
  }

  protected emitFlush(fileName: string, isDataOnly = false): undefined {
    const batch = this.batch as Batch;
    batch.isDataOnly[batch.length] = +isDataOnly;
    this.emit(Op.Flush, fileName, 0, 0);
  }

  /** A request for an object, which has a key and no address. */
  protected emitObject(op: Op, key: string, sizeBytes: number, ttlSeconds = 0): undefined {
    const batch = this.batch as Batch;
    const row = batch.length;
    if (sizeBytes > MAX_REQUEST_BYTES) this.tally('objects cut down to the limit of 1 GiB', 'warning');
    this.emit(op, '', 0, Math.min(sizeBytes, MAX_REQUEST_BYTES));
    const bytes = Buffer.from(key);
    batch.idLow[row] = hashOf(bytes, 0, bytes.length, HASH_A);
    batch.idHigh[row] = hashOf(bytes, 0, bytes.length, HASH_B);
    batch.ttlSeconds[row] = Math.min(ttlSeconds, MAX_TTL_SECONDS);
  }

  /** Counts the current line among those that `what` describes, for the user to see. */
  protected tally(what: string, weight?: Weight): undefined {
    this.options.remarks.tally(what, this.lines.number, weight);
  }
}
