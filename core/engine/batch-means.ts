import type { Meter, Meters, Snapshot } from './meters';
import { criticalT, mean, sum } from './statistics';

const MAX_BATCHES = 64;

/**
 * Cuts a run into batches of equal work, to tell how far chance moves a meter. When there are too many it joins
 * them in pairs, so that they grow with the run, and come to depend less and less on each other.
 */
export class BatchMeans {
  /** The meters at the start, and at the end of each batch. */
  edges: Snapshot[];

  /** `size` is the work of a batch, in any unit. */
  constructor(
    private readonly meters: Meters,
    public size: number,
    start = meters.snapshot(),
  ) {
    this.edges = [start];
  }

  get count(): number {
    return this.edges.length - 1;
  }

  /** The edges, with the last batch stretched to an end that came since. */
  edgesUpTo(end: Snapshot): Snapshot[] {
    return [...this.edges.slice(0, Math.max(1, this.count)), end];
  }

  /** Call after each `size` of work. */
  endBatch(): void {
    this.edges.push(this.meters.snapshot());
    if (this.count < MAX_BATCHES) return;
    this.edges = this.edges.filter((_, i) => i % 2 === 0);
    this.size *= 2;
  }
}

/** By the jackknife, which suits a ratio: the meter is read again with each batch left out in turn. */
function marginWith(batches: number, meter: Meter, edges: Snapshot[]): number {
  const last = edges.length - 1;
  const edge = (batch: number): Snapshot => edges[Math.round((batch * last) / batches)];
  const values = Array.from({ length: batches }, (_, batch) => {
    const [from, to] = [edge(batch), edge(batch + 1)];
    const without = edges[last].map((count, place) => count - (to[place] - from[place]));
    return meter.between(edges[0], without);
  });
  const middle = mean(values);
  const variance = (sum(values.map((value) => (value - middle) ** 2)) * (batches - 1)) / batches;
  return criticalT(batches - 1) * Math.sqrt(variance);
}

/**
 * Half the width of the 95% interval of a rate or a ratio, over at least two batches. Long batches show slow
 * swings, and short ones give a surer figure, so it is the wider of the two.
 */
export function marginOf(meter: Meter, edges: Snapshot[]): number {
  return Math.max(...[8, 16].map((batches) => marginWith(Math.min(batches, edges.length - 1), meter, edges)));
}
