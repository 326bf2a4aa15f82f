import type { Simulation } from '../../../../engine/simulation';
import { Application } from './application';
import type { Library } from './library';

/** What one policy has set. A tenant in a group is under two. */
export interface Throttle {
  readonly delayNs: number;
  readonly isPaused: boolean;
  readonly isOverdrawn?: boolean;
}

/** One tenant, as Nyx knows it. */
export class Instance {
  readonly application: Application;
  readonly throttles: Throttle[] = [];
  /** Set aside from its throttles while some tenant is measured alone. */
  private override: Throttle | null = null;
  private pausedBeforeNs = 0;
  private changedNs = 0;

  constructor(
    readonly name: string,
    readonly library: Library,
    /** Whether its requests arrive on a schedule of their own. */
    readonly isOpen: boolean,
    private readonly simulation: Simulation,
  ) {
    this.application = new Application(simulation);
  }

  get pausedNs(): number {
    return this.pausedBeforeNs + (this.library.isPaused ? this.simulation.nowNs - this.changedNs : 0);
  }

  /** How far it has fallen behind its arrivals. */
  get lagNs(): number {
    const { lastIssuedNs, lastLatencyNs } = this.application;
    return this.library.isPaused && this.library.held > 0
      ? this.simulation.nowNs - lastIssuedNs
      : lastLatencyNs;
  }

  get isOverdrawn(): boolean {
    return this.throttles.some(({ isOverdrawn }) => isOverdrawn);
  }

  overrule(override: Throttle | null): void {
    this.override = override;
    this.applyThrottles();
  }

  applyThrottles(): void {
    const throttles = this.override ? [this.override] : this.throttles;
    this.pausedBeforeNs = this.pausedNs;
    this.changedNs = this.simulation.nowNs;
    this.library.throttle(
      throttles.reduce((total, { delayNs }) => total + delayNs, 0),
      throttles.some(({ isPaused }) => isPaused),
    );
  }
}
