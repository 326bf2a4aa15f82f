import { grown } from '../../engine/arrays';
import { Batch, type BatchSource } from '../../engine/batch';
import { hashKey, KeyTable } from '../../engine/key-table';
import { ObjectFootprint } from '../footprint';
import type { Trace, TraceSummary } from './trace';

/** Past these a trace is streamed instead. Each key costs every running cache 16 bytes, and each request up to 9. */
const MAX_PACKED_KEYS = 4_000_000;
const MAX_PACKED_REQUESTS = 200_000_000;
const PAGE_REQUESTS = 2 ** 20;

/** A column whose values are all the same is kept as that value. */
interface Page {
  length: number;
  keys: Int32Array;
  sizes: Int32Array | number;
  ops: Uint8Array | number;
}

/** A trace's objects, numbered from 1, in memory that worker threads share. It has no times and no addresses. */
export interface PackedTrace {
  pages: Page[];
  /** By number: the hash of the original key, so that sketches count as they would have. */
  hashes: Int32Array;
  footprintBytes: number;
  summary: TraceSummary;
  warnings: string[];
}

function shared<T extends Int32Array | Uint8Array>(values: T): T {
  const copy = new (values.constructor as new (buffer: SharedArrayBuffer) => T)(
    new SharedArrayBuffer(values.byteLength),
  );
  copy.set(values);
  return copy;
}

function column<T extends Int32Array | Uint8Array>(values: T): T | number {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return shared(values);
  return values[0];
}

/** Reads a whole trace; undefined if it is too large to keep. */
export function pack(trace: Trace): PackedTrace | undefined {
  const [table, batch] = [new KeyTable(), new Batch()];
  const [keys, sizes, ops] = [
    new Int32Array(PAGE_REQUESTS),
    new Int32Array(PAGE_REQUESTS),
    new Uint8Array(PAGE_REQUESTS),
  ];
  const pages: Page[] = [];
  let hashes = new Int32Array(1024);
  const footprint = new ObjectFootprint();
  let length = 0;
  let hasWrites = false;
  const endPage = (): void => {
    pages.push({
      length,
      keys: shared(keys.subarray(0, length)),
      sizes: column(sizes.subarray(0, length)),
      ops: column(ops.subarray(0, length)),
    });
    length = 0;
  };
  trace.needsAddresses = trace.followsTimes = false;
  while (trace.read(batch)) {
    if (length + batch.length > PAGE_REQUESTS) endPage();
    if (table.size > MAX_PACKED_KEYS || pages.length * PAGE_REQUESTS > MAX_PACKED_REQUESTS) return undefined;
    if (table.size + batch.length >= hashes.length) hashes = grown(hashes, table.size + batch.length);
    const { idLow, idHigh, file, sizeBytes, op } = batch;
    hasWrites ||= !batch.isAllReads;
    for (let row = 0; row < batch.length; row++) {
      const known = table.size;
      const key = (keys[length + row] = table.add(idLow[row], idHigh[row], file[row]) + 1);
      if (key > known) hashes[key] = hashKey(idLow[row], idHigh[row], file[row]);
      if (key > known || hasWrites) footprint.add(key, op[row], sizeBytes[row]);
    }
    sizes.set(sizeBytes.subarray(0, batch.length), length);
    ops.set(op.subarray(0, batch.length), length);
    length += batch.length;
  }
  endPage();
  return {
    pages,
    hashes: shared(hashes.subarray(0, table.size + 1)),
    footprintBytes: footprint.totalBytes,
    summary: trace.summary(),
    warnings: trace.warnings(),
  };
}

/** Reads a packed trace again, with each object's number as its id. */
export class Unpacker implements BatchSource {
  private page = 0;
  private row = 0;

  constructor(private readonly pages: Page[]) {}

  get progress(): number {
    return this.page / this.pages.length;
  }

  read(batch: Batch): boolean {
    batch.length = 0;
    if (this.page === this.pages.length) return false;
    const { length, keys, sizes, ops } = this.pages[this.page];
    const [start, end] = [this.row, Math.min(length, this.row + batch.capacity)];
    batch.length = end - start;
    batch.idLow.set(keys.subarray(start, end));
    if (typeof sizes === 'number') batch.sizeBytes.fill(sizes);
    else batch.sizeBytes.set(sizes.subarray(start, end));
    if (typeof ops === 'number') batch.op.fill(ops);
    else batch.op.set(ops.subarray(start, end));
    this.row = end === length ? 0 : end;
    if (end === length) this.page++;
    return true;
  }
}
