// Mirror-optimised storage tiering (Tu et al., FAST 2026).
import { bytes, share } from '../../../../schema/fields';
import { defaulted, optional, type Options } from '../../../../schema/structures';
import type { MovePlanner } from '../planner';
import { Place, type Segment } from '../segments';
import {
  type BalanceOptions,
  imbalance,
  type TieringContext,
  type TieringDeclaration,
  type TieringPolicy,
} from './policy';

export const mostKeys = {
  step: defaulted(share({ min: 0.001 }), '2%', 'How far MOST moves its offload ratio at a time.'),
  maxOffload: defaulted(share(), '100%', 'The cap on that ratio. At the cap, the mirror grows.'),
  mirror: defaulted(share(), '20%', 'The most that MOST mirrors, as a share of `capacity`.'),
  capacity: optional(bytes(), "Of both tiers together. If left out, `size` and the workload's footprint."),
};
type MostOptions = Options<typeof mostKeys> & BalanceOptions;

/** Mirrors are given up below this share of free space. */
const MIN_FREE = 0.025;
// These two are assumed.
const SMOOTHING = 1 / 2;
const READS_PER_WRITE_TO_CLEAN = 8;

const isWorthCleaning = ({ hasStaleCopy, accesses, writes }: Segment): boolean =>
  hasStaleCopy && accesses - writes >= READS_PER_WRITE_TO_CLEAN * writes;

class Most implements TieringPolicy {
  offloadRatio = 0;
  private readonly dataBytes: number;

  constructor(
    private readonly options: MostOptions,
    private readonly context: TieringContext,
  ) {
    this.dataBytes = context.dataBytes();
  }

  decide(planner: MovePlanner | null): void {
    const { step, maxOffload } = this.options;
    this.context.fast.sample(SMOOTHING);
    this.context.below.sample(SMOOTHING);
    const side = imbalance(this.context, this.options);
    const before = this.offloadRatio;
    this.offloadRatio = Math.min(maxOffload, Math.max(0, Math.round((before + side * step) * 1e6) / 1e6));
    if (planner === null) return;
    const limit = this.mirrorLimit(planner);
    this.reclaim(planner, limit);
    // Data moves only once routing can do no more.
    if (side > 0 && before === maxOffload) this.growMirror(planner, limit);
    if (side < 0 && before === 0) planner.promote();
    this.clean(planner);
  }

  private mirrorLimit({ segments: { counts, segmentBytes } }: MovePlanner): number {
    const { mirror, capacity = this.context.fastBytes + this.dataBytes } = this.options;
    const placedBytes = (counts[Place.Fast] + counts[Place.Below] + counts[Place.Both]) * segmentBytes;
    const roomBytes = (1 - MIN_FREE) * capacity - Math.max(this.dataBytes, placedBytes);
    return Math.max(0, Math.floor(Math.min(mirror * capacity, roomBytes) / segmentBytes));
  }

  private reclaim(planner: MovePlanner, limit: number): void {
    while (planner.mirrored > limit && !planner.isFull) {
      const cold = planner.heat.coldest(Place.Both);
      if (cold === null) return;
      planner.move(cold, Place.Fast);
    }
  }

  /** At its limit the mirror is improved instead: a hotter segment takes a colder one's place. */
  private growMirror(planner: MovePlanner, limit: number): void {
    const { heat } = planner;
    for (let hot; !planner.isFull && (hot = heat.hottest(Place.Fast));) {
      if (planner.mirrored >= limit) {
        const cold = heat.coldest(Place.Both);
        if (cold === null || !heat.isClearlyHotter(hot, cold)) return;
        planner.move(cold, Place.Fast);
      }
      planner.move(hot, Place.Both);
    }
  }

  private clean(planner: MovePlanner): void {
    for (let stale; !planner.isFull && (stale = planner.heat.hottest(Place.Both, isWorthCleaning));)
      planner.move(stale, Place.Both);
  }
}

export const most: TieringDeclaration<MostOptions> = {
  name: 'most',
  title: 'MOST',
  description:
    "Mirrors the hottest segments, and balances the tiers' latencies by routing between the copies. It migrates only when that is not enough.",
  intervalNs: 200e6,
  create: (options, context) => new Most(options, context),
};
