import type { Simulation } from '../../../engine/simulation';
import { Traffic, TrafficWindow } from '../../shared/traffic';

/** What clients ask of one tier and how long it takes them, smoothed. It is all that a policy knows of a device. */
export class TierLoad {
  readonly traffic: Traffic;
  /** Zero until the tier has served something, so that a policy tries it. */
  latencyNs = 0;
  requestsPerInterval = 0;
  private lowestNs = 0;
  private readonly window: TrafficWindow;

  constructor(simulation: Simulation) {
    this.traffic = new Traffic(simulation);
    this.window = new TrafficWindow(this.traffic, simulation);
  }

  /** Ends an interval, which gets `weight` in the averages. */
  sample(weight: number): void {
    const { window } = this;
    this.requestsPerInterval += weight * (window.requests - this.requestsPerInterval);
    if (window.requests === 0 && window.occupancyNs > 0) return;
    // An idle tier shows no latency. Keeping its last one would shun it for good after a busy spell.
    const latestNs = window.requests > 0 ? window.latencyNs : this.lowestNs;
    this.latencyNs += (this.latencyNs === 0 ? 1 : weight) * (latestNs - this.latencyNs);
    this.lowestNs = Math.min(this.lowestNs || Infinity, latestNs);
    window.restart();
  }
}
