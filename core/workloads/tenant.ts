import { grown } from '../engine/arrays';
import {
  ClosedLoop,
  OpenLoop,
  type Pace,
  type Program,
  type RequestSource,
  type Wiring,
} from '../engine/drivers';
import type { Random } from '../engine/random';
import { Op, type Request } from '../engine/request';
import { NS_PER_SECOND, type Simulation } from '../engine/simulation';
import type { FlowGroup } from './fio/run/flow-group';
import { JobLoop } from './fio/run/job-loop';
import { JobStream } from './fio/run/job-stream';
import { Schedule } from './schedule';
import { isOpenLoop, type TenantSpec } from './spec';

const CATCH_UP_REQUESTS = 32;

/** One tenant's requests, with their timing: phases, arrivals, pauses and limits. */
export class Tenant implements RequestSource, Pace, Program {
  readonly isOpen: boolean;
  readonly jobStream: JobStream | null;
  openLoop: OpenLoop | null = null;
  hasStarted = false;
  hasEnded = false;
  /** When it started. Its own times count from then. */
  startNs = 0;
  private closedLoop: ClosedLoop | null = null;
  private jobLoop: JobLoop | null = null;
  private readonly schedule: Schedule;
  private readonly random: Random;
  private readonly maxNs: number;
  private readonly maxRequests: number;
  private requestsLeft: number;
  /** Its number in the run, once it has started. */
  private number = -1;
  /** The latest arrival of an open loop, and how many more come with it. */
  private arrivalNs = 0;
  private batchLeft = 0;
  /** When `maxRate` next lets a request go. */
  private slotNs = 0;
  /** By request: the phase that began its operation, which may have ended since. */
  private phaseOf = new Int32Array(64);

  /** `streams` has a source for each phase. */
  constructor(
    readonly spec: TenantSpec,
    readonly streams: RequestSource[],
    private readonly simulation: Simulation,
  ) {
    const { stopAfter = [], phases, name } = spec;
    this.isOpen = isOpenLoop(phases[0]);
    this.schedule = new Schedule(phases);
    this.random = simulation.random(`${name} gaps`);
    this.maxNs = Math.min(...stopAfter.map((limit) => ('ns' in limit ? limit.ns : Infinity)));
    this.jobStream = streams[0] instanceof JobStream ? streams[0] : null;
    // A job that counts its own bytes has only an estimate in `stopAfter`.
    const limits = this.jobStream && spec.job?.passes.limit ? [] : stopAfter;
    this.maxRequests = Math.min(...limits.map((limit) => ('requests' in limit ? limit.requests : Infinity)));
    this.requestsLeft = this.maxRequests;
  }

  /** How near it is to the first of its limits in `stopAfter`. Undefined if it has none. */
  get progress(): number | undefined {
    const { maxNs, maxRequests } = this;
    const { requestsLeft } = this.jobLoop ?? { requestsLeft: this.requestsLeft };
    const elapsedNs = this.hasStarted ? this.simulation.nowNs - this.startNs : this.arrivalNs;
    const shares = [
      ...(maxRequests < Infinity ? [1 - requestsLeft / Math.max(1, maxRequests)] : []),
      ...(maxNs < Infinity ? [elapsedNs / maxNs] : []),
    ];
    return this.hasEnded ? 1 : shares.length > 0 ? Math.min(1, Math.max(...shares)) : undefined;
  }

  get clients(): number {
    const { load, factor } = this.schedule;
    const clients = load.clients ?? 1;
    return clients === 0 ? 0 : Math.max(1, Math.round(clients * factor));
  }

  start(given: Omit<Wiring, 'source' | 'program'>, flowGroup?: FlowGroup): void {
    const { schedule, spec, streams, simulation, jobStream } = this;
    const computes = spec.phases.some(
      ({ stream }) => stream.kind === 'files' && (stream.stepCost > 0 || stream.bufferRate !== undefined),
    );
    const wiring = { ...given, program: computes ? this : null };
    this.startNs = this.slotNs = simulation.nowNs;
    this.hasStarted = true;
    this.number = given.tenant;
    this.declareJobs();
    if (this.isOpen) {
      this.openLoop = new OpenLoop({ ...wiring, source: this });
      return this.openLoop.start();
    }
    if (jobStream && spec.job?.submission) {
      const { clients: depth, maxNs, requestsLeft: maxRequests, random } = this;
      this.jobLoop = new JobLoop(given, jobStream, {
        ...spec.job.submission,
        depth,
        maxNs,
        maxRequests,
        random,
        flowGroup,
      });
      return this.jobLoop.start();
    }
    // The plainest workload, which is also the commonest, needs nothing between its stream and its clients.
    const isPlain = spec.phases.length === 1 && spec.stopAfter === undefined;
    const isPaced = spec.phases.some(({ load }) => load.think !== undefined || load.maxRate !== undefined);
    const loop = (this.closedLoop = new ClosedLoop(
      { ...wiring, source: isPlain ? streams[0] : this },
      isPaced ? this : null,
    ));
    loop.setClients(this.clients);
    if (this.maxNs < Infinity) simulation.after(this.maxNs, () => loop.finish());
    this.awaitChange(schedule.changesNs);
  }

