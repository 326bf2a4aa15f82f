import { type Batch, type BatchSource, highBits } from '../../engine/batch';
import { KeyTable } from '../../engine/key-table';
import { Op } from '../../engine/request';
import { quote } from '../../schema/suggest';
import { MAX_REQUEST_BYTES } from '../sizes';
import { FieldScanner, LOW_SCALE } from './field-scanner';
import type { ReaderOptions } from './format';
import { Byte, type Lines } from './lines';
import type { OpWords } from './operations';

/** The numeric roles come last. */
export const enum Role {
  Unused,
  Op,
  Volume,
  TextId,
  Time,
  Size,
  Offset,
  NumberId,
}

/** What the fields of each line mean. */
export interface RowLayout {
  separator: number;
  /** Title and header lines. */
  skippedLines: number;
  /** Lines that are not requests, and not errors either. */
  ignored?: RegExp;
  /** By column, up to the last one used. Sizes in several columns add up. */
  roles: Role[];
  timeUnitNs: number;
  offsetUnitBytes: number;
  sizeUnitBytes: number;
  ops: OpWords;
}

const ISO_DATE = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(?:[.,](\d+))?\s*(Z|[+-]\d\d:?\d\d)?$/i;
const EXACT_DIGITS = 15;
const ANY_CASE = 0x20;
const HASH_A = 0x9e3779b1;
const HASH_B = 0x85ebca6b;

