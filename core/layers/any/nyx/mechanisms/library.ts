// The library through which a tenant makes every access (Wu 2022, §5.2.3): it throttles, accounts, and passes on.
import type { Layer } from '../../../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../../../engine/request';
import type { Simulation } from '../../../../engine/simulation';
import type { Profile } from './profile';

const DELAY_UNIT_NS = 10;
/** The cores of the server in Wu 2022, §5.3. */
const LEAST_WORKERS = 16;

export interface LibraryWiring {
  simulation: Simulation;
  below: Layer;
  profile: Profile;
  /** The reads and the writes below, of all tenants together. */
  accessing: Int32Array;
  accessCostNs: number;
  /** How many requests it serves at once. Infinity where each client is a thread; undefined to suit the stack. */
  workers: number | undefined;
}

export class Library implements Layer, Continuation {
  accesses = 0;
  bytes = 0;
  resourceNs = 0;
  /** The time that accesses spent in the delay loop, and below. */
  delayedNs = 0;
  serviceNs = 0;
  /** Requests below, and those held here. */
  inFlight = 0;
  held = 0;
  delayNs = 0;
  isPaused = false;
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly profile: Profile;
  private readonly accessCostNs: number;
  private readonly fixedWorkers: number | undefined;
  private readonly accessing: Int32Array;
  private isThrottled = false;
  /** A held request waits for a thread, and then in that thread's delay loop. All wait as long, so in order. */
  private readonly backlog = new RequestQueue();
  private readonly spinning = new RequestQueue();
  private spinners = 0;
  /** Wakes the first spinner. One that a shorter delay has overtaken fires unheeded. */
  private alarm: Request | null = null;
  private readonly onAlarm: Continuation = { resume: (alarm) => this.ring(alarm) };
  private readonly onCostSpent: Continuation = { resume: (access) => this.below.submit(access) };

  constructor(wiring: LibraryWiring) {
    this.simulation = wiring.simulation;
    this.below = wiring.below;
    this.profile = wiring.profile;
    this.accessing = wiring.accessing;
    this.accessCostNs = wiring.accessCostNs;
    this.fixedWorkers = wiring.workers;
  }

  get workers(): number {
    return this.fixedWorkers ?? Math.max(LEAST_WORKERS, this.profile.saturatingThreads);
  }

  /** Applies at once, also to the accesses that are waiting. */
  throttle(delayNs: number, isPaused: boolean): void {
    this.delayNs = Math.round(delayNs / DELAY_UNIT_NS) * DELAY_UNIT_NS;
    this.isPaused = isPaused;
    this.isThrottled = isPaused || this.delayNs > 0;
    this.release();
  }

  submit(request: Request): void {
    if (!this.isThrottled && this.held === 0 && this.inFlight < this.workers) return this.access(request);
    this.held++;
    this.backlog.push(request);
    this.release();
  }

  resume(access: Request): void {
    const request = access.parent as Request;
    this.inFlight--;
    if (request.op <= Op.Write) {
      this.accessing[request.op]--;
      this.serviceNs += this.simulation.nowNs - request.arrivedNs;
    }
    request.data = access.data;
    this.simulation.requests.release(access);
    if (this.held > this.spinners) this.release();
    request.complete();
  }

  private access(request: Request): void {
    const { simulation } = this;
    const access = simulation.requests.child(request, this);
    access.isSync = request.isSync;
    access.isDataOnly = request.isDataOnly;
    access.data = request.data;
    request.arrivedNs = simulation.nowNs;
    this.inFlight++;
    if (request.op <= Op.Write) {
      this.accesses++;
      this.bytes += request.sizeBytes;
      this.resourceNs += this.profile.costNs(request.op, request.sizeBytes, ++this.accessing[request.op]);
    }
    if (this.accessCostNs > 0) simulation.spend(access, this.accessCostNs, this.onCostSpent);
    else this.below.submit(access);
  }

  private release(): void {
    if (this.isPaused) return;
    const { backlog, spinning } = this;
    const { nowNs } = this.simulation;
    while (backlog.first !== null && this.spinners + this.inFlight < this.workers) {
      const request = backlog.shift() as Request;
      request.arrivedNs = nowNs;
      spinning.push(request);
      this.spinners++;
    }
    while (spinning.first !== null && spinning.first.arrivedNs + this.delayNs <= nowNs) {
      const request = spinning.shift() as Request;
      this.spinners--;
      this.held--;
      this.delayedNs += Math.min(this.delayNs, nowNs - request.arrivedNs);
      this.access(request);
    }
    if (spinning.first !== null) this.setAlarm(spinning.first);
  }

  private setAlarm(first: Request): void {
    const wakeNs = first.arrivedNs + this.delayNs;
    if (this.alarm !== null && this.alarm.wakeNs <= wakeNs) return;
    const alarm = (this.alarm = this.simulation.requests.acquire(this.onAlarm));
    alarm.wakeNs = wakeNs;
    this.simulation.schedule(alarm, this.onAlarm);
  }

  private ring(alarm: Request): void {
    this.simulation.requests.release(alarm);
    if (alarm !== this.alarm) return;
    this.alarm = null;
    this.release();
  }
}
