// Times that are written as dates or as times of day.
import { quote } from '../../../schema/suggest';
import type { Instant } from '../format';
import type { Remarks } from '../remarks';

const DAY_SECONDS = 86_400;
/** The year comes first, since otherwise the day and the month cannot be told apart. */
const WRITTEN =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)[T\s_]\s*)?(?:([ap])\.?m\.?\s*)?(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?\s?m\.?)?\s*(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;

/** What a spreadsheet leaves of a time that had a fraction: minutes, seconds and tenths. */
const SHORTENED = /^\d\d:\d\d[.,]\d$/;

export const isWrittenTime = (text: string): boolean => WRITTEN.test(text) || SHORTENED.test(text);

export function doubtShortened([first = '']: string[], remarks: Remarks): void {
  if (SHORTENED.test(first))
    remarks.doubtTime(
      `a spreadsheet has cut its times to tenths of a second, as in ${quote(first)}, which makes bursts; use the original file`,
    );
}

function dateSeconds(year: number, month: number, day: number): number {
  const isValid = month >= 1 && month <= 12 && day >= 1 && day <= 31;
  return isValid ? Date.UTC(year, month - 1, day) / 1000 : NaN;
}

const clockSeconds = (hours: number, minutes: number, seconds: number): number =>
  hours <= 24 && minutes < 60 && seconds <= 60 ? 3600 * hours + 60 * minutes + seconds : NaN;

/** Of the number YYYYMMDDhhmmss; NaN if it is no such date. */
export function compactDateSeconds(value: number): number {
  const year = Math.floor(value / 1e10);
  if (!(year >= 1990 && year < 2100)) return NaN;
  const date = dateSeconds(year, Math.floor(value / 1e8) % 100, Math.floor(value / 1e6) % 100);
  return date + clockSeconds(Math.floor(value / 1e4) % 100, Math.floor(value / 100) % 100, value % 100);
}

/** Reads the times of one file in order, so that times of day can carry on past midnight. */
export class WrittenTimes {
  private latestSeconds = NaN;

  read(text: string): Instant | undefined {
    const isShortened = SHORTENED.test(text);
    const match = WRITTEN.exec(isShortened ? `0:${text}` : text);
    const periodSeconds = isShortened ? 3600 : DAY_SECONDS;
    if (match === null) return undefined;
    const [, year, month, day, halfBefore, hour, minute, second = '0', decimals = '0', halfAfter, sign] =
      match;
    const half = (halfBefore ?? halfAfter)?.toLowerCase();
    const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
    const zoneSeconds = sign
      ? Number(`${sign}1`) * clockSeconds(Number(match[11]), Number(match[12] ?? 0), 0)
      : 0;
    let seconds = clockSeconds(hours, Number(minute), Number(second)) - zoneSeconds;
    if (year !== undefined) seconds += dateSeconds(Number(year), Number(month), Number(day));
    // Of all the days, or hours, that it could be in, the one that puts it nearest the time before.
    else seconds += periodSeconds * (Math.round((this.latestSeconds - seconds) / periodSeconds) || 0);
    if (Number.isNaN(seconds)) return undefined;
    this.latestSeconds = seconds;
    return { seconds, ns: Math.round(Number(`0.${decimals}`) * 1e9) };
  }
}
