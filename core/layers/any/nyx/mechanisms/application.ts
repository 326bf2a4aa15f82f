import { grown } from '../../../../engine/arrays';
import type { Histogram } from '../../../../engine/histogram';
import type { Request } from '../../../../engine/request';
import type { Simulation } from '../../../../engine/simulation';

/** The times from one completion to the same thread's next. Their mean gives a throughput with no edge effects. */
export class Cycles {
  count = 0;
  sumNs = 0;
  squaresNs2 = 0;

  constructor(readonly startNs: number) {}
}

/** The throughput and latency that a tenant reports of itself (Wu 2022, §5.2.1), as its own clients see them. */
export class Application {
  requests = 0;
  latencyNs = 0;
  /** Of the latest request to complete. */
  lastIssuedNs = 0;
  lastLatencyNs = 0;
  /** Each is given every latency. */
  readonly histograms: Histogram[] = [];
  cycles: Cycles | null = null;
  /** By thread. */
  private completedNs = new Float64Array(16);

  constructor(private readonly simulation: Simulation) {}

  get lastCompletedNs(): number {
    return this.lastIssuedNs + this.lastLatencyNs;
  }

  record(request: Request): void {
    const { nowNs } = this.simulation;
    const { histograms, cycles } = this;
    const { client, issuedNs } = request;
    const latencyNs = nowNs - issuedNs;
    this.requests++;
    this.latencyNs += latencyNs;
    this.lastIssuedNs = issuedNs;
    this.lastLatencyNs = latencyNs;
    for (let i = 0; i < histograms.length; i++) histograms[i].add(latencyNs);
    if (client >= this.completedNs.length) this.completedNs = grown(this.completedNs, client);
    if (cycles !== null && this.completedNs[client] > cycles.startNs) {
      const cycleNs = nowNs - this.completedNs[client];
      cycles.count++;
      cycles.sumNs += cycleNs;
      cycles.squaresNs2 += cycleNs * cycleNs;
    }
    this.completedNs[client] = nowNs;
  }

  threadsSince(startNs: number): number {
    return this.completedNs.reduce((count, timeNs) => count + +(timeNs > startNs), 0);
  }
}
