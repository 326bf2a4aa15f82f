import { Batch, type BatchSource, type UntimedLayer } from '../engine/batch';
import { FLOAT_ZERO } from '../engine/floats';
import type { Span } from '../engine/measurement';
import { Op } from '../engine/request';

/** Several stacks each take this many batches at a time, so that each works in a warm processor cache. */
const BATCHES_PER_TURN = 128;

/** The first four are in the order of `Op`. */
const enum Count {
  Reads,
  Writes,
  Flushes,
  Deletes,
  Bytes,
  Stride,
}

/** Feeds a source to some stacks, one stretch of the run at a time. */
export class Feeder {
  /** By tenant, for the latest stretch. */
  readonly counts: Float64Array;
  requests = 0;
  private readonly batches: Batch[];
  /** The batch being worked through, and its next row. */
  private current = 0;
  private next = 0;
  /** Where the last stretch ended, by the arrival times. */
  private clockNs = FLOAT_ZERO;

  constructor(
    private readonly source: BatchSource,
    private readonly tops: UntimedLayer[],
    tenants: number,
  ) {
    this.counts = new Float64Array(tenants * Count.Stride);
    this.batches = Array.from({ length: tops.length > 1 ? BATCHES_PER_TURN : 1 }, () => new Batch());
  }

  /** Feeds so many requests, or those that arrive within a time, or else all. False if the source ran out. */
  feed(limit: Span | undefined, onProgress: (requests: number) => void): boolean {
    this.counts.fill(0);
    this.requests = 0;
    return this.feedMore(limit, onProgress);
  }

  /** The same, as more of the latest stretch. */
  feedMore(limit: Span | undefined, onProgress: (requests: number) => void): boolean {
    const maxRequests = limit && 'requests' in limit ? this.requests + limit.requests : Infinity;
    const endNs = limit && 'ns' in limit ? this.clockNs + limit.ns : Infinity;
    const stretches: { batch: Batch; start: number; end: number }[] = [];
    const deliver = (): void => {
      for (const top of this.tops)
        for (const { batch, start, end } of stretches) top.access(batch, start, end);
      stretches.length = 0;
      onProgress(this.requests);
    };
    for (;;) {
      if (this.next === this.batches[this.current].length) {
        if (stretches.length === this.batches.length) deliver();
        this.current = (this.current + 1) % this.batches.length;
        this.next = 0;
        if (!this.source.read(this.batches[this.current])) {
          deliver();
          return false;
        }
      }
      const batch = this.batches[this.current];
      const end = this.tally(batch, maxRequests, endNs);
      stretches.push({ batch, start: this.next, end });
      this.next = end;
      if (end < batch.length || this.requests === maxRequests) {
        this.clockNs = endNs < Infinity ? endNs : end > 0 ? batch.timeNs[end - 1] : 0;
        deliver();
        return true;
      }
    }
  }

  /** Counts the batch's rows that are within the limits, and returns where they end. */
  private tally(batch: Batch, maxRequests: number, endNs: number): number {
    const { op, tenant, sizeBytes, timeNs, length } = batch;
    const { counts } = this;
    let row = this.next;
    if (endNs === Infinity && counts.length === Count.Stride && batch.isAllReads) {
      const end = Math.min(length, row + (maxRequests - this.requests)) | 0;
      counts[Count.Reads] += end - row;
      counts[Count.Bytes] += batch.bytesBetween(row, end);
      this.requests += end - row;
      return end;
    }
    for (; row < length && this.requests < maxRequests && timeNs[row] < endNs; row++) {
      counts[tenant[row] * Count.Stride + op[row]]++;
      if (op[row] > Op.Write) continue;
      counts[tenant[row] * Count.Stride + Count.Bytes] += sizeBytes[row];
      this.requests++;
    }
    return row;
  }
}

export function countsOf(
  counts: Float64Array,
  tenant?: number,
): Record<'reads' | 'writes' | 'flushes' | 'bytes', number> {
  const of = (kind: Count): number =>
    tenant === undefined
      ? counts.reduce((sum, count, i) => (i % Count.Stride === kind ? sum + count : sum), 0)
      : counts[tenant * Count.Stride + kind];
  return {
    reads: of(Count.Reads),
    writes: of(Count.Writes),
    flushes: of(Count.Flushes),
    bytes: of(Count.Bytes),
  };
}
