import type { Batch } from '../../engine/batch';
import { FLOAT_ZERO } from '../../engine/floats';
import { NS_PER_SECOND } from '../../engine/simulation';
import { formatNumber, formatQuantity, plural } from '../../schema/units';
import type { LineNumbers } from './lines';
import type { Remarks } from './remarks';

/** No real trace is idle for so long, unless it is itself very long. */
export const MAX_IDLE_NS = 30 * 86_400 * NS_PER_SECOND;
/** A longer gap is looked into. A longer step back is never mere disorder. */
const LONG_NS = 10 * NS_PER_SECOND;
/** A shorter step back always is. */
const SHORT_NS = 0.1 * NS_PER_SECOND;
const LOOKAHEAD_ROWS = 16;
/** Disorder is worth a warning once this share of the requests is late by more than a millisecond. */
const BURSTY_SHARE = 0.05;

const asTime = (ns: number): string => formatQuantity(Math.abs(ns) / NS_PER_SECOND, 'time');

/**
 * Makes one file's times never go backwards, and leaves its order as it is. A request that is a little late comes
 * with the one before it. Where the clock restarts, wraps or leaps, what follows is shifted to carry on from there.
 */
export class Clock {
  private latestNs = FLOAT_ZERO;
  private requests = 0;
  /** What is added to the file's times, and what was before the last jump, in case that was a stray. */
  private shiftNs = FLOAT_ZERO;
  private formerShiftNs = FLOAT_ZERO;
  private jumpedAtNs = FLOAT_ZERO;
  /** A gap up to this long needs no second look. */
  private plainGapNs = LONG_NS;
  private readonly jumps = { count: 0, firstLine: 0, firstNs: 0 };
  private readonly late = { count: 0, firstLine: 0, mostNs: 0, markedCount: 0 };

  constructor(
    private readonly lineNumbers: LineNumbers,
    remarks: Remarks,
  ) {
    const isBursty = (): boolean => this.late.markedCount > BURSTY_SHARE * this.requests;
    remarks.doubtTime(() => this.describeJumps());
    remarks.doubtTime(() =>
      isBursty() ? `${this.describeLateness()}, which makes bursts; sort the trace by time` : undefined,
    );
    remarks.note(() => (isBursty() ? undefined : this.describeLateness()));
  }

  mend(batch: Batch, isInOrder = false): void {
    const { timeNs, length } = batch;
    if (isInOrder && length > 0 && this.jumps.count === 0 && timeNs[0] >= this.latestNs) {
      this.latestNs = timeNs[length - 1];
      this.requests += length;
      return;
    }
    for (let row = this.shiftPlainRows(batch, 0); row < length; row = this.shiftPlainRows(batch, row + 1)) {
      this.examine(batch, row);
      timeNs[row] = this.latestNs = Math.max(this.latestNs, timeNs[row] + this.shiftNs);
    }
    this.requests += length;
  }

  /** Returns the first row that needs a second look. */
  private shiftPlainRows({ timeNs, length }: Batch, from: number): number {
    const { shiftNs, plainGapNs } = this;
    let previousNs = this.latestNs - shiftNs;
    let row = from;
    for (; row < length; row++) {
      if (timeNs[row] === previousNs) continue;
      if (timeNs[row] < previousNs || timeNs[row] > previousNs + plainGapNs) break;
      previousNs = timeNs[row];
    }
    if (shiftNs !== 0) for (let each = from; each < row; each++) timeNs[each] += shiftNs;
    this.latestNs = Math.max(this.latestNs, previousNs + shiftNs);
    return row;
  }

  private examine(batch: Batch, row: number): void {
    const gapNs = batch.timeNs[row] + this.shiftNs - this.latestNs;
    const formerGapNs = gapNs - this.shiftNs + this.formerShiftNs;
    const ahead = batch.timeNs.subarray(row, Math.min(batch.length, row + 1 + LOOKAHEAD_ROWS));
    if (Math.abs(formerGapNs) < Math.abs(gapNs) / 10) this.jump(row, gapNs, this.formerShiftNs);
    else if (gapNs > 0 ? this.isLeap(gapNs, ahead, row) : this.isRestart(-gapNs, ahead))
      this.jump(row, gapNs, this.shiftNs - gapNs);
    else if (gapNs < 0) this.countLate(row, -gapNs);
  }

  /** A gap is not believed if it is absurdly long, or if it is far longer than most and the clock then comes back. */
  private isLeap(gapNs: number, ahead: Float64Array, row: number): boolean {
    if (gapNs > MAX_IDLE_NS && gapNs > 10 * this.latestNs) return true;
    const isUnusual = gapNs * (this.requests + row) > 100 * this.latestNs;
    return isUnusual && Math.abs(ahead[ahead.length - 1] - ahead[0] + gapNs) < gapNs / 10;
  }

  /** After a late request the clock comes straight back. After a restart it goes on from where it is. */
  private isRestart(backNs: number, ahead: Float64Array): boolean {
    const leastNs = Math.min(LONG_NS, Math.max(SHORT_NS, (this.latestNs - this.jumpedAtNs) / 2));
    if (backNs <= leastNs || ahead.length === 1) return false;
    return ahead.every((timeNs, i) => i === 0 || timeNs - ahead[i - 1] < 0.9 * backNs);
  }

  private jump(row: number, gapNs: number, shiftNs: number): void {
    if (this.jumps.count++ === 0)
      Object.assign(this.jumps, { firstLine: this.lineNumbers.at(row), firstNs: gapNs });
    this.plainGapNs = Math.min(LONG_NS, Math.abs(shiftNs - this.shiftNs) / 2);
    this.formerShiftNs = this.shiftNs;
    this.shiftNs = shiftNs;
    this.jumpedAtNs = this.latestNs;
  }

  private countLate(row: number, byNs: number): void {
    const { late } = this;
    if (late.count++ === 0) late.firstLine = this.lineNumbers.at(row);
    late.mostNs = Math.max(late.mostNs, byNs);
    late.markedCount += +(byNs > 1e6);
  }

  private describeJumps(): string | undefined {
    const { count, firstLine, firstNs } = this.jumps;
    if (count === 0) return undefined;
    const more = count > 1 ? `, and jumps ${plural(count - 1, 'more time')}` : '';
    return firstNs > 0
      ? `time leaps ahead by ${asTime(firstNs)} at line ${firstLine}${more}; the clock is taken to have wrapped or strayed, so replay carries on without the gap`
      : `time goes back by ${asTime(firstNs)} at line ${firstLine}${more}; the clock is taken to have restarted, so what follows is replayed after what came before. ` +
          'If these are recordings of the same period, give them as separate files, which are merged by time';
  }

  private describeLateness(): string | undefined {
    const { count, firstLine, mostNs } = this.late;
    if (count === 0) return undefined;
    const which =
      count === 1
        ? `the request at line ${firstLine} is`
        : `${formatNumber(count)} requests, the first at line ${firstLine}, are`;
    return `${which} out of order by up to ${asTime(mostNs)}, and issued with the request before`;
  }
}
