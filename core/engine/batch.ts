import { Op, type Request } from './request';

export const CAPACITY = 4096;
/** About 34 years, which keeps a time of expiry within 32 bits. */
export const MAX_TTL_SECONDS = 2 ** 30 - 1;

/** Requests in columns: how traces are read, and how `mode: hits` moves them through a stack. */
export class Batch {
  readonly capacity = CAPACITY;
  length = 0;
  readonly op = new Uint8Array(CAPACITY);
  private readonly opWords = new Int32Array(this.op.buffer);
  /** Since the first request. */
  readonly timeNs = new Float64Array(CAPACITY);
  readonly tenant = new Uint16Array(CAPACITY);
  readonly file = new Int32Array(CAPACITY);
  readonly offsetBytes = new Float64Array(CAPACITY);
  readonly sizeBytes = new Int32Array(CAPACITY);
  readonly idLow = new Int32Array(CAPACITY);
  readonly idHigh = new Int32Array(CAPACITY);
  /** 1 for an fdatasync. It means nothing in a row that is no flush. */
  readonly isDataOnly = new Uint8Array(CAPACITY);
  /** `Caching` bits. Only a source that ever sets any fills them in. */
  readonly caching = new Uint8Array(CAPACITY);
  /** As in a `Request`. */
  readonly ttlSeconds = new Int32Array(CAPACITY);
  readonly traceSeconds = new Int32Array(CAPACITY);
  /** From a trace whose keys are numbered: the number of each row's object, or of each block of each row in turn. */
  numbers = new Int32Array(0);

  /** A quick test, four rows at a time, for the commonest case. Stale rows past the end can make it say no. */
  get isAllReads(): boolean {
    const { opWords } = this;
    let bits = 0;
    for (let word = (this.length + 3) >> 2; word-- > 0;) bits |= opWords[word];
    return bits === 0;
  }

  /** The sizes of the rows from `start` up to `end`, added up. */
  bytesBetween(start: number, end: number): number {
    const { sizeBytes } = this;
    let sum = 0;
    let row = start;
    // Four at a time, since each addition to the sum waits for the one before.
    for (; row + 4 <= end; row += 4)
      sum += sizeBytes[row] + sizeBytes[row + 1] + (sizeBytes[row + 2] + sizeBytes[row + 3]);
    for (; row < end; row++) sum += sizeBytes[row];
    return sum;
  }

  opAt(index: number): Op {
    return this.op[index];
  }

  append(request: Request): void {
    const index = this.length++;
    this.op[index] = request.op;
    this.timeNs[index] = request.issuedNs;
    this.tenant[index] = request.tenant;
    this.file[index] = request.file;
    this.offsetBytes[index] = request.offsetBytes;
    this.sizeBytes[index] = request.sizeBytes;
    this.idLow[index] = request.idLow;
    this.idHigh[index] = request.idHigh;
    this.caching[index] = request.caching;
    this.ttlSeconds[index] = request.ttlSeconds;
    this.traceSeconds[index] = request.traceSeconds;
  }

  /** Copies what a trace's reader fills in. */
  copyRow(index: number, from: Batch, row: number): void {
    this.op[index] = from.op[row];
    this.timeNs[index] = from.timeNs[row];
    this.file[index] = from.file[row];
    this.offsetBytes[index] = from.offsetBytes[row];
    this.sizeBytes[index] = from.sizeBytes[row];
    this.idLow[index] = from.idLow[row];
    this.idHigh[index] = from.idHigh[row];
    this.isDataOnly[index] = from.isDataOnly[row];
    this.caching[index] = from.caching[row];
    this.ttlSeconds[index] = from.ttlSeconds[row];
  }

  copyTo(request: Request, index: number): void {
    request.op = this.op[index];
    request.issuedNs = this.timeNs[index];
    request.file = this.file[index];
    request.offsetBytes = this.offsetBytes[index];
    request.sizeBytes = this.sizeBytes[index];
    request.idLow = this.idLow[index];
    request.idHigh = this.idHigh[index];
    request.caching = this.caching[index];
    request.ttlSeconds = this.ttlSeconds[index];
    request.traceSeconds = this.traceSeconds[index];
    request.isDataOnly = request.op === Op.Flush && this.isDataOnly[index] === 1;
  }
}

export interface BatchSource {
  /** Replaces the batch's contents with the next requests, or returns false when there are none. */
  read(batch: Batch): boolean;
}

/** A layer with its timing left out. */
export interface UntimedLayer {
  /** Handles the requests from `start` up to `end`, and passes on whatever reaches the next level. */
  access(batch: Batch, start: number, end: number): void;
}

/** The upper 32 bits of a whole number; `value | 0` is the lower. */
export function highBits(value: number): number {
  return (value / 2 ** 32) | 0;
}
