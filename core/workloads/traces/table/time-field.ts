import type { Instant } from '../format';
import type { Lines } from '../lines';
import { type FieldScanner, LOW_SCALE, nsSince } from './field-scanner';
import type { RowLayout } from './row-layout';
import { compactDateSeconds, WrittenTimes } from './written-time';

/** Reads a table's times, however they are written, as nanoseconds since the first. */
export class TimeField {
  readonly origin: Instant = { seconds: 0, ns: 0 };
  /** The first time, as `nsSince` takes it. */
  readonly first = new Float64Array(3).fill(NaN);
  private readonly writtenTimes = new WrittenTimes();

  constructor(
    private readonly field: FieldScanner,
    private readonly lines: Lines,
    private readonly layout: RowLayout,
  ) {}

  /** What the scanner's field should be, for a message. */
  get form(): string {
    return this.layout.hasCompactDates
      ? 'a date as YYYYMMDDhhmmss'
      : 'a number, an ISO 8601 date or a time of day';
  }

  /** Puts the scanner's field into `timesNs[row]`, or returns false if it is no time. */
  read(timesNs: Float64Array, row: number): boolean {
    const { field, first } = this;
    const isNumber = field.readNumber(this.lines.bytes) || field.readUnusualNumber(this.text());
    const isDate = !isNumber || this.layout.hasCompactDates === true;
    if (isDate && !this.readDate(isNumber)) return false;
    const unitNs = isDate ? 1e9 : this.layout.timeUnitNs;
    const sign = field.isNegative ? -1 : 1;
    if (Number.isNaN(first[0])) {
      first.set([sign * field.high, sign * field.low, sign * field.fraction]);
      this.origin.seconds = first[0] * unitNs;
      this.origin.ns = (first[1] + first[2]) * unitNs;
    }
    timesNs[row] = nsSince(first, sign * field.high, sign * field.low, sign * field.fraction, unitNs);
    return true;
  }

  /** Leaves the date in the scanner as a number of seconds. */
  private readDate(isCompact: boolean): boolean {
    const { field } = this;
    const written = isCompact ? undefined : this.writtenTimes.read(this.text());
    const seconds = isCompact
      ? compactDateSeconds(field.high * LOW_SCALE + field.low)
      : (written?.seconds ?? NaN);
    field.high = Math.floor(seconds / LOW_SCALE);
    field.low = seconds - field.high * LOW_SCALE;
    if (written) field.fraction = written.ns / 1e9;
    field.isNegative = false;
    return !Number.isNaN(seconds);
  }

  private text(): string {
    return this.lines.text(this.field.start, this.field.end);
  }
}
