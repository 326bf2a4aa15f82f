import type { Place, Segment, Segments } from './segments';

/** Counts are halved after this many accesses for each segment on the fast tier, so they suit any load. */
const ACCESSES_PER_EPOCH = 32;
const MIN_EPOCH = 1024;
/** The hottest is sought among the latest accesses, and the coldest among some slots, so no search grows with the data. */
const RECENT = 256;
const COLD_CANDIDATES = 64;
/** A segment is clearly hotter with twice another's count and this many more, which chance seldom gives. */
const NOISE = 8;

/** How often each segment is used. */
export class Heat {
  /** The fewest accesses between two halvings. */
  minEpoch = MIN_EPOCH;
  private epoch = 0;
  private accessesInEpoch = 0;
  private total = 0;
  private hand = 0;
  /** By `Place`: a ring of the latest segments used there, and how many it has been given. */
  private readonly recent = Array.from({ length: 4 }, () => new Array<Segment | null>(RECENT).fill(null));
  private readonly seen = new Uint32Array(4);

  constructor(private readonly segments: Segments) {}

  count(segment: Segment, isWrite: boolean): void {
    this.cool(segment);
    segment.accesses++;
    if (isWrite) segment.writes++;
    this.total++;
    this.recent[segment.place][this.seen[segment.place]++ % RECENT] = segment;
    if (++this.accessesInEpoch < Math.max(this.minEpoch, ACCESSES_PER_EPOCH * this.segments.bySlot.length))
      return;
    this.accessesInEpoch = 0;
    this.epoch++;
    this.total /= 2;
  }

  /** The share of all accesses that go to it. */
  shareOf(segment: Segment): number {
    return this.of(segment) / this.total;
  }

  isClearlyHotter(segment: Segment, other: Segment): boolean {
    return this.of(segment) > 2 * this.of(other) + NOISE;
  }

  /** Of those in `place` that `suits`, and that no plan has yet. */
  hottest(place: Place, suits: (segment: Segment) => boolean = () => true): Segment | null {
    let best: Segment | null = null;
    for (const segment of this.recent[place]) {
      if (segment?.place !== place || segment.isPlanned) continue;
      if (this.of(segment) > (best === null ? 0 : best.accesses) && suits(segment)) best = segment;
    }
    return best;
  }

  /** All that are in `place`, hottest first. */
  ranked(place: Place): Segment[] {
    return this.segments.all
      .filter((segment) => segment.place === place)
      .sort((a, b) => this.of(b) - this.of(a));
  }

  /** Of the mirrored segments, or of all on the fast tier. */
  coldest(place: Place.Fast | Place.Both): Segment | null {
    const { bySlot } = this.segments;
    let best: Segment | null = null;
    for (let left = bySlot.length, wanted = COLD_CANDIDATES; left > 0 && wanted > 0; left--) {
      const segment = bySlot[(this.hand = (this.hand + 1) % bySlot.length)];
      if (segment === null || (segment.place & place) !== place || segment.isPlanned) continue;
      wanted--;
      if (best === null || this.of(segment) < this.of(best)) best = segment;
    }
    return best;
  }

  private of(segment: Segment): number {
    this.cool(segment);
    return segment.accesses;
  }

  private cool(segment: Segment): void {
    if (segment.epoch === this.epoch) return;
    const factor = 2 ** (segment.epoch - this.epoch);
    segment.accesses *= factor;
    segment.writes *= factor;
    segment.epoch = this.epoch;
  }
}