/** A `#` needs a space after it, since `#N/A` is a spreadsheet's error and `#tag` can be a key. */
const isBlankOrComment = (line: string): boolean => /^[\s,;|"]*(#+(\s|$)|$)/.test(line);

class BadField extends Error {}

/** Reads any trace that has one request to a line, in columns. */
export class DelimitedReader implements BatchSource {
  private readonly field: FieldScanner;
  private readonly roles: Uint8Array;
  private readonly hasSizes: boolean;
  private readonly hasIds: boolean;
  /** Each spelling of an operation is looked up as text once, and by its hash after that. */
  private readonly opSpellings = new KeyTable();
  private readonly opBySpelling: Op[] = [];
  private readonly isDataOnlyBySpelling: number[] = [];
  private readonly volumeNumbers = new KeyTable();
  /** A hash of the current row's volume columns, such as host and disk. */
  private volumeLow = 0;
  private volumeHigh = 0;
  private readonly hasVolumes: boolean;
  /** Times count from the first, which is subtracted in parts so that large clocks lose nothing. */
  private readonly firstTime = new Float64Array(3).fill(NaN);
  /** The same in one number, where that is exact; otherwise negative. */
  private firstWholeTime = -1;

  constructor(
    private readonly lines: Lines,
    private readonly layout: RowLayout,
    private readonly options: ReaderOptions,
  ) {
    const { roles } = layout;
    this.field = new FieldScanner(layout.separator);
    this.roles = Uint8Array.from(roles);
    this.hasVolumes = roles.includes(Role.Volume);
    this.hasSizes = roles.includes(Role.Size);
    this.hasIds = roles.includes(Role.NumberId) || roles.includes(Role.TextId);
    while (lines.number <= layout.skippedLines && lines.hasLine()) lines.advance();
  }

  get volumes(): number {
    return this.volumeNumbers.size;
  }

  read(batch: Batch): boolean {
    const { lines } = this;
    batch.length = 0;
    while (batch.length < batch.capacity && lines.hasLine()) {
      try {
        lines.advance(this.readRow(batch, batch.length));
        batch.length++;
      } catch (error) {
        if (!(error instanceof BadField)) throw error;
        const text = lines.text();
        if (!isBlankOrComment(text) && !this.layout.ignored?.test(text))
          this.options.onBadLine(lines, error.message);
        lines.advance();
      }
    }
    return batch.length > 0;
  }

  /** Fills in one request, and returns a position on its line. */
  private readRow(batch: Batch, row: number): number {
    const { field, roles } = this;
    const { bytes } = this.lines;
    const { separator, timeUnitNs, offsetUnitBytes, sizeUnitBytes } = this.layout;
    let at = this.lines.position;
    if (bytes[at] === Byte.Hash && isBlankOrComment(this.lines.text())) throw new BadField();
    let sizeBytes = this.hasSizes ? 0 : this.options.sizeBytes;
    batch.op[row] = Op.Read;
    this.volumeLow = this.volumeHigh = 0;
    for (let column = 0; column < roles.length; column++) {
      if (column > 0) {
        if (bytes[at] === Byte.LineFeed || bytes[at] === Byte.Return) {
          throw new BadField(`it has ${column} of the ${roles.length} fields needed`);
        }
        at++;
      }
      const role: Role = roles[column];
      if (role >= Role.Time) {
        // The common case, a short plain number, is read as it is scanned.
        const start = at;
        let value = 0;
        let byte = bytes[at];
        for (; (byte - Byte.Zero) >>> 0 <= 9; byte = bytes[++at]) value = value * 10 + (byte - Byte.Zero);
        const isPlain =
          at > start &&
          at - start <= EXACT_DIGITS &&
          (byte === separator || byte === Byte.LineFeed || byte === Byte.Return);
        if (isPlain && role === Role.Size && value * sizeUnitBytes <= MAX_REQUEST_BYTES) {
          sizeBytes += (value * sizeUnitBytes) | 0;
          continue;
        } else if (isPlain && role === Role.Time && this.firstWholeTime >= 0) {
          batch.timeNs[row] = (value - this.firstWholeTime) * timeUnitNs;
          continue;
        } else if (isPlain && role >= Role.Offset) {
          if (role === Role.Offset) batch.offsetBytes[row] = value * offsetUnitBytes;
          if (role === Role.Offset && this.hasIds) continue;
          batch.idLow[row] = value | 0;
          batch.idHigh[row] = highBits(value);
          continue;
        }
        at = start;
      }
      at = field.cut(bytes, at);
      if (role === Role.Time) this.readTime(batch, row);
      else if (role === Role.Op) this.readOp(batch, row);
      else if (role === Role.Size) sizeBytes += this.readSize();
      else if (role === Role.Offset) this.readOffset(batch, row);
      else if (role === Role.Volume) this.readVolume();
      else if (role !== Role.Unused) this.readId(batch, row, role === Role.TextId);
    }
    batch.sizeBytes[row] = sizeBytes;
    batch.file[row] = this.hasVolumes ? this.volumeNumbers.add(this.volumeLow, this.volumeHigh, 0) : 0;
    return at;
  }

  private readTime(batch: Batch, row: number): void {
    const { field, firstTime } = this;
    let unitNs = this.layout.timeUnitNs;
    if (!field.readNumber(this.lines.bytes) && !field.readUnusualNumber(this.fieldText())) {
      this.readDate();
      unitNs = 1e9;
    }
    const sign = field.isNegative ? -1 : 1;
    if (Number.isNaN(firstTime[0])) {
      firstTime.set([sign * field.high, sign * field.low, sign * field.fraction]);
      if (field.fraction === 0 && field.high < 1e6 && unitNs === this.layout.timeUnitNs)
        this.firstWholeTime = sign * (field.high * LOW_SCALE + field.low);
    }
    const whole = (sign * field.high - firstTime[0]) * LOW_SCALE + (sign * field.low - firstTime[1]);
    batch.timeNs[row] = Math.round((whole + (sign * field.fraction - firstTime[2])) * unitNs);
  }

  private readDate(): void {
    const [, day, clock, decimals = '0', zone = 'Z'] = ISO_DATE.exec(this.fieldText()) ?? [];
    const seconds = Date.parse(`${day}T${clock}${zone}`) / 1000;
    if (Number.isNaN(seconds)) throw this.bad('time', 'a number or an ISO 8601 date');
    Object.assign(this.field, {
      high: 0,
      low: seconds,
      fraction: Number(`0.${decimals}`),
      isNegative: false,
    });
  }

  private readOp(batch: Batch, row: number): void {
    const { field } = this;
    const hash = field.hash(this.lines.bytes, HASH_A);
    let spelling = this.opSpellings.find(hash, field.end - field.start, 0);
    if (spelling < 0) spelling = this.learnSpelling(hash);
    const op = (batch.op[row] = this.opBySpelling[spelling]);
    if (op === Op.Flush) batch.isDataOnly[row] = this.isDataOnlyBySpelling[spelling];
  }

  private learnSpelling(hash: number): number {
    const word = this.fieldText().toLowerCase();
    const op = this.layout.ops.get(word);
    if (op === undefined) throw this.bad('operation', 'known as a read or a write (see `columns.op`)');
    const spelling = this.opSpellings.add(hash, this.field.end - this.field.start, 0);
    this.opBySpelling[spelling] = op;
    this.isDataOnlyBySpelling[spelling] = +(word === 'fdatasync');
    return spelling;
  }

  private readSize(): number {
    const { field } = this;
    const unitBytes = this.layout.sizeUnitBytes;
    // Half a KiB is a size; half a byte is a mistake.
    const isFractional = unitBytes >= 1000 && field.readNumber(this.lines.bytes) && !field.isNegative;
    if (!isFractional) this.readWhole('size');
    const sizeBytes = Math.ceil((field.high * LOW_SCALE + field.low + field.fraction) * unitBytes);
    if (sizeBytes > MAX_REQUEST_BYTES) throw this.bad('size', 'within the limit of 1 GiB');
    return sizeBytes | 0;
  }

  private readOffset(batch: Batch, row: number): void {
    const { field } = this;
    this.readWhole('offset');
    batch.offsetBytes[row] = (field.high * LOW_SCALE + field.low) * this.layout.offsetUnitBytes;
    if (!this.hasIds) this.storeNumberAsId(batch, row);
  }

  private readId(batch: Batch, row: number, isText: boolean): void {
    const { field } = this;
    if (!isText) {
      this.readWhole('id', true);
      return this.storeNumberAsId(batch, row);
    }
    if (field.start === field.end) throw new BadField('the id is empty');
    batch.idLow[row] = field.hash(this.lines.bytes, HASH_A);
    batch.idHigh[row] = field.hash(this.lines.bytes, HASH_B);
  }

  private readVolume(): void {
    const { bytes } = this.lines;
    this.volumeLow = Math.imul(this.volumeLow, HASH_B) ^ this.field.hash(bytes, HASH_A, ANY_CASE);
    this.volumeHigh = Math.imul(this.volumeHigh, HASH_A) ^ this.field.hash(bytes, HASH_B, ANY_CASE);
  }

  private readWhole(what: string, mayBeNegative = false): void {
    const { field } = this;
    if (!field.readNumber(this.lines.bytes)) {
      const text = this.fieldText();
      if (/^[\d.,]+e\+?\d+$/i.test(text)) throw this.bad(what, 'exact: a spreadsheet has rounded it');
      if (!field.readUnusualNumber(text)) throw this.bad(what, 'a whole number');
    }
    // `4.096` may be 4096 with its thousands marked, so even `4.000` is not taken for 4.
    if (field.fraction !== 0 || field.decimals === 3)
      throw this.bad(what, 'a whole number without separators');
    if (field.isNegative && !mayBeNegative) throw this.bad(what, 'zero or more');
  }

  private storeNumberAsId(batch: Batch, row: number): void {
    const { high, low, isNegative } = this.field;
    // The low word is exact; the double's error is far too small to disturb the high word.
    const idLow = (Math.imul(high, LOW_SCALE) + low) | 0;
    const idHigh = highBits(high * LOW_SCALE + low - (idLow >>> 0) + 2 ** 31);
    batch.idLow[row] = idLow;
    batch.idHigh[row] = isNegative ? ~idHigh : idHigh;
  }

  private fieldText(): string {
    return this.lines.text(this.field.start, this.field.end);
  }

  private bad(what: string, wanted: string): BadField {
    const text = this.fieldText();
    return new BadField(text === '' ? `the ${what} is empty` : `the ${what} ${quote(text)} is not ${wanted}`);
  }
}
