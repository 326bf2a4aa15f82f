import { share } from '../../../../schema/fields';
import { defaulted, type Options } from '../../../../schema/structures';
import type { MovePlanner } from '../planner';
import type { TierLoad } from '../tier-load';

export const balanceKeys = {
  tolerance: defaulted(share(), '5%', "Colloid and MOST take the tiers' latencies as equal within this."),
};
export type BalanceOptions = Options<typeof balanceKeys>;

export interface TieringContext {
  fast: TierLoad;
  below: TierLoad;
  /** The fast tier's size, and that of the data when the run starts. */
  fastBytes: number;
  dataBytes(): number;
}

export interface TieringPolicy {
  /** The share of mirrored reads and writes, and of new segments, that go below. */
  readonly offloadRatio: number;
  /** Whether it keeps only as much on the fast tier as balances the load, so that the tier may never fill. */
  readonly leavesRoom?: boolean;
  /** Called each interval. `planner` is null while the last moves are still being made. */
  decide(planner: MovePlanner | null): void;
}

export interface TieringDeclaration<O = unknown> {
  name: string;
  /** As charts and tables write it, where a capital is not enough. */
  title?: string;
  description: string;
  intervalNs: number;
  /** `options` are the layer's, so that sweeps reach a policy's keys. */
  create(options: O, context: TieringContext): TieringPolicy;
}

/** 1 if the fast tier is the slower by more than the tolerance, -1 if it is the quicker, and otherwise 0. */
export function imbalance({ fast, below }: TieringContext, { tolerance }: BalanceOptions): number {
  if (fast.latencyNs > (1 + tolerance) * below.latencyNs) return 1;
  return fast.latencyNs < (1 - tolerance) * below.latencyNs ? -1 : 0;
}
