import { CAPACITY } from '../../engine/batch';
import { InputError } from '../../schema/input-error';
import { formatQuantity } from '../../schema/units';
import type { ByteStream } from './input/bytes';

export const MAX_LINE_BYTES = 64 * 1024;

export const enum Byte {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Semicolon = 59,
  Bar = 124,
}

/** A window on a text stream that always ends at a line's end, so that a parser needs no bounds checks. */
export class Lines {
  bytes = new Uint8Array(0);
  /** The start of the current line, and its number from 1. */
  position = 0;
  number = 1;
  /** The end of the window's last whole line. */
  end = 0;
  /** How many bytes of the text came before the window. */
  windowStart = 0;
  private filled = 0;

  constructor(
    private readonly stream: ByteStream,
    readonly path: string,
  ) {}

  /** Makes sure that a whole line starts at `position`; false at the end of the text. */
  hasLine(): boolean {
    return this.position < this.end || this.refill();
  }

  /** Where the line that holds `from` ends. */
  endOfLine(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at] !== Byte.LineFeed && bytes[at] !== Byte.Return) at++;
    return at;
  }

  /** Moves to the line after the one that holds `from`. */
  advance(from: number = this.position): void {
    let at = this.endOfLine(from);
    if (at - this.position > MAX_LINE_BYTES) throw this.tooLong();
    if (this.bytes[at] === Byte.Return && this.bytes[at + 1] === Byte.LineFeed) at++;
    this.position = at + 1;
    this.number++;
  }

  text(start: number = this.position, end: number = this.endOfLine(start)): string {
    return Buffer.from(this.bytes.buffer, start, end - start).toString();
  }

  error(message: string): InputError {
    return new InputError(message, { file: this.path, line: this.number });
  }

  private tooLong(): InputError {
    return this.error(`this line is longer than the limit of ${formatQuantity(MAX_LINE_BYTES, 'bytes')}`);
  }

  private refill(): boolean {
    this.bytes.copyWithin(0, this.end, this.filled);
    this.filled -= this.end;
    this.windowStart += this.end;
    this.position = this.end = 0;
    while (this.end === 0) {
      if (this.filled > MAX_LINE_BYTES + 1) throw this.tooLong();
      const chunk = this.stream.next();
      if (chunk === null && this.filled === 0) return false;
      this.append(chunk ?? Uint8Array.of(Byte.LineFeed));
      // A return at the very end may be half of a CRLF, so it waits for the next chunk.
      const { bytes } = this;
      let end = bytes[this.filled - 1] === Byte.Return ? this.filled - 1 : this.filled;
      while (end > 0 && bytes[end - 1] !== Byte.LineFeed && bytes[end - 1] !== Byte.Return) end--;
      this.end = end;
    }
    return true;
  }

  private append(chunk: Uint8Array): void {
    if (this.filled + chunk.length > this.bytes.length) {
      const larger = new Uint8Array(MAX_LINE_BYTES + 2 * chunk.length);
      larger.set(this.bytes.subarray(0, this.filled));
      this.bytes = larger;
    }
    this.bytes.set(chunk, this.filled);
    this.filled += chunk.length;
  }
}

/** The line, or the record, that each row of a batch came from. */
export class LineNumbers {
  private readonly byRow = new Float64Array(CAPACITY);
  /** Where rows follow one another from this number, `byRow` is not filled in. */
  private first = 0;

  at(row: number): number {
    return this.first > 0 ? this.first + row : this.byRow[row];
  }

  set(row: number, line: number): void {
    if (this.first > 0) for (let each = 0; each < CAPACITY; each++) this.byRow[each] = this.first + each;
    this.first = 0;
    this.byRow[row] = line;
  }

  follow(first: number): void {
    this.first = first;
  }
}
