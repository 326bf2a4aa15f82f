// Finds the parts that were saturated while requests piled up. A part can be idle on average and still cause all the waiting.
import type { Layer } from './layer';
import type { Measurement } from './measurement';
import { CLOCK, type Part } from './meters';
import { type Continuation, Op, type Request } from './request';
import { NS_PER_SECOND, type Simulation } from './simulation';

/** At this load a queue with random arrivals already holds several requests. */
export const SATURATED = 0.85;
/** The parts are watched from when this many requests are in flight, until there are as few as `DRAINED`. */
const PILED_UP = 16;
const DRAINED = 3;
/** A window is a count of arrivals and completions, not a time, so no burst is too short for it. */
const MIN_WINDOW = 64;
const MAX_WINDOW = 1024;
/** A burst has this many times the usual number in flight, which random arrivals at a steady rate hardly reach. */
const BURST_FACTOR = 10;
/** Bursts that hold less of the requests' time than this are not reported. */
const MIN_SHARE = 0.1;

/** The stretches in which one part was saturated, and many more requests than usual were in flight. */
export interface Bursts {
  name: string;
  count: number;
  /** Their total length. */
  seconds: number;
  /** Of the time that all requests took, the share that passed in them. */
  share: number;
  /** The one that held the most: its ends in seconds since the run began, and the most requests in flight. */
  worst: { from: number; to: number; backlog: number };
}

/** A stretch of the run. `heldNs` is the time that requests spent in it, summed over the requests. */
class Stretch {
  fromNs = 0;
  toNs = 0;
  heldNs = 0;
  peak = 0;
}

/** One part's saturated stretches. */
class Saturation {
  count = 0;
  lengthNs = 0;
  heldNs = 0;
  readonly worst = new Stretch();
  private readonly current = new Stretch();
  private readonly busyAtStartNs: Float64Array;

  constructor(readonly part: Part) {
    this.busyAtStartNs = new Float64Array(part.resources.length);
  }

  /** Says whether any of its resources was saturated since the last call, which was at the window's start. */
  wasSaturated({ fromNs, toNs }: Stretch): boolean {
    const { resources } = this.part;
    let mostNs = 0;
    for (let i = 0; i < resources.length; i++) {
      const busyNs = resources[i].busyNs(toNs);
      mostNs = Math.max(mostNs, busyNs - this.busyAtStartNs[i]);
      this.busyAtStartNs[i] = busyNs;
    }
    return mostNs >= SATURATED * (toNs - fromNs);
  }

  extend(window: Stretch): void {
    const { current } = this;
    if (current.heldNs === 0) current.fromNs = window.fromNs;
    current.toNs = window.toNs;
    current.heldNs += window.heldNs;
    current.peak = Math.max(current.peak, window.peak);
  }

  /** Ends the current stretch, which is a burst if it stands out from the rest of the run so far. */
  end(run: Stretch): void {
    const { current } = this;
    if (current.heldNs === 0) return;
    const lengthNs = current.toNs - current.fromNs;
    const restNs = run.toNs - run.fromNs - this.lengthNs - lengthNs;
    const usual = restNs > 0 ? (run.heldNs - this.heldNs - current.heldNs) / restNs : 0;
    if (current.heldNs / lengthNs >= BURST_FACTOR * usual) {
      this.count++;
      this.lengthNs += lengthNs;
      this.heldNs += current.heldNs;
      if (current.heldNs > this.worst.heldNs) Object.assign(this.worst, current);
    }
    current.heldNs = current.peak = 0;
  }
}

/** Stands between the clients and the stack, and counts the reads and writes in flight. */
export class Backlog implements Layer, Continuation {
  private inFlight = 0;
  private isMeasuring = false;
  /** Until the window ends. 0 while no window is open. */
  private eventsLeft = 0;
  private readonly run = new Stretch();
  private readonly window = new Stretch();
  private readonly saturations: Saturation[];

  /** Make it once the stack is built. */
  constructor(
    private readonly simulation: Simulation,
    private readonly measurement: Pick<Measurement, 'start'>,
    private readonly top: Layer,
  ) {
    const { meters, cpu, clientWatchers } = simulation;
    const parts = [...meters.parts, ...(cpu ? [{ name: 'the cores', resources: [cpu] }] : [])];
    this.saturations = parts.map((part) => new Saturation(part));
    clientWatchers.push(this);
  }

  submit(request: Request): void {
    if (request.op <= Op.Write) this.change(1);
    this.top.submit(request);
  }

  resume(): void {
    this.change(-1);
  }

  /** Of the part whose bursts held the most. Call it when the run is over. */
  result(): Bursts | undefined {
    this.change(0);
    if (this.eventsLeft > 0) this.closeWindow(true);
    const most = this.saturations.toSorted((a, b) => b.heldNs - a.heldNs).at(0);
    const share = (most?.heldNs ?? 0) / this.run.heldNs;
    if (most === undefined || !(share >= MIN_SHARE)) return undefined;
    const { part, count, lengthNs, worst } = most;
    const secondsAt = (ns: number): number => (ns - this.simulation.originNs) / NS_PER_SECOND;
    return {
      name: part.name,
      count,
      seconds: lengthNs / NS_PER_SECOND,
      share: Math.min(1, share),
      worst: { from: secondsAt(worst.fromNs), to: secondsAt(worst.toNs), backlog: worst.peak },
    };
  }

  private change(by: number): void {
    const { run, window } = this;
    const { nowNs } = this.simulation;
    const before = this.inFlight;
    this.inFlight += by;
    if (!this.isMeasuring) {
      const { start } = this.measurement;
      if (start === undefined) return;
      this.isMeasuring = true;
      run.fromNs = run.toNs = start[CLOCK] * NS_PER_SECOND;
    }
    const heldNs = before * (nowNs - run.toNs);
    run.heldNs += heldNs;
    run.toNs = window.toNs = nowNs;
    if (this.eventsLeft === 0) {
      if (this.inFlight < PILED_UP) return;
      for (const saturation of this.saturations) saturation.wasSaturated(window);
      return this.openWindow();
    }
    window.heldNs += heldNs;
    window.peak = Math.max(window.peak, this.inFlight);
    if (this.inFlight <= DRAINED) this.closeWindow(true);
    else if (this.eventsLeft > 1) this.eventsLeft--;
    else if (nowNs > window.fromNs) this.closeWindow(false);
  }

  private openWindow(): void {
    const { window, inFlight } = this;
    window.fromNs = window.toNs;
    window.heldNs = 0;
    window.peak = inFlight;
    // Long enough for those in flight to turn over, or chance would decide which part is busy.
    this.eventsLeft = Math.min(MAX_WINDOW, Math.max(MIN_WINDOW, 4 * inFlight));
  }

  private closeWindow(isLast: boolean): void {
    for (const saturation of this.saturations) {
      const wasSaturated = saturation.wasSaturated(this.window);
      if (wasSaturated) saturation.extend(this.window);
      if (isLast || !wasSaturated) saturation.end(this.run);
    }
    if (isLast) this.eventsLeft = 0;
    else this.openWindow();
  }
}
