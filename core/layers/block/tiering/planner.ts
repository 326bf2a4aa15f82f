import type { Heat } from './heat';
import type { Migration } from './mover';
import { Place, type Segment, type Segments } from './segments';

/** However high the rate, one round plans no more than this. */
const MAX_MOVES = 4096;

/** Collects one round's moves from a policy, within the round's allowance of bytes. */
export class MovePlanner {
  readonly moves: Migration[] = [];
  /** How many segments will be mirrored once the moves are made. */
  mirrored: number;
  private spareSlots: number;

  constructor(
    readonly heat: Heat,
    readonly segments: Segments,
    private readonly allowanceBytes: number,
  ) {
    this.mirrored = segments.counts[Place.Both];
    this.spareSlots = segments.free + segments.vacated.length;
  }

  /** The first move is always allowed. The mover keeps to the rate by waiting after it. */
  get isFull(): boolean {
    return (
      this.moves.length >= Math.min(MAX_MOVES, Math.max(1, this.allowanceBytes / this.segments.segmentBytes))
    );
  }

  move(segment: Segment, to: Place): void {
    this.mirrored += +(to === Place.Both) - +(segment.place === Place.Both);
    this.spareSlots += (segment.place & Place.Fast) - (to & Place.Fast);
    segment.isPlanned = true;
    this.moves.push({ segment, to });
  }

  /** Brings up the hottest segments, in place of clearly colder ones, within `share` of all accesses. Returns what is left of that. */
  promote(share = Infinity): number {
    const { heat } = this;
    let left = share;
    for (let hot; (hot = this.hottestWithin(Place.Below, left)); left -= heat.shareOf(hot)) {
      if (this.spareSlots === 0) {
        const cold = heat.coldest(Place.Fast);
        if (cold === null || !heat.isClearlyHotter(hot, cold)) break;
        this.move(cold, Place.Below);
        left += heat.shareOf(cold);
      }
      this.move(hot, Place.Fast);
    }
    return left;
  }

  /** Sends down the hottest segments, likewise. */
  demote(share: number): number {
    let left = share;
    for (let hot; (hot = this.hottestWithin(Place.Fast, left)); left -= this.heat.shareOf(hot))
      this.move(hot, Place.Below);
    return left;
  }

  private hottestWithin(place: Place, share: number): Segment | null {
    return this.isFull ? null : this.heat.hottest(place, (segment) => this.heat.shareOf(segment) <= share);
  }
}
