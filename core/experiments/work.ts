// Work is counted in events and lookups, not in the processor's time, so that a budget ends a run alike on any machine.
import type { Meters, Snapshot } from '../engine/meters';
import type { Simulation } from '../engine/simulation';
import { sum } from '../engine/statistics';

export const EVENTS_PER_SLICE = 100_000;

/** Runs so many events, and says whether there is more to do. */
export function advanceBy(simulation: Simulation, events: number, onSlice: () => void): boolean {
  for (let left = events; left > 0; left -= EVENTS_PER_SLICE) {
    const hasMore = simulation.advance(Math.min(left, EVENTS_PER_SLICE));
    // With nothing else to happen, the timeline doubles its interval until the clock overflows.
    if (simulation.nowNs === Infinity) {
      // One of them may know which layer is at fault.
      for (const check of simulation.finalChecks) check(() => 0);
      throw new Error('a request never completed; every layer must pass each one on, or complete it');
    }
    if (!hasMore) return false;
    onSlice();
  }
  return true;
}

/** In all the caches, from the first of these snapshots to the last. */
export function lookupsIn({ all }: Meters, edges: Snapshot[]): number {
  const counts = all.filter(
    ({ section, name }) => section === 'layers' && (name === 'hits' || name === 'misses'),
  );
  return sum(counts.map((meter) => meter.between(edges[0], edges[edges.length - 1])));
}
