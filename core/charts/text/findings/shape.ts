// How a metric answers to more of something: it still gains, has stopped gaining, never did, or loses.
import type { IndexedFactor } from '../../figures/factors';
import { byCost, gainOf, isAhead, isTrusted, type Point } from './points';

/** A smaller gain is no help. */
export const FLAT = 0.05;
/** A curve that gains more than this from its last doubling has not stopped, however slowly it goes. */
const FLAT_DOUBLING = 0.01;
/** No plateau is seen through an interval whose ends are further apart than this ratio. */
const WIDEST = 1.25;
const LEAST_POINTS = 3;

/** `at` is the point that the shape is about, and `from` the earlier one that it is compared with. */
export interface Shape {
  kind: 'level' | 'stops' | 'gains' | 'loses';
  from: Point;
  at: Point;
  last: Point;
}

export const amountOf = ({ run }: Point, { settings, index }: IndexedFactor): number =>
  settings[run.choices[index]].value ?? 0;

/** `isEnough` knows from the mechanism that more would change nothing. Undefined if the points do not tell. */
export function shapeOf(
  points: Point[],
  factor: IndexedFactor,
  isEnough: (point: Point) => boolean = () => false,
): Shape | undefined {
  const curve = points.toSorted((a, b) => amountOf(a, factor) - amountOf(b, factor));
  const [first, last] = [curve[0], curve[curve.length - 1]];
  const half = curve.findLast((point) => amountOf(point, factor) <= amountOf(last, factor) / 2);
  if (curve.length < LEAST_POINTS || half === undefined || !isTrusted(last)) return undefined;
  const [best] = curve.toSorted(byCost);
  if (isAhead(best, last, FLAT)) return { kind: 'loses', from: best, at: last, last };
  const gains = !isEnough(last) && isAhead(last, half, FLAT_DOUBLING);
  const start = curve.findLastIndex((point) => gainOf(best, point) >= FLAT) + 1;
  const plateau = curve.slice(start);
  const isSharp = (point: Point): boolean =>
    isTrusted(point) && (isEnough(point) || point.high <= WIDEST * point.low);
  if (plateau.length > 0 && plateau.every(isSharp)) {
    if (start === 0) return { kind: 'level', from: first, at: last, last };
    // A doubtful point just before the plateau might belong to it.
    const hasEnded = isEnough(last) || (plateau.includes(half) && !gains);
    if (hasEnded && curve[start - 1].low > 0) return { kind: 'stops', from: first, at: plateau[0], last };
  }
  return gains ? { kind: 'gains', from: half, at: last, last } : undefined;
}
