import { textWidth } from '../../core/charts/drawing/text-width';
import { drawFigure } from '../../core/charts/export/draw';

/** A queue that serves 1000 requests a second for each client, up to two, and one that is twice as slow. */
export const QUEUES = `
{ device: quick, model: queue, latency: 1ms, servers: 2 }
---
{ device: slow, model: queue, latency: 2ms, servers: 2 }
---
workload: w
---
{ workload: pair, tenants: { a: { clients: 1 }, b: { clients: 1, size: 8KiB } } }
---
`;

/** The corners of a label's letters, on the page. */
function cornersOf({ text, x, y, size, isBold, anchor, angle }) {
  const width = textWidth(text, size, isBold);
  const left = { start: 0, middle: -width / 2, end: -width }[anchor];
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((angle * Math.PI) / 180));
  const [top, bottom] = [-0.72 * size, 0.1 * size];
  return [
    [left, top],
    [left + width, top],
    [left + width, bottom],
    [left, bottom],
  ].map(([dx, dy]) => [x + dx * cos - dy * sin, y + dx * sin + dy * cos]);
}

/** Two rectangles are apart if one's edge separates them. */
function areApart(a, b) {
  return [a, b].some((own) =>
    [1, 3].some((corner) => {
      const along = ([x, y]) => x * (own[corner][0] - own[0][0]) + y * (own[corner][1] - own[0][1]);
      const [p, q] = [a.map(along), b.map(along)];
      return Math.max(...p) <= Math.min(...q) || Math.max(...q) <= Math.min(...p);
    }),
  );
}

/** The labels that leave the page or touch another. */
export function labelFaults(figure, page) {
  const { shapes, width, height } = drawFigure(figure, page);
  const labels = shapes
    .filter(({ text }) => text?.trim())
    .map((shape) => ({ text: shape.text, corners: cornersOf(shape) }));
  return labels.flatMap(({ text, corners }, i) => [
    ...(corners.some(([x, y]) => x < -0.5 || y < -0.5 || x > width + 0.5 || y > height + 0.5)
      ? [`${text} is clipped`]
      : []),
    ...labels
      .slice(0, i)
      .flatMap((other) => (areApart(corners, other.corners) ? [] : [`${text} touches ${other.text}`])),
  ]);
}
