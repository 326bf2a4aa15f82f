// What a table's times are worth, where neither the user nor the header says.
import { sum } from '../../../engine/statistics';
import { toNs } from '../../../schema/fields';
import { quote } from '../../../schema/suggest';
import { formatQuantity } from '../../../schema/units';
import type { Sample } from '../format';
import { most, numberOf } from './rows';
import { compactDateSeconds, doubtShortened, isWrittenTime } from './written-time';

/** Coarsest first, in seconds. */
const UNITS = [1, 1e-3, 1e-6, 1e-9];
/** 1995 and 2045, in Unix time. */
const [EARLIEST, LATEST] = [7.9e8, 2.37e9];

/** Clocks that tell the date: their unit, and how many seconds before 1970 they start. */
const EPOCHS = [
  ...[...UNITS, 1e-7].map((unit) => ({ name: 'Unix time', unit, leadSeconds: 0 })),
  { name: 'Windows file time', unit: 1e-7, leadSeconds: 11_644_473_600 },
  { name: '.NET ticks', unit: 1e-7, leadSeconds: 62_135_596_800 },
];

/** Storage that is worth tracing sees a request at least this often, and nearly always once a second. */
const MAX_GAP_SECONDS = 100;
/** And none sees them this often. */
const MIN_GAP_SECONDS = 1e-7;
const MIN_TIMES_TO_JUDGE = 20;

export interface TimeScale {
  timeUnitNs: number;
  hasCompactDates?: boolean;
  /** For the layout, as in "time in µs". */
  words: string;
}

/** "in µs", or "in units of 100 ns". */
export function inUnit(worth: number, kind: 'time' | 'bytes'): string {
  const text = formatQuantity(worth, kind);
  return text.startsWith('1 ') ? `in ${text.slice(2)}` : `in units of ${text}`;
}

const scaleOf = (unit: number): TimeScale => ({ timeUnitNs: toNs(unit), words: inUnit(unit, 'time') });

/** The mean of the gaps, without the longest few, which may be pauses or strays. */
function usualGap(times: number[]): number {
  const gaps = times.slice(1).map((time, i) => Math.max(0, time - times[i]));
  const kept = gaps.sort((a, b) => a - b).slice(0, Math.ceil(0.98 * gaps.length));
  return sum(kept) / Math.max(1, kept.length);
}

function epochOf(times: number[]): (typeof EPOCHS)[number] | undefined {
  const gap = usualGap(times);
  return EPOCHS.find(
    ({ unit, leadSeconds }) =>
      gap * unit < 36 * MAX_GAP_SECONDS &&
      most(times, (time) => time * unit - leadSeconds > EARLIEST && time * unit - leadSeconds < LATEST),
  );
}

export const areDates = (values: string[]): boolean =>
  epochOf(values.map(numberOf).filter(Number.isFinite)) !== undefined;

/** A spreadsheet saves a long number as it shows it, such as 1.28E+17. */
function areRounded(values: string[]): boolean {
  const isShortened = (value: string): boolean => /^\d([.,]\d{0,5})?e\+?(09|[1-9]\d)$/i.test(value);
  return most(values, isShortened) && 2 * new Set(values).size <= values.length + 1;
}

function inferred(times: number[], label: string, { remarks }: Sample): TimeScale {
  const gap = usualGap(times);
  const epoch = epochOf(times);
  if (epoch && gap * epoch.unit <= MAX_GAP_SECONDS) {
    remarks.note(`${label} is taken as ${epoch.name} ${inUnit(epoch.unit, 'time')}, by its size`);
    return scaleOf(epoch.unit);
  }
  const middle = times.toSorted((a, b) => a - b)[times.length >> 1] ?? 0;
  const possible = UNITS.filter((unit) => middle * unit < LATEST);
  const isPlausible = (unit: number): boolean => gap * unit <= (unit === 1 ? MAX_GAP_SECONDS : 1);
  const unit = epoch?.unit ?? possible.find(isPlausible) ?? 1e-9;
  const rate = gap > 0 ? `, which makes the first requests ${formatQuantity(gap * unit, 'time')} apart` : '';
  const text = `${label} has no unit, so it is taken to be ${inUnit(unit, 'time')}${rate}; set \`timeUnit\` to \`s\`, \`ms\`, \`us\` or \`ns\``;
  // Seconds are the usual unit, and need no second look if they give the rate of a busy system.
  if (unit === 1 && gap < 1) remarks.note(text);
  else remarks.doubtTime(text);
  return scaleOf(unit);
}

/**
 * How to read a column of times that starts with `values`; undefined if they are of no use. `stated` is the unit that
 * the user or the header gives the column, and `usual` that of the format, both in seconds.
 */
export function timeScaleOf(
  values: string[],
  label: string,
  sample: Sample,
  { stated, usual }: { stated?: number; usual?: number } = {},
): TimeScale | undefined {
  if (areRounded(values)) {
    sample.remarks.warn(
      `its times are lost, since a spreadsheet has rounded them to ${quote(values[0])}, so it is replayed in order without them; use the original file`,
    );
    return undefined;
  }
  doubtShortened(values, sample.remarks);
  if (most(values, isWrittenTime)) return { timeUnitNs: 1e9, words: 'as written' };
  const given = stated ?? sample.timeUnit;
  if (given !== undefined) return scaleOf(given);
  const times = values.map(numberOf).filter(Number.isFinite);
  if (
    most(times, (time) => compactDateSeconds(Math.floor(time)) > 0) &&
    times.every((time) => !(time % 100 > 60))
  )
    return { timeUnitNs: 1e9, hasCompactDates: true, words: 'as YYYYMMDDhhmmss' };
  if (usual === undefined) return inferred(times, label, sample);
  const epoch = epochOf(times);
  // A clock that counts from boot can pass for a date only in a coarser unit than its own.
  if (epoch && (epoch.unit < usual || usualGap(times) * epoch.unit < 1) && epoch.unit !== usual) {
    sample.remarks.doubtTime(
      `${label} is taken to be ${inUnit(usual, 'time')}, as the format has it, but looks like ${epoch.name} ${inUnit(epoch.unit, 'time')}; set \`timeUnit\` to say which`,
    );
  } else if (!epoch && times.length >= MIN_TIMES_TO_JUDGE) {
    const gapSeconds = usualGap(times) * usual;
    if (gapSeconds > MAX_GAP_SECONDS || (gapSeconds > 0 && gapSeconds < MIN_GAP_SECONDS)) {
      sample.remarks.doubtTime(
        `${label} is taken to be ${inUnit(usual, 'time')}, as the format has it, which makes the first requests ${formatQuantity(gapSeconds, 'time')} apart; set \`timeUnit\` to say what it is`,
      );
    }
  }
  return scaleOf(usual);
}
