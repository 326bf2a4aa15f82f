import { CLOCK, type Meter, type Snapshot } from './meters';
import { type Simulation, Timer } from './simulation';

export const MAX_POINTS = 200;
const FIRST_INTERVAL_NS = 1000;

/**
 * Snapshots the meters at even intervals. A run's length is not always known, so whenever the points
 * run out it keeps every other one and doubles the interval: 100 to 200 points, in fixed memory.
 */
export class Timeline {
  private snapshots: Snapshot[];
  private intervalNs: number;
  private readonly timer: Timer;

  /** Start it after every meter is registered. */
  constructor(
    private readonly simulation: Simulation,
    plannedNs?: number,
    plannedPoints = MAX_POINTS,
  ) {
    this.intervalNs = plannedNs === undefined ? FIRST_INTERVAL_NS : plannedNs / plannedPoints;
    this.snapshots = [simulation.meters.snapshot()];
    this.timer = new Timer(simulation, () => this.sample());
    this.timer.start(this.intervalNs);
  }

  /** Closes the last interval at the end of the run, joining it to the one before if it is a sliver. */
  finish(end: Snapshot): void {
    const last = this.snapshots[this.snapshots.length - 1];
    const isSliver = (end[CLOCK] - last[CLOCK]) * 1e9 < this.intervalNs / 2;
    if (isSliver && this.snapshots.length > 1) this.snapshots.pop();
    this.snapshots.push(end);
  }

  /** The end of each interval, in seconds since it started. */
  times(): number[] {
    return this.snapshots.slice(1).map((snapshot) => snapshot[CLOCK] - this.snapshots[0][CLOCK]);
  }

  series(meter: Meter): number[] {
    return this.snapshots.slice(1).map((snapshot, i) => meter.between(this.snapshots[i], snapshot));
  }

  private sample(): void {
    this.snapshots.push(this.simulation.meters.snapshot());
    if (this.snapshots.length > MAX_POINTS + 2) {
      this.snapshots = this.snapshots.filter((_, i) => i % 2 === 0);
      this.intervalNs *= 2;
    }
    this.timer.start(this.intervalNs);
  }
}
