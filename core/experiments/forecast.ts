// Tells from a run's progress how much memory and time it will need, and stops one that needs too much.
import type { Bookkeeping, Meters } from '../engine/meters';
import { NS_PER_SECOND } from '../engine/simulation';
import { sum } from '../engine/statistics';
import { DEFAULT_LIMITS, type RunSpec } from '../notebook/run-spec';
import { InputError } from '../schema/input-error';
import { replaysTrace } from '../workloads/long-use';
import { inTime, TimeLeft } from './time-left';

/** Measured on caches of millions of blocks, with the room that their tables take as they double. */
const BYTES_PER_ENTRY = { untimed: 100, timed: 150 };
/** Memory is judged when it reaches this, and again each time that it has doubled. */
const FIRST_BYTES = 2 ** 24;
/** A run's pace can change a hundredfold, as when a cache fills, so its time is not judged before this. */
const WATCHED_SECONDS = 15;
/** But one that is on course for so many times its limit is. */
const HOPELESS = 1000;
/** A run that needs more than this says so. */
const MUCH = { bytes: 1e9, seconds: 120 };

/** A run that was stopped for what it would need. Others in its group may well fit. */
export class TooCostly extends InputError {}

/** To two digits, since it is no surer than that. */
const inGigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;

export class Forecast {
  /** By stack: its memory when that was last judged, and how much of the run was then done. */
  private readonly judged = new Map<Meters, { bytes: number; share: number }>();
  private readonly startMs = performance.now();
  private readonly timeLeft = new TimeLeft();
  private readonly hasTold = { memory: false, time: false };
  private readonly bytesPerEntry: number;
  private readonly maxBytes: number;
  private readonly isReplay: boolean;

  constructor(
    private readonly spec: RunSpec,
    private readonly tell: (notice: string) => void,
  ) {
    this.bytesPerEntry = spec.mode === 'hits' ? BYTES_PER_ENTRY.untimed : BYTES_PER_ENTRY.timed;
    this.maxBytes = spec.maxMemory ?? DEFAULT_LIMITS.maxMemory;
    this.isReplay = spec.workload.tenants.some(replaysTrace);
  }

  /** For a steady start, which will fill so many entries. */
  expect(entries: number): void {
    this.judgeMemory(entries * this.bytesPerEntry, 'a steady start at this scale', true);
  }

  /** Call now and then with the share of the run that is done, or 0 if that is not known. */
  update(stacks: Meters[], share: number): void {
    for (const meters of stacks) this.watchMemory(meters, share);
    this.watchTime(share);
  }

  private watchMemory(meters: Meters, share: number): void {
    const { bookkeeping } = meters;
    const bytes = this.bytesPerEntry * sum(bookkeeping.map(({ entries }) => entries()));
    const earlier = this.judged.get(meters);
    if (bytes < (earlier ? 2 * earlier.bytes : FIRST_BYTES)) return;
    this.judged.set(meters, { bytes, share });
    // Popular data is met first, so memory grows as a power of the run's length that is 1 at most.
    const isPaced = earlier !== undefined && earlier.share > 0 && share > earlier.share;
    const growth = isPaced
      ? share ** -Math.min(1, Math.log(bytes / earlier.bytes) / Math.log(share / earlier.share))
      : 1;
    const atEnd = ({ entries, mostEntries }: Bookkeeping): number =>
      Math.min(mostEntries(), entries() * growth);
    const [{ owner }] = bookkeeping.toSorted((a, b) => atEnd(b) - atEnd(a));
    // What a trace will touch next cannot be told, so it is stopped only when it is nearly there.
    const isSure = !this.isReplay || 2 * bytes > this.maxBytes;
    this.judgeMemory(this.bytesPerEntry * sum(bookkeeping.map(atEnd)), `what ${owner} holds`, isSure);
  }

  private judgeMemory(bytes: number, what: string, isSure: boolean): void {
    const need = `about ${inGigabytes(bytes)} of memory for ${what}`;
    if (isSure && bytes > this.maxBytes) {
      const limit = inGigabytes(this.maxBytes);
      throw new TooCostly(
        `this run needs ${need}, and the limit is ${limit}; ${this.remedyForMemory}, or raise \`maxMemory\``,
      );
    }
    if (bytes < MUCH.bytes || this.hasTold.memory) return;
    this.hasTold.memory = true;
    this.tell(`a run ${isSure ? 'will' : 'may'} need ${need}; ${this.remedyForMemory}`);
  }

  private get remedyForMemory(): string {
    const { mode, start, scale } = this.spec;
    if (this.isReplay)
      return `replay less of the trace${mode === 'hits' ? ', or give the cache a `sample`' : ''}`;
    if (start !== 'steady') return 'to model it at a smaller scale, set `start: steady`';
    return scale === undefined ? 'measure for less long' : 'give a larger `scale`';
  }

  private watchTime(share: number): void {
    const ms = performance.now() - this.startMs;
    const seconds = this.timeLeft.update(ms, share);
    if (seconds === undefined) return;
    const limit = (this.spec.maxTime ?? DEFAULT_LIMITS.maxTime) / NS_PER_SECOND;
    const isSure = ms / 1000 >= Math.min(WATCHED_SECONDS, limit) || seconds > HOPELESS * limit;
    if (!isSure) return;
    const remedy = this.isReplay
      ? 'replay less of the trace'
      : 'leave out `warmup`, `duration` and `requests` to have it last only as long as it must';
    const total = ms / 1000 + seconds;
    if (total > limit)
      throw new TooCostly(
        `this run would take about ${inTime(total)}, and the limit is ${inTime(limit)}; ${remedy}, or raise \`maxTime\``,
      );
    if (total <= MUCH.seconds || this.hasTold.time) return;
    this.hasTold.time = true;
    this.tell(`at its pace so far, a run will take about ${inTime(total)}; ${remedy}`);
  }
}
