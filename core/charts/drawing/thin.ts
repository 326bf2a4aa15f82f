// Leaves out the points that would not change a pixel, so that drawing takes the same time however many there are.
import type { Point } from '../figures/model';
import type { PlottedAxis } from './scales';

/** A value's pixel along an axis that spans its data. */
function pixelsOf(axis: PlottedAxis, length: number): (value: number) => number {
  const start = axis.warp(axis.least);
  const scale = length / (axis.warp(axis.greatest) - start || 1);
  return (value) => Math.floor((axis.warp(value) - start) * scale);
}

/** Of points in order of x: the first, lowest, highest and last in each column of pixels. */
export function thinnedLine(points: Point[], x: PlottedAxis, width: number): Point[] {
  if (points.length <= 4 * width) return points;
  const columnOf = pixelsOf(x, width);
  const kept: Point[] = [];
  for (let first = 0, end = 1; first < points.length; first = end++) {
    const column = columnOf(points[first].x);
    let [lowest, highest] = [first, first];
    for (; end < points.length && columnOf(points[end].x) === column; end++) {
      if (points[end].y < points[lowest].y) lowest = end;
      if (points[end].y > points[highest].y) highest = end;
    }
    for (const index of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), end - 1]))
      kept.push(points[index]);
  }
  return kept;
}

const DOT_PIXELS = 2.5;
const MAX_DOTS = 8000;

/** One point for each small square that has any, so that outliers all stay. The squares grow until few enough are left. */
export function thinnedDots(
  points: Point[],
  x: PlottedAxis,
  y: PlottedAxis,
  width: number,
  height: number,
): Point[] {
  let kept = points;
  for (let side = DOT_PIXELS; kept.length > (side === DOT_PIXELS ? width : MAX_DOTS); side *= 1.3) {
    const [columns, rows] = [width, height].map((length) => Math.ceil(length / side));
    const [columnOf, rowOf] = [pixelsOf(x, columns), pixelsOf(y, rows)];
    const taken = new Uint8Array((columns + 1) * (rows + 1));
    kept = kept.filter((point) => {
      const square = columnOf(point.x) * (rows + 1) + rowOf(point.y);
      if (taken[square] !== 0) return false;
      taken[square] = 1;
      return true;
    });
  }
  return kept;
}
