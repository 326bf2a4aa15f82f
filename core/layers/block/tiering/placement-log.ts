import { Data } from '../../../engine/contents/data';
import type { Image } from '../../../engine/contents/image';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { Sides } from '../../shared/sides';
import { Place, type Segment, type Segments, SUBPAGE_BYTES } from './segments';

/** The fast device's two volumes. */
export const SLOTS_FILE = 0;
const LOG_FILE = 1;
const ENTRY_BYTES = 16;
const LOG_BLOCK_BYTES = 4096;
const MAX_RECORD_BYTES = 2 ** 30;

/** A segment's slot, or -1, and for a mirrored one its subpages' places. */
type Placement = Pick<Segment, 'id' | 'file' | 'homeBytes' | 'slot' | 'subpages'>;

const enum CommitStage {
  FlushData,
  Append,
  FlushLog,
  TrimSlots,
  Finish,
}

/**
 * Makes placement durable, for an fsync or so that vacated slots can be reused. A commit flushes the data
 * on both tiers, and only then appends the changes that point to it.
 */
export class PlacementLog implements Continuation {
  commits = 0;
  /** Called after each commit. */
  onCommit: () => void = () => undefined;
  private isCommitting = false;
  private isWanted = false;
  private waiting = new RequestQueue();
  private served = new RequestQueue();
  private entries: Placement[] = [];
  private vacated: number[] = [];
  private stage: CommitStage = CommitStage.Finish;
  private pending = 0;
  private endBytes = 0;
  /** On whose behalf the commit runs. */
  private tenant = 0;
  /** The files below that the commit flushes. A device needs only one, but a file system needs each. */
  private readonly files = new Set<number>();
  private readonly onFlushed: Continuation = { resume: (io) => this.sideFlushed(io) };

  constructor(
    private readonly simulation: Simulation,
    private readonly segments: Segments,
    private readonly sides: Sides,
  ) {}

  flush(request: Request): void {
    if (this.isCommitting || this.segments.unlogged.length > 0) {
      this.waiting.push(request);
      return this.commit();
    }
    const { requests } = this.simulation;
    request.pending = 2;
    this.sides.device.submit(requests.child(request, this.onFlushed));
    this.sides.below.submit(requests.child(request, this.onFlushed));
  }

  commit(): void {
    this.isWanted = this.isCommitting;
    if (this.isCommitting) return;
    const { segments } = this;
    this.isCommitting = true;
    this.commits++;
    [this.served, this.waiting] = [this.waiting, this.served];
    this.tenant = (this.served.first ?? segments.unlogged.at(0))?.tenant ?? this.tenant;
    this.entries = segments.unlogged.splice(0).map((segment) => this.entryOf(segment));
    this.vacated = segments.vacated.splice(0);
    this.stage = CommitStage.FlushData;
    this.advance();
  }

  resume(io: Request): void {
    this.simulation.requests.release(io);
    if (--this.pending === 0) this.advance();
  }

  private entryOf(segment: Segment): Placement {
    const { id, file, homeBytes, place, slot, subpages } = segment;
    segment.isUnlogged = false;
    const copied = this.simulation.carriesData ? (subpages?.slice() ?? null) : subpages;
    return { id, file, homeBytes, slot: place & Place.Fast ? slot : -1, subpages: copied };
  }

  private advance(): void {
    while (this.pending === 0) {
      const stage = this.stage++;
      if (stage === CommitStage.FlushData) this.flushData();
      else if (stage === CommitStage.TrimSlots) this.trimSlots();
      else if (stage === CommitStage.Finish) return this.finish();
      else if (this.entries.length === 0) continue;
      else if (stage === CommitStage.Append) this.append();
      else this.sides.device.submit(this.newIo(Op.Flush, LOG_FILE));
    }
  }

  private flushData(): void {
    const { files } = this;
    files.clear();
    for (const { file } of this.entries) files.add(file);
    for (let flush = this.served.first; flush !== null; flush = flush.next) files.add(flush.file);
    for (const file of files) this.sides.below.submit(this.newIo(Op.Flush, file));
    this.sides.device.submit(this.newIo(Op.Flush, SLOTS_FILE));
  }

  private append(): void {
    const io = this.newIo(Op.Write, LOG_FILE);
    // A subpage takes one bit: whether the fast copy is valid.
    const usedBytes = this.entries.reduce(
      (sum, { subpages }) => sum + ENTRY_BYTES + (subpages?.length ?? 0) / 8,
      0,
    );
    io.offsetBytes = this.endBytes;
    io.sizeBytes = Math.min(MAX_RECORD_BYTES, Math.ceil(usedBytes / LOG_BLOCK_BYTES) * LOG_BLOCK_BYTES);
    if (this.simulation.carriesData) io.data = Data.record(this.entries, io.sizeBytes);
    this.endBytes += io.sizeBytes;
    this.sides.device.submit(io);
  }

  /** A slot's next segment must not show the last one's data. One that is still being read waits for the next commit. */
  private trimSlots(): void {
    const { readsInFlight, segmentBytes, vacated } = this.segments;
    for (const slot of this.vacated.splice(0)) {
      (readsInFlight[slot] > 0 ? vacated : this.vacated).push(slot);
      if (readsInFlight[slot] > 0) continue;
      const io = this.newIo(Op.Delete, SLOTS_FILE);
      io.offsetBytes = slot * segmentBytes;
      io.sizeBytes = segmentBytes;
      this.sides.device.submit(io);
    }
  }

  private finish(): void {
    for (const slot of this.vacated) this.segments.freeSlot(slot);
    // A flush that comes in from one of these completions joins the next commit.
    for (let flush; (flush = this.served.shift());) flush.complete();
    this.isCommitting = false;
    if (this.isWanted) this.commit();
    this.onCommit();
  }

  private newIo(op: Op, file: number): Request {
    this.pending++;
    return this.simulation.requests.background(this, op, file, this.tenant);
  }

  private sideFlushed(io: Request): void {
    const request = io.parent as Request;
    this.simulation.requests.release(io);
    if (--request.pending === 0) request.complete();
  }
}

/** Lays each logged segment's valid fast copy over what is below. */
export function replayPlacements(fast: Image, below: Image, segmentBytes: number): Image {
  const latest = new Map(
    fast
      .records<Placement[]>(LOG_FILE)
      .flatMap(({ value }) => value.map((entry) => [entry.id, entry] as const)),
  );
  for (const { file, homeBytes, slot, subpages } of latest.values()) {
    if (slot < 0) continue;
    let data = fast.read(SLOTS_FILE, slot * segmentBytes, segmentBytes);
    subpages?.forEach((place, subpage) => {
      const atBytes = subpage * SUBPAGE_BYTES;
      if (place === Place.Below)
        data = data.with(atBytes, below.read(file, homeBytes + atBytes, SUBPAGE_BYTES));
    });
    below.write(file, homeBytes, data);
  }
  return below;
}
