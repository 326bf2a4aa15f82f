import { mix32 } from '../engine/random';
import type { Request } from '../engine/request';

const SETS = 64;
const WAYS = 4;
const GRAIN_BYTES = 64;

/** A tag's lowest bit is free, for marking the end of a request that itself followed on. */
const tagOf = (grain: number, file: number): number => mix32(grain + Math.imul(file + 1, 0x9e3779b1)) & ~1;
const setOf = (tag: number): number => ((tag >>> 1) & (SETS - 1)) * WAYS;

/** Notices dozens of interleaved sequential streams. It takes three requests in a row, as two can meet by chance. */
export class StreamDetector {
  /** Tags of recent requests' ends, newest first within each set. */
  private readonly ends = new Int32Array(SETS * WAYS);

  continuesStream({ file, offsetBytes, sizeBytes }: Request): boolean {
    const { ends } = this;
    const start = tagOf((offsetBytes / GRAIN_BYTES) | 0, file);
    const end = tagOf(((offsetBytes + sizeBytes) / GRAIN_BYTES) | 0, file);
    const at = setOf(start);
    // Where a tag is the same, only its mark is left. The four ways are spelt out, since V8 unrolls no loop.
    let mark = ends[at] ^ start;
    if (mark >> 1 !== 0) mark = ends[at + 1] ^ start;
    if (mark >> 1 !== 0) mark = ends[at + 2] ^ start;
    if (mark >> 1 !== 0) mark = ends[at + 3] ^ start;
    const to = setOf(end);
    ends[to + 3] = ends[to + 2];
    ends[to + 2] = ends[to + 1];
    ends[to + 1] = ends[to];
    ends[to] = mark >> 1 !== 0 ? end : end | 1;
    return mark === 1;
  }
}
