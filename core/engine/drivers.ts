import type { Layer } from './layer';
import type { Measurement } from './measurement';
import type { Continuation, Request } from './request';
import type { Simulation } from './simulation';

/** Says what a tenant asks for. A request's `step` and `subject` are the source's to use. */
export interface RequestSource {
  /**
   * Starts an operation: fills in its first request, or returns false when there are no more.
   * `request.client` says who asks. In an open loop it also sets `issuedNs`, the arrival time.
   */
  next(request: Request): boolean;
  /** Turns a completed request into its operation's next one, such as an fsync, if there is one. */
  followUp(request: Request): boolean;
}

/** Makes clients wait between operations. */
export interface Pace {
  /** Sets `request.wakeNs` to when its client goes on. */
  pause(request: Request): void;
}

/** The software that issues the requests. */
export interface Program {
  /** The processor time that it spends on a completed request before it goes on. */
  costNs(request: Request): number;
}

/** What a driver connects. */
export interface Wiring {
  simulation: Simulation;
  measurement: Measurement;
  source: RequestSource;
  /** Null if it takes no time. */
  program: Program | null;
  top: Layer;
  tenant: number;
  /** Called when it will issue nothing more, and all that it issued has completed. */
  onEnd(): void;
}

/** Sees an operation through, from its first request's completion to its last. */
abstract class Driver implements Continuation {
  private readonly onComputed: Continuation = { resume: (request) => this.goOn(request) };

  constructor(protected readonly wiring: Wiring) {}

  resume(request: Request): void {
    const { simulation, measurement, program } = this.wiring;
    measurement.recordCompletion(request);
    if (program === null) this.goOn(request);
    else simulation.spend(request, program.costNs(request), this.onComputed);
  }

  protected abstract endOperation(request: Request): void;

  protected issue(request: Request): void {
    const { simulation, measurement, top } = this.wiring;
    request.issuedNs = simulation.nowNs;
    measurement.recordIssue(request);
    top.submit(request);
  }

  private goOn(request: Request): void {
    const { measurement, source } = this.wiring;
    if (measurement.wantsMore && source.followUp(request)) this.issue(request);
    else this.endOperation(request);
  }
}

/** Clients that each wait for one request before they issue the next. */
export class ClosedLoop extends Driver {
  private clients = 0;
  private active = 0;
  private isFinished = false;
  /** By client: its request while it is not needed. */
  private readonly resting: (Request | null)[] = [];
  private readonly onWake: Continuation = { resume: (request) => this.begin(request) };

  constructor(
    wiring: Wiring,
    private readonly pace: Pace | null,
  ) {
    super(wiring);
  }

  /** Clients that are no longer needed first finish their operation. */
  setClients(count: number): void {
    const { simulation, tenant } = this.wiring;
    if (this.isFinished) return;
    this.clients = count;
    while (this.resting.length < count) {
      this.resting.push(
        Object.assign(simulation.requests.acquire(this), { tenant, client: this.resting.length }),
      );
    }
    for (let client = 0; client < count; client++) {
      const request = this.resting[client];
      if (request === null) continue;
      this.resting[client] = null;
      this.active++;
      request.wakeNs = simulation.nowNs;
      simulation.schedule(request, this.onWake);
    }
  }

  /** Begins no more operations. */
  finish(): void {
    if (this.isFinished) return;
    this.isFinished = true;
    this.clients = 0;
    if (this.active === 0) this.wiring.onEnd();
  }

  protected endOperation(request: Request): void {
    if (this.pace === null) return this.begin(request);
    this.pace.pause(request);
    this.wiring.simulation.schedule(request, this.onWake);
  }

  private begin(request: Request): void {
    const { simulation, measurement, source } = this.wiring;
    if (request.client < this.clients) {
      request.issuedNs = simulation.nowNs;
      if (measurement.wantsMore && source.next(request)) return this.issue(request);
      this.finish();
    }
    this.resting[request.client] = request;
    if (--this.active === 0 && this.isFinished) this.wiring.onEnd();
  }
}

/** Past this many in flight, arrivals wait outside the stack. The wait counts as latency but takes no memory. */
const MAX_IN_FLIGHT = 65_536;
/** A cold stack may be too slow for its load. While it is warmed, all later arrivals are put off when it has this many. */
const MAX_WARMING_IN_FLIGHT = 2048;

/** Operations that arrive on their own schedule, however slowly the stack answers. */
export class OpenLoop extends Driver {
  private inFlight = 0;
  private issued = 0;
  /** How many were in flight when the last one arrived. */
  private backlog = 0;
  private isFinished = false;
  /** The arrival that found the stack full. */
  private held: Request | null = null;
  private putOffNs = 0;
  private readonly onArrival: Continuation = { resume: (request) => this.arrive(request) };

  start(): void {
    this.scheduleNext();
  }

  /** Whether a backlog had built up that the stack was not clearing. */
  get isOverloaded(): boolean {
    return this.backlog >= Math.min(MAX_IN_FLIGHT, Math.max(100, 0.02 * this.issued));
  }

  protected endOperation(request: Request): void {
    const { simulation } = this.wiring;
    simulation.requests.release(request);
    this.inFlight--;
    const { held } = this;
    this.held = null;
    if (held !== null && simulation.isWarming) {
      this.putOffNs += simulation.nowNs - held.issuedNs;
      held.issuedNs = simulation.nowNs;
    }
    if (held !== null) this.arrive(held);
    else if (this.isFinished && this.inFlight === 0) this.wiring.onEnd();
  }

  private arrive(request: Request): void {
    const { simulation, measurement, top } = this.wiring;
    if (this.inFlight >= (simulation.isWarming ? MAX_WARMING_IN_FLIGHT : MAX_IN_FLIGHT)) {
      this.held = request;
    } else if (measurement.wantsMore) {
      this.backlog = ++this.inFlight;
      if (!simulation.isWarming) this.issued++;
      measurement.recordIssue(request);
      top.submit(request);
      this.scheduleNext();
    }
  }

  private scheduleNext(): void {
    const { simulation, source, tenant } = this.wiring;
    const request = simulation.requests.acquire(this);
    request.tenant = tenant;
    request.client = 0;
    if (source.next(request)) {
      request.issuedNs += this.putOffNs;
      request.wakeNs = Math.max(simulation.nowNs, request.issuedNs);
      simulation.schedule(request, this.onArrival);
    } else {
      this.isFinished = true;
      if (this.inFlight === 0) this.wiring.onEnd();
    }
  }
}
