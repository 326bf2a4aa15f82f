import { Histogram } from '../../../../engine/histogram';
import { NS_PER_SECOND, type Simulation } from '../../../../engine/simulation';
import { mean, sum } from '../../../../engine/statistics';
import type { Client, Gauge, Terms, Usage } from '../policies/policy';
import type { Instance } from './instance';

/** An hour, so that a delay stays finite however often a policy doubles it. */
const MAX_DELAY_NS = 3600 * NS_PER_SECOND;

const countersOf = ({ library, application, lagNs, pausedNs }: Instance) =>
  ({
    requests: application.requests,
    latencyNs: application.latencyNs,
    accesses: library.accesses,
    bytes: library.bytes,
    resourceNs: library.resourceNs,
    serviceNs: library.serviceNs,
    lagNs,
    pausedNs,
  }) as const;
type Counters = ReturnType<typeof countersOf>;

class MemberGauge implements Gauge {
  private startNs = 0;
  private start: Counters[] = [];
  private wasBusy = false;

  constructor(
    readonly client: Member,
    private readonly histogram: Histogram | null,
    private readonly simulation: Simulation,
  ) {
    if (histogram) for (const { application } of client.instances) application.histograms.push(histogram);
    this.restart();
  }

  get requests(): number {
    return sum(
      this.client.instances.map(({ application }, i) => application.requests - this.start[i].requests),
    );
  }

  get elapsedNs(): number {
    return this.simulation.nowNs - this.startNs;
  }

  get starvedNs(): number {
    const { client, start } = this;
    if (!this.wasBusy || !client.isBusy || this.requests > 0) return 0;
    return this.elapsedNs - mean(client.instances.map(({ pausedNs }, i) => pausedNs - start[i].pausedNs));
  }

  restart(): void {
    this.wasBusy = this.client.isBusy;
    this.startNs = this.simulation.nowNs;
    this.start = this.client.instances.map(countersOf);
    if (this.histogram?.count) this.histogram.clear();
  }

  quantileNs(share: number): number {
    return this.histogram?.quantile(share) ?? 0;
  }

  read(): Usage {
    const { instances, delayNs } = this.client;
    const { elapsedNs, starvedNs } = this;
    const end = instances.map(countersOf);
    const growths = (key: keyof Counters): number[] => end.map((now, i) => now[key] - this.start[i][key]);
    const [requests, lags] = [growths('requests'), growths('lagNs')];
    const threads = instances.map(({ application }) => application.threadsSince(this.startNs));
    const perSecond = (amount: number): number => (amount / elapsedNs) * NS_PER_SECOND;
    // Arrivals are as much faster than completions as the lag behind them grows.
    const arrivals = instances.map(({ isOpen }, i) =>
      isOpen && lags[i] < elapsedNs * 0.999 ? requests[i] / (1 - lags[i] / elapsedNs) : Infinity,
    );
    const accesses = sum(growths('accesses'));
    const serviceNs = sum(growths('serviceNs')) / accesses;
    const isOpen = instances.every((instance) => instance.isOpen);
    const workers = sum(instances.map(({ isOpen, library }, i) => (isOpen ? library.workers : threads[i])));
    const runningNs = elapsedNs - mean(growths('pausedNs'));
    const cycleNs = Math.max((workers * runningNs) / accesses, delayNs + serviceNs);
    return {
      requests: sum(requests),
      iops: perSecond(sum(requests)),
      latencyMeanNs: sum(growths('latencyNs')) / Math.max(1, sum(requests)),
      starvedNs,
      p99Ns: starvedNs || this.quantileNs(0.99),
      demand: perSecond(sum(arrivals)),
      threads: sum(threads),
      bandwidth: perSecond(sum(growths('bytes'))),
      resourceShare: sum(growths('resourceNs')) / elapsedNs,
      delayFor(factor: number): number {
        if (accesses === 0) return delayNs / factor;
        if (!isOpen) return delayNs + cycleNs * (1 / factor - 1);
        // An open loop's workers have idle time, which a delay must use up before it slows anything.
        return (factor < 1 ? cycleNs : delayNs + serviceNs) / factor - serviceNs;
      },
    };
  }
}

/** The tenants that a policy treats as one client. */
export class Member implements Client {
  allowance = 1;
  private readonly throttle = { delayNs: 0, isPaused: false, isOverdrawn: false };

  constructor(
    readonly name: string,
    readonly terms: Terms,
    readonly instances: Instance[],
    readonly isGroup: boolean,
    private readonly simulation: Simulation,
  ) {
    for (const instance of instances) instance.throttles.push(this.throttle);
  }

  get delayNs(): number {
    return this.throttle.delayNs;
  }

  set delayNs(delayNs: number) {
    this.throttle.delayNs = delayNs >= 1 ? Math.min(MAX_DELAY_NS, delayNs) : 0;
    for (const instance of this.instances) instance.applyThrottles();
  }

  get isPaused(): boolean {
    return this.throttle.isPaused;
  }

  set isPaused(isPaused: boolean) {
    if (isPaused === this.throttle.isPaused) return;
    this.throttle.isPaused = isPaused;
    for (const instance of this.instances) instance.applyThrottles();
  }

  get isOverdrawn(): boolean {
    return this.throttle.isOverdrawn;
  }

  set isOverdrawn(isOverdrawn: boolean) {
    this.throttle.isOverdrawn = isOverdrawn;
  }

  get resourceNs(): number {
    return this.instances.reduce((total, { library }) => total + library.resourceNs, 0);
  }

  get bytes(): number {
    return this.instances.reduce((total, { library }) => total + library.bytes, 0);
  }

  get isBusy(): boolean {
    return this.instances.some(({ library }) => library.inFlight + library.held > 0);
  }

  gauge(keepsLatencies = false): Gauge {
    return new MemberGauge(this, keepsLatencies ? new Histogram() : null, this.simulation);
  }
}
