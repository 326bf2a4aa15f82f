import { type Batch, MAX_TTL_SECONDS } from '../../../engine/batch';
import { KeyTable } from '../../../engine/key-table';
import { Op } from '../../../engine/request';
import { quote } from '../../../schema/suggest';
import { formatNumber } from '../../../schema/units';
import { MAX_REQUEST_BYTES } from '../../sizes';
import {
  FieldScanner,
  HASH_A,
  HASH_B,
  highWordOf,
  isLineEnd,
  LOW_SCALE,
  lowWordOf,
  splitFields,
} from './field-scanner';
import type { Instant, ReaderOptions, TraceReader } from '../format';
import { Byte, type Lines } from '../lines';
import { type Operation, operationOf } from './operations';
import { PlainRows } from './plain-rows';
import { RowExpander } from './row-expander';
import { MAX_KEY_BYTES, Role, type RowLayout } from './row-layout';
import { canScan } from './row-scanner';
import { gistOf } from './rows';
import { TimeField } from './time-field';

const ANY_CASE = 0x20;
const MAX_COUNT = 1_000_000;

/** A `#` needs a space after it, since `#N/A` is a spreadsheet's error and `#tag` can be a key. */
const isBlankOrComment = (line: string): boolean => /^[\s,;|"]*(#+(\s|$)|$)/.test(line);

class BadField extends Error {}

/** Reads any trace that has one request to a line, in columns. It leaves the rows that are plainly written to `PlainRows`. */
export class DelimitedReader implements TraceReader {
  readonly origin: Instant;
  private readonly field: FieldScanner;
  private readonly roles: Uint8Array;
  private readonly separator: number;
  /** What a row's sizes are added to. */
  private readonly unlistedBytes: number;
  private readonly hasIds: boolean;
  /** Each spelling of an operation is looked up as text once, and by its hash after that. */
  private readonly opSpellings = new KeyTable();
  private readonly operations: Operation[] = [];
  /** A hash of the current row's volume columns, such as host and disk. */
  private volumeLow = 0;
  private volumeHigh = 0;
  /** The number of the one volume, if the rows name none; otherwise -1. */
  private readonly soleVolume: number;
  private readonly firstIdColumn: number;
  private readonly firstVolumeColumn: number;
  private readonly opComesFirst: boolean;
  /** Whether every line must be looked at as text first, since one that is no request could pass for one. */
  private readonly mustScreen: boolean;
  /** How many more fields than usual the current line has. */
  private surplus = 0;
  /** What the current row asks for, whether that is other than one plain request, and how many times. */
  private operation: Operation = {
    op: Op.Read,
    flushesBefore: false,
    flushesAfter: false,
    isDataOnly: false,
  };
  private isCompound = false;
  private count = 1;
  private expander: RowExpander | undefined;
  private readonly time: TimeField;
  /** Made after the first request, whose time the others count from. */
  private plain: PlainRows | undefined;

  constructor(
    private readonly lines: Lines,
    private readonly layout: RowLayout,
    private readonly options: ReaderOptions,
  ) {
    const { roles } = layout;
    this.field = new FieldScanner(layout.separator);
    this.time = new TimeField(this.field, lines, layout);
    this.origin = this.time.origin;
    this.roles = Uint8Array.from(roles);
    this.soleVolume = roles.includes(Role.Volume) ? -1 : options.volumes.named('');
    this.opComesFirst = !roles.slice(0, roles.indexOf(Role.Op)).some((role) => role >= Role.Size);
    this.firstVolumeColumn = roles.indexOf(Role.Volume);
    this.firstIdColumn = roles.indexOf(Role.TextId);
    const takesAnyText = roles.every(
      (role) => role === Role.Unused || role === Role.Volume || role === Role.TextId,
    );
    this.mustScreen = layout.leftOut !== undefined || (takesAnyText && layout.titles.length > 0);
    this.separator = layout.separator;
    this.unlistedBytes = roles.includes(Role.Size) ? 0 : options.sizeBytes;
    this.hasIds = roles.includes(Role.NumberId) || roles.includes(Role.TextId);
    while (lines.number <= layout.skippedLines && lines.hasLine()) lines.advance();
  }

  read(batch: Batch): boolean {
    const { lines } = this;
    const { lineNumbers } = this.options;
    batch.length = 0;
    lineNumbers.follow(lines.number);
    this.expander?.fill(batch);
    // While each line makes one row, their numbers need not be kept.
    let isInStep = batch.length === 0;
    while (batch.length < batch.capacity && lines.hasLine()) {
      const [row, line] = [batch.length, lines.number];
      const count = this.plain?.fill(batch) ?? 0;
      for (let i = 0; !isInStep && i < Math.max(1, count); i++) lineNumbers.set(row + i, line + i);
      if (count > 0) continue;
      const isOneRequest = this.readLine(batch);
      isInStep &&= isOneRequest;
      this.plain?.pass(batch, isOneRequest ? row : undefined);
      if (isOneRequest) this.plain ??= this.plainRows();
    }
    return batch.length > 0;
  }

  /** Reads the current line however it is written. True if it made one request as it stands. */
  private readLine(batch: Batch): boolean {
    const { lines } = this;
    try {
      const at = this.mustScreen && this.isNoRequest(lines.text()) ? -1 : this.readRow(batch, batch.length);
      lines.advance(at < 0 ? lines.position : at);
      if (at >= 0 && this.count === 1 && !this.isCompound) {
        batch.length++;
        return true;
      }
      if (at >= 0) this.expand(batch, lines.number - 1);
    } catch (error) {
      if (!(error instanceof BadField)) throw error;
      this.recover(batch, error.message);
    }
    return false;
  }

  private plainRows(): PlainRows | undefined {
    const { layout, unlistedBytes } = this;
    if (this.mustScreen || layout.hasCompactDates || !canScan(layout)) return undefined;
    const { separator, roles, endsWithLastRole, timeUnitNs, offsetUnitBytes, sizeUnitBytes } = layout;
    const firstTime = [...this.time.first];
    const plan = {
      separator,
      roles,
      endsWithLastRole,
      timeUnitNs,
      offsetUnitBytes,
      sizeUnitBytes,
      unlistedBytes,
      firstTime,
    };
    return new PlainRows(this.lines, plan, this.options.pieces);
  }

  private isNoRequest(text: string): boolean {
    const { titles, header, ignored, leftOut } = this.layout;
    if (isBlankOrComment(text)) return true;
    const gist = gistOf(text);
    const isHeader = titles.includes(gist) || header?.test(gist);
    const what = isHeader ? 'repeated header lines passed over' : (leftOut ?? ignored)?.(text);
    if (what) this.options.remarks.tally(what, this.lines.number);
    return what !== undefined;
  }

  /** Deals with a line that could not be read as it stands. */
  private recover(batch: Batch, cause: string): void {
    const { lines, layout } = this;
    const text = lines.text();
    if (this.isNoRequest(text)) return lines.advance();
    this.surplus = layout.elastic ? splitFields(text, layout.separator).length - layout.elastic.width : 0;
    try {
      if (this.surplus <= 0) throw new BadField();
      this.readRow(batch, batch.length);
      this.options.lineNumbers.set(batch.length++, lines.number);
    } catch (error) {
      if (!(error instanceof BadField)) throw error;
      this.options.onBadLine(lines, cause);
    }
    this.surplus = 0;
    lines.advance();
  }

  private expand(batch: Batch, line: number): void {
    const { operation, count } = this;
    const { remarks, lineNumbers } = this.options;
    if (count === 0) remarks.tally('rows with a count of 0 left out', line);
    if (operation.op === undefined && !operation.flushesBefore)
      remarks.tally('commands left out that move no data', line);
    (this.expander ??= new RowExpander(lineNumbers)).start(batch, operation, count, line);
  }

  /** Fills in one request, and returns a position on its line; -1 if that is empty or a comment. */
  private readRow(batch: Batch, row: number): number {
    const { roles, separator } = this;
    const { bytes } = this.lines;
    let at = this.lines.position | 0;
    let byte = bytes[at];
    if (byte <= Byte.Hash && (isLineEnd(byte) || (byte === Byte.Hash && isBlankOrComment(this.lines.text()))))
      return -1;
    batch.sizeBytes[row] = this.unlistedBytes;
    batch.op[row] = Op.Read;
    for (let column = 0; ; at++) {
      at = this.readField(batch, row, column, at);
      byte = bytes[at];
      if (++column === roles.length) break;
      if (isLineEnd(byte)) throw new BadField(`it has ${column} of the ${roles.length} fields needed`);
    }
    batch.file[row] = this.soleVolume >= 0 ? this.soleVolume : this.volumeNumber();
    if (byte === separator && this.layout.endsWithLastRole) this.checkRest(at);
    return at;
  }

  /** Reads the field at `start` however it is written, and returns where it ends. */
  private readField(batch: Batch, row: number, column: number, start: number): number {
    const role: Role = this.roles[column];
    let at = this.field.cut(this.lines.bytes, start);
    if (this.surplus > 0 && column === this.layout.elastic?.column) at = this.takeInSurplus(at);
    if (role === Role.Time) this.readTime(batch, row);
    else if (role === Role.Op) this.readOp(batch, row);
    else if (role === Role.Size) batch.sizeBytes[row] += this.readSize();
    else if (role === Role.Offset) this.readOffset(batch, row);
    else if (role === Role.Volume) this.readVolume(column === this.firstVolumeColumn);
    else if (role === Role.TextId) this.readTextId(batch, row, column === this.firstIdColumn);
    else if (role === Role.NumberId) this.readNumberId(batch, row);
    else if (role === Role.KeySize) batch.sizeBytes[row] += this.readUpTo('size of the key', MAX_KEY_BYTES);
    else if (role === Role.Count) this.count = this.readUpTo('count', MAX_COUNT);
    else if (role === Role.Ttl) this.readTtl(batch, row);
    return at;
  }

  /** Stretches the current field over the separators within it. */
  private takeInSurplus(from: number): number {
    const { start } = this.field;
    let at = from;
    for (let i = 0; i < this.surplus; i++) at = this.field.cut(this.lines.bytes, at + 1);
    this.field.start = start;
    return at;
  }

  private checkRest(from: number): void {
    const { lines, layout } = this;
    let at = from;
    while (lines.bytes[at] === layout.separator) at++;
    if (lines.endOfLine(at) === at || isBlankOrComment(lines.text(at))) return;
    if (layout.elastic && this.surplus === 0) throw new BadField('it has too many fields');
    this.options.remarks.tally(
      'lines with more fields than the rest, which may have shifted their columns',
      lines.number,
      'warning',
    );
  }

  private volumeNumber(): number {
    const { volumes } = this.options;
    const known = volumes.find(this.volumeLow, this.volumeHigh);
    if (known >= 0) return known;
    const { roles, separator, elastic } = this.layout;
    const fields = splitFields(this.lines.text(), separator);
    if (elastic) fields.splice(elastic.column, this.surplus);
    const name = fields.filter((_, column) => roles[column] === Role.Volume).join('_');
    return volumes.add(this.volumeLow, this.volumeHigh, name);
  }

  private readTime(batch: Batch, row: number): void {
    if (!this.time.read(batch.timeNs, row)) throw this.bad('time', this.time.form);
  }

  private readOp(batch: Batch, row: number): void {
    const { field } = this;
    const hash = field.hash(this.lines.bytes, HASH_A);
    let spelling = this.opSpellings.find(hash, field.end - field.start, 0);
    if (spelling < 0) spelling = this.learnSpelling(hash);
    const {
      op = Op.Flush,
      isDataOnly,
      flushesBefore,
      flushesAfter,
    } = (this.operation = this.operations[spelling]);
    batch.op[row] = op;
    if (op === Op.Flush) batch.isDataOnly[row] = +isDataOnly;
    this.isCompound = flushesBefore || flushesAfter || this.operation.op === undefined;
  }

  private learnSpelling(hash: number): number {
    const operation = operationOf(this.fieldText().toLowerCase(), this.layout.ops);
    if (operation === undefined)
      throw this.bad('operation', 'known as a read or a write (say which with `columns.op`)');
    this.operations.push(operation);
    return this.opSpellings.add(hash, this.field.end - this.field.start, 0);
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

  private readNumberId(batch: Batch, row: number): void {
    this.readWhole('id', true);
    this.storeNumberAsId(batch, row);
  }

  /** An id in several columns is hashed from them all. */
  private readTextId(batch: Batch, row: number, isFirstPart: boolean): void {
    const { field } = this;
    const { bytes } = this.lines;
    if (field.start === field.end) throw new BadField('the id is empty');
    batch.idLow[row] = (isFirstPart ? 0 : Math.imul(batch.idLow[row], HASH_B)) ^ field.hash(bytes, HASH_A);
    batch.idHigh[row] = (isFirstPart ? 0 : Math.imul(batch.idHigh[row], HASH_A)) ^ field.hash(bytes, HASH_B);
  }

  private readUpTo(what: string, most: number): number {
    this.readWhole(what);
    if (this.field.high > 0 || this.field.low > most)
      throw this.bad(what, `within the limit of ${formatNumber(most)}`);
    return this.field.low | 0;
  }

  /** Traces mark the lack of a TTL with 0, a negative number, a dash or nothing. */
  private readTtl(batch: Batch, row: number): void {
    const { field } = this;
    const isNumber = field.readNumber(this.lines.bytes);
    if (!isNumber && !/^-?$/.test(this.fieldText())) throw this.bad('TTL', 'a number of seconds');
    const seconds = isNumber && !field.isNegative ? field.high * LOW_SCALE + field.low + field.fraction : 0;
    batch.ttlSeconds[row] = Math.min(Math.ceil(seconds), MAX_TTL_SECONDS);
  }

  private readVolume(isFirstPart: boolean): void {
    const { bytes } = this.lines;
    if (isFirstPart) this.volumeLow = this.volumeHigh = 0;
    this.volumeLow = Math.imul(this.volumeLow, HASH_B) ^ this.field.hash(bytes, HASH_A, ANY_CASE);
    this.volumeHigh = Math.imul(this.volumeHigh, HASH_A) ^ this.field.hash(bytes, HASH_B, ANY_CASE);
  }

  private readWhole(what: string, mayBeNegative = false): void {
    const { field } = this;
    if (!field.readNumber(this.lines.bytes)) {
      const text = this.fieldText();
      // A flush has no range.
      if (
        text === '' &&
        (this.operation.op === Op.Flush || this.operation.flushesBefore) &&
        this.opComesFirst
      )
        return;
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
    batch.idLow[row] = lowWordOf(high, low);
    batch.idHigh[row] = isNegative ? ~highWordOf(high, low) : highWordOf(high, low);
  }

  private fieldText(): string {
    return this.lines.text(this.field.start, this.field.end);
  }

  private bad(what: string, wanted: string): BadField {
    const text = this.fieldText();
    return new BadField(text === '' ? `the ${what} is empty` : `the ${what} ${quote(text)} is not ${wanted}`);
  }
}
