import { Batch, type BatchSource } from '../../engine/batch';
import { NS_PER_SECOND } from '../../engine/simulation';
import { quote } from '../../schema/suggest';
import { MAX_IDLE_NS } from './clock';
import type { Instant } from './format';
import type { Remarks } from './remarks';
import type { TraceFile } from './trace-file';
import type { Volumes } from './volumes';

/** A file, and how far it has been merged. */
interface Lane {
  source: BatchSource;
  batch: Batch;
  row: number;
  /** When it starts, and when its next request is due, on the clock of the whole. */
  startNs: number;
  dueNs: number;
  /** Of requests at the same time, those of the file that started first come first. */
  rank: number;
}

const nsBetween = (from: Instant, to: Instant): number =>
  Math.round((to.seconds - from.seconds) * NS_PER_SECOND + (to.ns - from.ns));

const isBefore = (a: Lane, b: Lane): boolean => a.dueNs < b.dueNs || (a.dueNs === b.dueNs && a.rank < b.rank);

/** Files without timestamps, one after another. */
export function concatenated(files: TraceFile[], volumes: Volumes): BatchSource {
  let index = 0;
  let source = files[0].open(volumes);
  return {
    read(batch): boolean {
      while (!source.read(batch)) {
        if (index + 1 === files.length) return false;
        source = files[++index].open(volumes);
      }
      return true;
    },
  };
}

/** Merges files by time. Each is opened only when its time comes, so a long series of them takes the memory of one. */
export class Merger implements BatchSource {
  /** The last to start is first. */
  private readonly waiting: { file: TraceFile; origin: Instant }[];
  /** A binary heap. */
  private readonly lanes: Lane[] = [];
  /** The time on the files' own clocks that is `baseNs` on the clock of the whole. */
  private base: Instant = { seconds: 0, ns: 0 };
  private baseNs = 0;
  private nextStartNs = 0;
  private latestNs = 0;
  private started = 0;

  constructor(
    files: TraceFile[],
    private readonly volumes: Volumes,
    private readonly remarks: Remarks,
  ) {
    this.waiting = files
      .flatMap((file) => {
        const { origin } = file;
        // One with no requests is read all the same, for what it has to say of its lines.
        if (origin === undefined) file.open(volumes).read(new Batch());
        return origin ? [{ file, origin }] : [];
      })
      .sort((a, b) => nsBetween(b.origin, a.origin))
      .reverse();
    this.base = this.waiting.at(-1)?.origin ?? this.base;
  }

  read(batch: Batch): boolean {
    const { lanes, waiting } = this;
    for (batch.length = 0; batch.length < batch.capacity;) {
      while (waiting.length > 0 && (lanes.length === 0 || this.nextStartNs < lanes[0].dueNs))
        this.startNext();
      if (lanes.length === 0) break;
      const lane = lanes[0];
      batch.copyRow(batch.length, lane.batch, lane.row++);
      batch.timeNs[batch.length++] = this.latestNs = lane.dueNs;
      if (!this.fetch(lane)) {
        lanes[0] = lanes[lanes.length - 1];
        lanes.pop();
      }
      this.sinkFirst();
    }
    return batch.length > 0;
  }

  private startNext(): void {
    const { waiting, lanes } = this;
    const { file, origin } = waiting.pop() as Merger['waiting'][number];
    if (lanes.length === 0 && this.nextStartNs - this.latestNs > MAX_IDLE_NS) {
      this.remarks.doubtTime(
        `${quote(file.name)} starts more than 30 days after the files before it end; it is replayed straight after them`,
      );
      this.base = origin;
      this.baseNs = this.nextStartNs = this.latestNs;
    }
    const source = file.open(this.volumes);
    const lane = {
      source,
      batch: new Batch(),
      row: 0,
      startNs: this.nextStartNs,
      dueNs: 0,
      rank: this.started++,
    };
    const next = waiting.at(-1);
    if (next) this.nextStartNs = this.baseNs + nsBetween(this.base, next.origin);
    if (!this.fetch(lane)) return;
    let at = lanes.length;
    for (; at > 0 && isBefore(lane, lanes[(at - 1) >> 1]); at = (at - 1) >> 1)
      lanes[at] = lanes[(at - 1) >> 1];
    lanes[at] = lane;
  }

  private fetch(lane: Lane): boolean {
    if (lane.row === lane.batch.length) {
      lane.row = 0;
      if (!lane.source.read(lane.batch)) return false;
    }
    lane.dueNs = lane.startNs + lane.batch.timeNs[lane.row];
    return true;
  }

  private sinkFirst(): void {
    const { lanes } = this;
    for (let at = 0, child = 1; child < lanes.length; at = child, child = 2 * at + 1) {
      if (child + 1 < lanes.length && isBefore(lanes[child + 1], lanes[child])) child++;
      const lane = lanes[at];
      if (isBefore(lane, lanes[child])) break;
      lanes[at] = lanes[child];
      lanes[child] = lane;
    }
  }
}
