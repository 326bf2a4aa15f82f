import { grown, NumberStack } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { KeyTable } from '../../../engine/key-table';

/** Where a segment or a subpage has valid copies, as bits. */
export const enum Place {
  /** Not yet used, or deleted. Whatever it holds is below. */
  Nowhere = 0,
  Fast = 1,
  Below = 2,
  Both = Fast | Below,
}

/** A mirrored segment knows for each of these which copies are valid. */
export const SUBPAGE_BYTES = 4096;

export class Segment {
  place: Place = Place.Nowhere;
  /** Its slot on the fast device, while it has a copy there. Its place below is its own address. */
  slot = -1;
  /** While it is mirrored, each subpage's `Place`. */
  subpages: Uint8Array | null = null;
  /** Whether a write has left a subpage with one copy. */
  hasStaleCopy = false;
  writesInFlight = 0;
  /** Who used it last, and so answers for moving it. */
  tenant = 0;
  /** Whether it waits to be moved, or is being moved. */
  isPlanned = false;
  /** Whether the log on the fast device lacks its latest change. */
  isUnlogged = false;
  /** Counts of accesses and of the writes among them, as they stood in `epoch`. `Heat` keeps them. */
  accesses = 0;
  writes = 0;
  epoch = 0;

  constructor(
    readonly id: number,
    readonly file: number,
    readonly homeBytes: number,
  ) {}
}

/** The segments that have been touched, and the fast device's slots. */
export class Segments {
  readonly all: Segment[] = [];
  readonly bySlot: (Segment | null)[] = [];
  /** How many segments each `Place` has. */
  readonly counts = new Int32Array(4);
  /** By slot. One is not reused while it is being read. */
  readsInFlight = new Int32Array(64);
  /** What has changed since the log was last written. Until it is, a power cut brings vacated slots back. */
  unlogged: Segment[] = [];
  vacated: number[] = [];
  private readonly freeSlots = new NumberStack();
  private readonly keys = new KeyTable();

  constructor(
    readonly slots: number,
    readonly segmentBytes: number,
  ) {}

  get free(): number {
    return this.slots - this.bySlot.length + this.freeSlots.length;
  }

  /** The segment with this number in its file. */
  at(file: number, index: number): Segment {
    const id = this.keys.add(index | 0, highBits(index), file);
    if (id === this.all.length) this.all.push(new Segment(id, file, index * this.segmentBytes));
    return this.all[id];
  }

  find(file: number, index: number): Segment | null {
    const id = this.keys.find(index | 0, highBits(index), file);
    return id < 0 ? null : this.all[id];
  }

  /** There must be a `free` one. */
  takeSlot(segment: Segment): void {
    segment.slot = this.freeSlots.length > 0 ? this.freeSlots.pop() | 0 : this.bySlot.length;
    this.bySlot[segment.slot] = segment;
    if (segment.slot === this.readsInFlight.length) this.readsInFlight = grown(this.readsInFlight);
  }

  freeSlot(slot: number): void {
    this.freeSlots.push(slot);
  }

  /** Call once every copy that `place` names is whole. */
  settle(segment: Segment, place: Place): void {
    if (segment.place !== Place.Nowhere) this.counts[segment.place]--;
    if (place !== Place.Nowhere) this.counts[place]++;
    if (segment.slot >= 0) this.markUnlogged(segment);
    segment.place = place;
    segment.hasStaleCopy = false;
    segment.subpages =
      place === Place.Both ? new Uint8Array(this.segmentBytes / SUBPAGE_BYTES).fill(Place.Both) : null;
    if (place & Place.Fast || segment.slot < 0) return;
    this.vacated.push(segment.slot);
    this.bySlot[segment.slot] = null;
    segment.slot = -1;
  }

  markUnlogged(segment: Segment): void {
    if (!segment.isUnlogged) this.unlogged.push(segment);
    segment.isUnlogged = true;
  }
}
