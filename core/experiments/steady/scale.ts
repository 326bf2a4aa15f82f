// How many times smaller than life to model a stack: small enough to fill quickly, and large enough to behave alike.
import type { Store } from '../../layers/shared/stores';

/** What each store should keep: so many units, requests, and times the requests in flight. */
const ENOUGH = { units: 2048, requests: 1024, depths: 32 };
/** If need be it can do with this much of that. */
const PRESSED = 1 / 8;
/** A smaller store is shrunk past what is enough, once the largest would be this many times the target. */
const PATIENCE = 4;
/** Past this many units the largest store has its way, whatever becomes of the others. */
const MOST_UNITS = 2 ** 21;

export interface Demands {
  stores: Store[];
  footprintBytes: number;
  requestBytes: number;
  /** How many requests are in flight. */
  depth: number;
  /** The most that the workload can be shrunk by. */
  largestScale: number;
  /** How many units the largest store should have, and up to how many it is left as it is. */
  targetUnits: number;
  exactUnits: number;
}

/** The work of filling a store, in a cache's blocks. It holds no more than there is. */
export function unitsIn(
  { sizeBytes, unitBytes, isLog, slowness = 1 }: Store,
  footprintBytes: number,
): number {
  return (slowness * Math.min(sizeBytes, isLog ? Infinity : footprintBytes)) / unitBytes;
}

function largestScaleFor(store: Store, { requestBytes, depth }: Demands, isPressed: boolean): number {
  const { sizeBytes, unitBytes, enoughUnits } = store;
  const enoughBytes =
    enoughUnits === undefined
      ? Math.max(ENOUGH.units * unitBytes, Math.max(ENOUGH.requests, ENOUGH.depths * depth) * requestBytes)
      : enoughUnits * unitBytes;
  return Math.max(1, sizeBytes / (enoughBytes * (isPressed ? PRESSED : 1)));
}

/** Whether a store is left too small to behave as the real one does. */
export function isCramped(store: Store, demands: Demands, scale: number): boolean {
  return scale > largestScaleFor(store, demands, true);
}

/** Rounded down to two digits, so that it reads well. */
function rounded(scale: number): number {
  const step = 10 ** Math.max(0, Math.floor(Math.log10(scale)) - 1);
  return Math.floor(scale / step) * step;
}

export function chooseScale(demands: Demands): number {
  const { stores, footprintBytes, largestScale, targetUnits } = demands;
  const units = Math.max(0, ...stores.map((store) => unitsIn(store, footprintBytes)));
  if (units <= demands.exactUnits) return 1;
  const allowed = (isPressed: boolean): number =>
    Math.min(...stores.map((store) => largestScaleFor(store, demands, isPressed)));
  const scale = Math.max(
    Math.min(units / targetUnits, allowed(false)),
    Math.min(units / (PATIENCE * targetUnits), allowed(true)),
    units / MOST_UNITS,
  );
  return rounded(Math.max(1, Math.min(scale, largestScale)));
}
