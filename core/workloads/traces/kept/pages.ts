// Batches as sections. A page is one batch in two: the columns that counting hits on numbered keys needs, and the rest.
// After the last page comes a page of no rows, whose second section is the trailer.
import { grown } from '../../../engine/arrays';
import type { Batch } from '../../../engine/batch';
import type { Account, TraceTraits } from '../content';
import type { KeyUnit } from './numbering';
import { Scratch } from './sections';

type Column = Uint8Array | Int32Array | Float64Array;

export interface Trailer {
  account: Account;
  /** Absent if the keys were not numbered to the end. */
  numbered?: { count: number; footprintBytes: number };
}

/** What the writer and the reader of some pages agree on. */
export interface PageLayout {
  traits: TraceTraits;
  unit: KeyUnit;
}

/** A page starts with these, as doubles. `Numbers` is -1 if it has none. */
export const enum Head {
  Rows,
  Numbers,
  FirstNewKey,
  NewKeys,
  LastTimeNs,
  Progress,
  Length,
}

const WORD_BYTES = 8;

function leanColumns(batch: Batch, { unit }: PageLayout): Column[] {
  return [batch.op, batch.sizeBytes, ...(unit === null ? [] : [batch.offsetBytes])];
}

function otherColumns(batch: Batch, { traits, unit }: PageLayout): Column[] {
  const { timeNs, file, idLow, idHigh, isDataOnly, caching, ttlSeconds, offsetBytes } = batch;
  const addresses = traits.hasAddresses && unit === null ? [offsetBytes] : [];
  return [timeNs, file, idLow, idHigh, isDataOnly, caching, ttlSeconds, ...addresses];
}

const bytesOf = ({ buffer, byteOffset, BYTES_PER_ELEMENT }: Column, length: number): Uint8Array =>
  new Uint8Array(buffer, byteOffset, length * BYTES_PER_ELEMENT);

const inWords = (bytes: number): number => Math.ceil(bytes / WORD_BYTES) * WORD_BYTES;

/** Each column is a word that says whether all its values are the same, and then one of them or all. */
class SectionWriter {
  private readonly scratch = new Scratch();
  private length = 0;

  add(column: Column, count: number): void {
    const all = bytesOf(column, count);
    const width = column.BYTES_PER_ELEMENT;
    const isConstant = count > 1 && Buffer.compare(all.subarray(width), all.subarray(0, -width)) === 0;
    const values = isConstant ? all.subarray(0, width) : all;
    const start = this.length;
    this.length += WORD_BYTES + inWords(values.length);
    const bytes = this.scratch.of(this.length);
    bytes[start] = +isConstant;
    bytes.set(values, start + WORD_BYTES);
  }

  /** The section so far, which is then begun afresh. */
  end(): Uint8Array {
    const section = this.scratch.of(this.length);
    this.length = 0;
    return section;
  }
}

class SectionReader {
  private at = 0;

  constructor(private readonly section: Uint8Array) {}

  fill(column: Column, count: number): void {
    const { section } = this;
    const isConstant = section[this.at] === 1;
    const into = bytesOf(column, isConstant ? 1 : count);
    this.at += WORD_BYTES;
    into.set(section.subarray(this.at, this.at + into.length));
    this.at += inWords(into.length);
    if (isConstant) column.fill(column[0], 1, count);
  }
}

export class PageWriter {
  /** To be filled in before `lean`. */
  readonly head = new Float64Array(Head.Length);
  private readonly writer = new SectionWriter();

  constructor(private readonly layout: PageLayout) {}

  /** `hashes` are by number, and those that the head calls new are written. */
  lean(batch: Batch, hashes: Int32Array | undefined): Uint8Array {
    const { head, writer } = this;
    head[Head.Rows] = batch.length;
    head[Head.LastTimeNs] = batch.length > 0 ? batch.timeNs[batch.length - 1] : 0;
    writer.add(head, Head.Length);
    for (const column of leanColumns(batch, this.layout)) writer.add(column, batch.length);
    if (hashes && head[Head.Numbers] >= 0) {
      writer.add(batch.numbers, head[Head.Numbers]);
      writer.add(hashes.subarray(head[Head.FirstNewKey]), head[Head.NewKeys]);
    }
    return writer.end();
  }

  others(batch: Batch): Uint8Array {
    for (const column of otherColumns(batch, this.layout)) this.writer.add(column, batch.length);
    return this.writer.end();
  }
}

export class PageReader {
  readonly head = new Float64Array(Head.Length);

  constructor(private readonly layout: PageLayout) {}

  /** The numbers are read only if there are `hashes` to note the new keys in. Of the times, only the last is set. */
  lean(section: Uint8Array, batch: Batch, hashes: Int32Array | undefined): void {
    const { head } = this;
    const reader = new SectionReader(section);
    reader.fill(head, Head.Length);
    const rows = (batch.length = head[Head.Rows] | 0);
    if (rows === 0) return;
    batch.timeNs[rows - 1] = head[Head.LastTimeNs];
    for (const column of leanColumns(batch, this.layout)) reader.fill(column, rows);
    const numbers = head[Head.Numbers];
    if (hashes === undefined || numbers < 0) return;
    if (batch.numbers.length < numbers) batch.numbers = grown(batch.numbers, numbers);
    reader.fill(batch.numbers, numbers);
    reader.fill(hashes.subarray(head[Head.FirstNewKey]), head[Head.NewKeys]);
  }

  others(section: Uint8Array, batch: Batch): void {
    const reader = new SectionReader(section);
    for (const column of otherColumns(batch, this.layout)) reader.fill(column, batch.length);
  }
}

export const trailerSection = (trailer: Trailer): Uint8Array => Buffer.from(JSON.stringify(trailer));
export const trailerIn = (section: Uint8Array): Trailer =>
  JSON.parse(Buffer.from(section).toString()) as Trailer;
