import { EventQueue } from './event-queue';
import { FLOAT_ZERO } from './floats';
import { type Grid, type Meter, Meters } from './meters';
import { Random } from './random';
import { type Continuation, type Request, RequestPool } from './request';
import { Servers } from './resources';

export const NS_PER_SECOND = 1e9;

/** Sees every event, for the few runs that ask where their time went. */
export interface EventObserver {
  scheduled(request: Request): void;
  woken(request: Request): void;
}

/** What a control loop needs, in time and in requests, to find its setting. */
export interface Settling {
  settlingNs: number;
  settlingRequests: number;
}

/** `read` gives a meter's value over the measurement. */
type FinalRemarks = (read: (meter: Pick<Meter, 'between'>) => number) => string[];

/** The clock and everything that one run shares. */
export class Simulation {
  nowNs = FLOAT_ZERO;
  readonly requests = new RequestPool();
  readonly meters = new Meters(this);
  /** Whether the stack is being brought to a steady start. Nobody is watching, so a layer may take short cuts. */
  isWarming = false;
  /** Whether its devices have been in long use without a warm-up, as when a layer rehearses for a steady start. */
  isLongUsed = false;
  /** When the warm-up ended, which is time zero to the user. */
  originNs = 0;
  /** Those that a steady start must wait for. */
  readonly controlLoops: (Settling & { owner: string })[] = [];
  /** The longest fixed cycle that a layer works in, or 0. A measurement should be of whole ones. */
  cycleNs = 0;
  /** What the user should know before trusting the result. */
  readonly warnings = new Set<string>();
  /** What the user should also know if requests came faster than they were served. */
  readonly warningsIfOverloaded = new Set<string>();
  /** Asked for more warnings when the run is over. */
  readonly finalChecks: FinalRemarks[] = [];
  /** Asked when the run is over for what is no fault, but is needed to read the result. */
  readonly finalNotes: FinalRemarks[] = [];
  /** For each device that charges for requests: the dollars so far. */
  readonly charges: (() => number)[] = [];
  /** Asked for tables when the run is over, by `LAYER.NAME`. */
  readonly grids = new Map<string, () => Grid>();
  /** The cores that software and memory copies contend for. Null if there are always enough. */
  cpu: Servers | null = null;
  /** Whether requests have `data`, as they do in `mode: crash`. */
  carriesData = false;
  observer: EventObserver | null = null;
  /** Told of each read or write that a client sees complete, for a layer that applications report to. */
  readonly clientWatchers: Continuation[] = [];
  /** By tenant: how many threads issue its requests, or 0 if the workload does not say. */
  readonly jobsOfTenant: number[] = [];
  private readonly events = new EventQueue(this.requests.all);
  private stopped = false;
  private isPaused = false;

  /** `scale` is how many times smaller than life the data and the layers' sizes are. */
  constructor(
    readonly seed: number,
    readonly scale = 1,
  ) {}

  limitCores(count: number): void {
    const cpu = (this.cpu = new Servers(count));
    const busySeconds = (): number => cpu.busyNs(this.nowNs) / NS_PER_SECOND;
    this.meters.of('stack', 'stack').rate('cpuUtilisation', 'share', busySeconds);
  }

  /** A stream of its own for each name, so that adding a layer does not change the workload. */
  random(name: string): Random {
    return new Random(this.seed, name);
  }

  /**
   * Hands `request` to `waker` at `request.wakeNs`. A request waits for one event at a time.
   * The time travels in the request because a fractional argument would be boxed on every call.
   */
  schedule(request: Request, waker: Continuation): void {
    request.waker = waker;
    if (this.observer !== null) this.observer.scheduled(request);
    this.events.push(request.id);
  }

  /** Runs software for `costNs` on the first free core, and then hands `request` to `waker`. */
  spend(request: Request, costNs: number, waker: Continuation): void {
    request.wakeNs = this.cpu === null ? this.nowNs + costNs : this.cpu.serve(this.nowNs, costNs);
    this.schedule(request, waker);
  }

  /** Calls back once. It allocates, so it is for rare events; a `Timer` is for regular ones. */
  after(delayNs: number, callback: () => void): void {
    const event = this.requests.acquire({
      resume: () => {
        this.requests.release(event);
        callback();
      },
    });
    event.wakeNs = this.nowNs + Math.max(0, delayNs);
    this.schedule(event, event.owner);
  }

  /** Runs up to `eventLimit` events, and says whether there is more to do. */
  advance(eventLimit: number): boolean {
    const { events, observer } = this;
    this.isPaused = this.stopped;
    for (let count = 0; count < eventLimit; count++) {
      if (this.isPaused || events.isEmpty) return !this.stopped && !events.isEmpty;
      const request = events.pop();
      this.nowNs = request.wakeNs;
      if (observer !== null) observer.woken(request);
      request.waker.resume(request);
    }
    return true;
  }

  stop(): void {
    this.stopped = this.isPaused = true;
  }

  /** Makes `advance` return after this event. */
  pause(): void {
    this.isPaused = true;
  }

  /** Undoes `stop`. */
  goOn(): void {
    this.stopped = false;
  }
}

/** Calls back after a delay: the basis of control loops and background work. */
export class Timer implements Continuation {
  private readonly event: Request;
  private isSet = false;
  /** All such literals are one class to V8, and the event loop is quickest while it meets no more than four. */
  private readonly onDue: Continuation = { resume: () => this.resume() };

  constructor(
    private readonly simulation: Simulation,
    private readonly callback: () => void,
  ) {
    this.event = simulation.requests.acquire(this);
  }

  /** Does nothing if it is already set. */
  start(delayNs: number): void {
    if (!this.isSet) this.set(delayNs);
  }

  resume(): void {
    this.isSet = false;
    this.callback();
  }

  private set(delayNs: number): void {
    this.isSet = true;
    this.event.wakeNs = this.simulation.nowNs + delayNs;
    this.simulation.schedule(this.event, this.onDue);
  }
}
