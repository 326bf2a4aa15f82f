import { FLOAT_ZERO } from './floats';
import { Histogram } from './histogram';
import type { MeterGroup, Snapshot } from './meters';
import { Op, type Request } from './request';
import { NS_PER_SECOND, type Simulation } from './simulation';

/** A stretch of a run, in simulated time or in requests. */
export type Span = { ns: number } | { requests: number };

/** What one tenant's clients saw after warm-up. */
export class Tally {
  readonly readLatencyNs = new Histogram();
  readonly writeLatencyNs = new Histogram();
  readonly flushLatencyNs = new Histogram();
  readBytes = FLOAT_ZERO;
  writeBytes = FLOAT_ZERO;
  /** Deletions, opens and the like. */
  others = 0;
  /** When the tenant started, and when it ended if it has. */
  startNs = 0;
  endNs = Infinity;

  /** Requests, bytes and latency from before the warm-up ended, which the time series still show. */
  private earlier = { requests: 0, bytes: 0, latencyNs: 0 };

  get sinceStart(): Tally['earlier'] {
    const { earlier, readLatencyNs: reads, writeLatencyNs: writes } = this;
    return {
      requests: earlier.requests + reads.count + writes.count,
      bytes: earlier.bytes + this.readBytes + this.writeBytes,
      latencyNs: earlier.latencyNs + reads.sum + writes.sum,
    };
  }

  restart(): void {
    this.earlier = this.sinceStart;
    this.readBytes = this.writeBytes = this.others = 0;
    for (const histogram of [this.readLatencyNs, this.writeLatencyNs, this.flushLatencyNs]) histogram.clear();
  }

  merge(other: Tally): this {
    this.readLatencyNs.merge(other.readLatencyNs);
    this.writeLatencyNs.merge(other.writeLatencyNs);
    this.flushLatencyNs.merge(other.flushLatencyNs);
    this.readBytes += other.readBytes;
    this.writeBytes += other.writeBytes;
    this.others += other.others;
    return this;
  }

  /** Reads and writes together. */
  latencyNs(): Histogram {
    return new Histogram().merge(this.readLatencyNs).merge(this.writeLatencyNs);
  }
}

function watch(meters: MeterGroup, tallies: Tally[]): void {
  const total = (key: 'requests' | 'bytes' | 'latencyNs'): number =>
    tallies.reduce((sum, tally) => sum + tally.sinceStart[key], 0);
  meters.rate('iops', 'rate', () => total('requests'));
  meters.rate('bandwidth', 'bandwidth', () => total('bytes'));
  meters.ratio(
    'latencyMean',
    'time',
    () => total('latencyNs') / NS_PER_SECOND,
    () => total('requests'),
  );
}

/** Watches the top of the stack: tallies completions, ends the warm-up, and ends the run. */
export class Measurement {
  readonly tallies: Tally[];
  /** The meters when the warm-up ended; undefined until then. */
  start: Snapshot | undefined;
  /** Reads and writes since time zero. */
  completed = 0;
  private issued = 0;
  /** Those that brought the stack to a steady start. */
  private completedBefore = 0;
  /** The count of completions that ends the warm-up or the run, where a count does. */
  private milestone = Infinity;
  private issueLimit = Infinity;
  private startNs = 0;

  /** `tenantNames` is empty for a workload without tenants. Without a `length`, the workload ends the run. */
  constructor(
    private readonly simulation: Simulation,
    tenantNames: string[],
    private readonly warmup: Span,
    private readonly length?: Span,
    private readonly mayBeLengthened = false,
  ) {
    this.tallies = Array.from({ length: Math.max(1, tenantNames.length) }, () => new Tally());
    watch(simulation.meters.of('workload'), this.tallies);
    for (const [tenant, name] of tenantNames.entries())
      watch(simulation.meters.of('tenants', name), [this.tallies[tenant]]);
  }

  /** Call after every meter is registered, and before the first request or when a steady start is reached. */
  begin(): void {
    const { warmup } = this;
    this.completedBefore = this.completed;
    if ('ns' in warmup && warmup.ns > 0) this.simulation.after(warmup.ns, () => this.endWarmup());
    else if ('requests' in warmup && warmup.requests > 0) this.milestone = this.completed + warmup.requests;
    else this.endWarmup();
  }

  /**
   * Without a warm-up, a run of so many requests issues just that many, and every layer's counts add up.
   * After one, the load stays on to the end, so that draining the queues does not lower the throughput.
   */
  get wantsMore(): boolean {
    return this.issued < this.issueLimit;
  }

  /** Reads and writes that have been issued and not completed. */
  get inFlight(): number {
    return this.issued - this.completed;
  }

  /** The share of the run that is done, or undefined where only the workload knows. */
  get progress(): number | undefined {
    const { warmup, length, simulation } = this;
    if (length === undefined) return undefined;
    if ('ns' in warmup && 'ns' in length)
      return (simulation.nowNs - simulation.originNs) / (warmup.ns + length.ns);
    if ('requests' in warmup && 'requests' in length)
      return (this.completed - this.completedBefore) / (warmup.requests + length.requests);
    if (this.start === undefined) return 0;
    if ('ns' in length) return (simulation.nowNs - this.startNs) / length.ns;
    return 1 - (this.milestone - this.completed) / length.requests;
  }

  recordIssue(request: Request): void {
    if (request.op <= Op.Write) this.issued++;
  }

  recordCompletion(request: Request): void {
    const tally = this.tallies[request.tenant];
    const latencyNs = this.simulation.nowNs - request.issuedNs;
    if (request.op <= Op.Write) {
      const isRead = request.op === Op.Read;
      (isRead ? tally.readLatencyNs : tally.writeLatencyNs).add(latencyNs);
      if (isRead) tally.readBytes += request.sizeBytes;
      else tally.writeBytes += request.sizeBytes;
      const { clientWatchers } = this.simulation;
      for (let i = 0; i < clientWatchers.length; i++) clientWatchers[i].resume(request);
      if (++this.completed === this.milestone) this.passMilestone();
    } else if (request.op === Op.Flush) {
      tally.flushLatencyNs.add(latencyNs);
    } else {
      tally.others++;
    }
  }

  private passMilestone(): void {
    if (this.start === undefined) this.endWarmup();
    else this.simulation.stop();
  }

  private endWarmup(): void {
    const { simulation, length } = this;
    for (const tally of this.tallies) tally.restart();
    this.start = simulation.meters.snapshot();
    this.startNs = simulation.nowNs;
    simulation.pause();
    if (length === undefined) return;
    if ('ns' in length) simulation.after(length.ns, () => simulation.stop());
    else this.milestone = this.completed + length.requests;
    if (this.issued === this.completedBefore && !this.mayBeLengthened) this.issueLimit = this.milestone;
  }
}
