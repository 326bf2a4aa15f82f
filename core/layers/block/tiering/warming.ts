// At its own pace, tiering would take minutes of simulated time to sort even a miniature's data. So while a stack
// is warmed its moves are free, and its policy decides far more often.
import { replaysTrace } from '../../../workloads/long-use';
import type { LayerContext } from '../../shared/declaration';
import { MovePlanner } from './planner';
import type { Router, RouterParts } from './router';
import { Place } from './segments';

/** The policy may plan this many moves, after every so many requests. */
const MOVES = 32;
const REQUESTS_PER_ROUND = 1024;
/** It needs this many rounds to take its offload ratio across all its range and back. */
const SETTLING_ROUNDS = 100;
/** So many requests for each slot tell the hot segments from the cold. */
const REQUESTS_PER_SLOT = 64;

/** `decide` has the policy plan a round of so many bytes. A trace may be too short to wait for its heat to show. */
export function hurry(
  { heat, segments }: RouterParts,
  { mover }: Router,
  decide: (allowanceBytes: number) => void,
  { simulation, name, workload }: LayerContext,
): void {
  const firstRound = workload.tenants.some(replaysTrace)
    ? 1
    : Math.ceil((REQUESTS_PER_SLOT * segments.slots) / REQUESTS_PER_ROUND);
  const { minEpoch } = heat;
  heat.minEpoch = firstRound * REQUESTS_PER_ROUND;
  // Long use leaves the hottest segments on the fast tier, but gets there by rare swaps if cold ones came first.
  const promoteHottest = (): void => {
    const planner = new MovePlanner(heat, segments, Infinity);
    for (const segment of heat.ranked(Place.Below).slice(0, segments.free)) planner.move(segment, Place.Fast);
    mover.start(planner.moves);
    heat.minEpoch = minEpoch;
  };
  let requests = 0;
  simulation.clientWatchers.push({
    resume(): void {
      if (!simulation.isWarming || ++requests % REQUESTS_PER_ROUND !== 0) return;
      const round = requests / REQUESTS_PER_ROUND;
      if (round === firstRound) promoteHottest();
      else if (round > firstRound) decide(MOVES * segments.segmentBytes);
    },
  });
  const settlingRequests = (firstRound + SETTLING_ROUNDS) * REQUESTS_PER_ROUND;
  simulation.controlLoops.push({ owner: name, settlingNs: 0, settlingRequests });
}
