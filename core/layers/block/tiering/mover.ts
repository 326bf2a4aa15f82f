import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import { NS_PER_SECOND, type Simulation, Timer } from '../../../engine/simulation';
import type { Sides } from '../../shared/sides';
import { type PlacementLog, SLOTS_FILE } from './placement-log';
import { Place, type Segment, type Segments, SUBPAGE_BYTES } from './segments';

/** A segment is copied in pieces of this size, this many at a time. */
const COPY_SUBPAGES = 32;
const COPIES_AT_ONCE = 4;

export interface Migration {
  segment: Segment;
  to: Place;
}

/**
 * Moves segments, one at a time and no faster than a set rate, with real reads and writes. Writes to the
 * one being moved wait, and reads go on to its old place.
 */
export class Mover implements Continuation {
  /** What it has written to each tier, by `Place`. */
  readonly copiedBytes = new Float64Array(3);
  demotions = 0;
  /** The segment whose writes must wait in `blocked`. */
  moving: Segment | null = null;
  readonly blocked = new RequestQueue();
  private moves: Migration[] = [];
  private to: Place = Place.Nowhere;
  private nextSubpage = 0;
  private copies = 0;
  private awaitsSlots = false;
  private readyNs = 0;
  private readonly timer: Timer;
  private readonly onReadFast: Continuation = { resume: (io) => this.write(io, Place.Below) };
  private readonly onReadBelow: Continuation = { resume: (io) => this.write(io, Place.Fast) };

  /** `onUnblocked` is given each write that had to wait. */
  constructor(
    private readonly simulation: Simulation,
    private readonly segments: Segments,
    private readonly sides: Sides,
    private readonly log: PlacementLog,
    private readonly bytesPerSecond: number,
    private readonly onUnblocked: Continuation,
  ) {
    this.timer = new Timer(simulation, () => this.startNext());
    log.onCommit = (): void => {
      if (this.awaitsSlots) this.startNext();
    };
  }

  get isIdle(): boolean {
    return this.moving === null && this.moves.length === 0;
  }

  /** Call when idle. Moves that need a slot go last, so that one commit frees the slots for them all. */
  start(moves: Migration[]): void {
    this.moves = moves.toSorted((a, b) => +needsSlot(a) - +needsSlot(b)).reverse();
    this.pause();
  }

  /** The last write that held up the move has completed. */
  drained(): void {
    this.nextSubpage = 0;
    this.copyMore();
  }

  /** A copy is a read and then a write, and its `subject` is its first subpage. This hears of the write. */
  resume(io: Request): void {
    this.simulation.requests.release(io);
    this.copies--;
    this.copyMore();
  }

  private pause(): void {
    if (this.moves.length > 0) this.timer.start(Math.max(0, this.readyNs - this.simulation.nowNs));
  }

  private startNext(): void {
    const { segments, moves } = this;
    const move = moves[moves.length - 1];
    const lacksSlot = needsSlot(move) && segments.free === 0;
    this.awaitsSlots = lacksSlot && !this.awaitsSlots;
    if (this.awaitsSlots) return this.log.commit();
    moves.pop();
    // New data has taken the slot, or it is still being read.
    if (lacksSlot) {
      move.segment.isPlanned = false;
      return this.pause();
    }
    if (needsSlot(move)) segments.takeSlot(move.segment);
    this.moving = move.segment;
    this.to = move.to;
    this.readyNs = this.simulation.nowNs;
    if (move.segment.writesInFlight === 0) this.drained();
  }

  private copyMore(): void {
    const subpages = this.simulation.isWarming ? 0 : this.segments.segmentBytes / SUBPAGE_BYTES;
    while (this.copies < COPIES_AT_ONCE && this.nextSubpage < subpages) {
      const first = this.nextSubpage++;
      const lacking = this.lacking(first);
      if (lacking === Place.Nowhere) continue;
      const end = Math.min(subpages, first + COPY_SUBPAGES);
      while (this.nextSubpage < end && this.lacking(this.nextSubpage) === lacking) this.nextSubpage++;
      this.copy(first, (this.nextSubpage - first) * SUBPAGE_BYTES, lacking);
    }
    if (this.copies === 0) this.finish();
  }

  /** The tier, if any, that needs a copy of this subpage. */
  private lacking(subpage: number): Place {
    const { place, subpages } = this.moving as Segment;
    return this.to & ~(subpages === null ? place : subpages[subpage]);
  }

  private copy(subpage: number, sizeBytes: number, to: Place): void {
    const onRead = to === Place.Fast ? this.onReadBelow : this.onReadFast;
    const io = this.simulation.requests.background(onRead, Op.Read, 0, (this.moving as Segment).tenant);
    io.subject = subpage;
    io.sizeBytes = sizeBytes;
    this.copies++;
    this.copiedBytes[to] += sizeBytes;
    this.readyNs += (sizeBytes * NS_PER_SECOND) / this.bytesPerSecond;
    this.send(io, Place.Both ^ to);
  }

  private write(io: Request, to: Place): void {
    io.owner = this;
    io.op = Op.Write;
    this.send(io, to);
  }

  private send(io: Request, tier: Place): void {
    const { file, homeBytes, slot } = this.moving as Segment;
    const isFast = tier === Place.Fast;
    io.file = isFast ? SLOTS_FILE : file;
    io.offsetBytes = (isFast ? slot * this.segments.segmentBytes : homeBytes) + io.subject * SUBPAGE_BYTES;
    (isFast ? this.sides.device : this.sides.below).submit(io);
  }

  private finish(): void {
    const segment = this.moving as Segment;
    this.segments.settle(segment, this.to);
    if (this.to === Place.Below) this.demotions++;
    segment.isPlanned = false;
    this.moving = null;
    for (let write; (write = this.blocked.shift());) this.onUnblocked.resume(write);
    this.pause();
  }
}

function needsSlot({ segment, to }: Migration): boolean {
  return segment.slot < 0 && (to & Place.Fast) !== 0;
}
