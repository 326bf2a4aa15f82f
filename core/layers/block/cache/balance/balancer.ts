import type { Settling, Simulation } from '../../../../engine/simulation';
import { count, share, time } from '../../../../schema/fields';
import { defaulted, optional, type Options } from '../../../../schema/structures';
import type { Monitor } from './monitor';

/** The keys of every balancer that measures. */
export const controlKeys = {
  step: optional(
    share({ min: 0.001 }),
    'How far `loadAdmit` moves at a time: 2% (Wu 2022, §4.4), or 6% under another NHC.',
  ),
  interval: optional(
    time({ min: 1e-6 }),
    'How long a balancer measures one setting: 5 ms (§4.4), or 30 ms under another NHC.',
  ),
  minRequests: defaulted(
    count(),
    '100',
    'A measurement goes on for more intervals until it has seen this many.',
  ),
};
export type ControlOptions = Record<keyof typeof controlKeys, number>;

/** An NHC above varies the load as it probes. Two of its rounds average that out, and a larger step stands out from the rest. */
export function controlOf(
  { step, interval, minRequests }: Options<typeof controlKeys>,
  isUnderNhc: boolean,
): ControlOptions {
  return {
    step: step ?? (isUnderNhc ? 0.06 : 0.02),
    interval: interval ?? (isUnderNhc ? 30e6 : 5e6),
    minRequests,
  };
}

/** For a balancer that moves `loadAdmit` a step at a time, with three measurements for each, across all its range. */
export function settlingOf({ step, interval, minRequests }: ControlOptions): Settling {
  const measurements = 3 / step;
  return { settlingNs: measurements * interval, settlingRequests: measurements * minRequests };
}

/** The two knobs of Wu 2022, §4.3.2. The cache reads them; a balancer turns them. */
export interface Balancer {
  /** Whether read misses are copied into the cache. */
  readonly dataAdmit: boolean;
  /** The share of clean read hits that the cache device serves. The rest go to the level below. */
  readonly loadAdmit: number;
  /** Whether write misses go below too, whatever the write policy. */
  readonly rejectsWrites?: boolean;
  /** How often it has gone back to classic caching, to learn afresh. */
  readonly restarts?: number;
  /** For `start: steady`: how long it takes to find its setting. */
  readonly settling?: Settling;
}

export interface BalancerDeclaration<O = unknown> {
  name: string;
  /** As charts and tables write it, where a capital is not enough. */
  title?: string;
  description: string;
  /** `options` are the cache's: a balancer's keys sit beside the others, so that sweeps reach them. */
  create(options: O, monitor: Monitor, simulation: Simulation): Balancer;
}
