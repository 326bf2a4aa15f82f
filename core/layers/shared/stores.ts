// What a layer says of its sizes, so that a large stack can be run as a miniature of itself.
import type { Quantity } from '../../schema/units';

/** Room that a layer fills with data. */
export interface Store {
  sizeBytes: number;
  /** What it keeps track of one by one: a block, a page or an object. */
  unitBytes: number;
  /** A log fills however small the dataset is. */
  isLog?: boolean;
  /** How many times more requests a unit takes to settle than a cache's block does. 1 if left out. */
  slowness?: number;
  /** How few units it can be shrunk to and behave alike. If left out, enough for thousands of requests. */
  enoughUnits?: number;
}

/** A store of a size in bytes, or of a share of the footprint. */
export function storeOf(
  { kind, value }: Quantity,
  unitBytes: number,
  workload: { footprintBytes(blockBytes: number): number },
): Store {
  return { sizeBytes: kind === 'share' ? value * workload.footprintBytes(unitBytes) : value, unitBytes };
}

/** A share of the footprint shrinks with the footprint. */
export function smaller(size: Quantity, scale: number, least = 1): Quantity {
  if (size.kind === 'share') return size;
  return { ...size, value: Math.max(Math.min(least, size.value), Math.round(size.value / scale)) };
}