  /** Begins no more operations. */
  stop(): void {
    this.requestsLeft = 0;
    this.jobStream?.stop();
    this.closedLoop?.finish();
  }

  next(request: Request): boolean {
    const { schedule } = this;
    if (this.requestsLeft-- <= 0) return false;
    const hasRate = schedule.load.rate !== undefined;
    if (hasRate) {
      this.drawArrival();
      request.issuedNs = this.arrivalNs;
    }
    if (this.arrivalNs >= this.maxNs || !this.streams[schedule.index].next(request)) return false;
    if (request.id >= this.phaseOf.length) this.phaseOf = grown(this.phaseOf, request.id);
    this.phaseOf[request.id] = schedule.index;
    if (hasRate) request.issuedNs = this.arrivalNs;
    if (this.isOpen) {
      if (request.issuedNs >= this.maxNs) return false;
      request.issuedNs += this.startNs;
    }
    if (schedule.count(this.isOpen ? this.arrivalNs : this.simulation.nowNs - this.startNs)) this.onChange();
    return true;
  }

  followUp(request: Request): boolean {
    return this.streams[this.phaseOf[request.id]].followUp(request);
  }

  costNs({ id, op, sizeBytes }: Request): number {
    const { phases } = this.spec;
    const { stream } = phases[phases.length > 1 ? this.phaseOf[id] : 0];
    if (stream.kind !== 'files') return 0;
    const { stepCost, bufferRate = Infinity } = stream;
    return Math.round(stepCost + (op <= Op.Write ? (sizeBytes * NS_PER_SECOND) / bufferRate : 0));
  }

  pause(request: Request): void {
    const { think = 0, maxRate, gaps } = this.schedule.load;
    const isRandom = gaps === 'exponential';
    request.wakeNs =
      this.simulation.nowNs + (isRandom && think > 0 ? think * this.random.exponential() : think);
    if (maxRate === undefined) return;
    const gapNs = NS_PER_SECOND / maxRate;
    // Clients that fell behind may catch up by a few requests, but not with a burst.
    this.slotNs =
      Math.max(this.slotNs, request.wakeNs - CATCH_UP_REQUESTS * gapNs) +
      (isRandom ? gapNs * this.random.exponential() : gapNs);
    request.wakeNs = Math.max(request.wakeNs, this.slotNs);
  }

  /** Spends one gap's worth of arrivals across as many changes of rate as that takes. */
  private drawArrival(): void {
    const { schedule } = this;
    if (this.batchLeft-- > 0) return;
    let owed = schedule.load.gaps === 'fixed' ? 1 : this.random.exponential();
    for (;;) {
      const { rate = 0, batch } = schedule.load;
      const perNs = (rate * schedule.factor) / batch / NS_PER_SECOND;
      const available = perNs > 0 ? (schedule.changesNs - this.arrivalNs) * perNs : 0;
      this.batchLeft = batch - 1;
      if (owed < available) return void (this.arrivalNs += owed / perNs);
      this.arrivalNs = schedule.changesNs;
      if (this.arrivalNs >= this.maxNs) return;
      owed -= available;
      schedule.advance();
    }
  }

  /** Each clone of a fio job is a tenant, and one thread. */
  private declareJobs(): void {
    if (this.number >= 0)
      this.simulation.jobsOfTenant[this.number] = this.spec.job ? 1 : (this.schedule.load.jobs ?? 0);
  }

  private onChange(): void {
    this.declareJobs();
    this.closedLoop?.setClients(this.clients);
    if (this.closedLoop) this.awaitChange(this.schedule.changesNs);
  }

  /** A phase that ends by its count of requests leaves its timer behind, which then does nothing. */
  private awaitChange(changesNs: number): void {
    const { simulation, schedule } = this;
    if (changesNs === Infinity) return;
    simulation.after(this.startNs + changesNs - simulation.nowNs, () => {
      if (schedule.changesNs !== changesNs) return;
      schedule.advance();
      this.onChange();
    });
  }
}
