// fio's thread for one job, after `do_io` in fio's `backend.c`: it fills a queue, and the whole job waits when it does.
import type { Wiring } from '../../../engine/drivers';
import type { Random } from '../../../engine/random';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import { NS_PER_SECOND, Timer } from '../../../engine/simulation';
import type { Submission } from '../job';
import type { FlowGroup, FlowMember } from './flow-group';
import { type JobStream, Then } from './job-stream';

export interface LoopSettings extends Submission {
  depth: number;
  /** From its start. */
  maxNs: number;
  maxRequests: number;
  random: Random;
  flowGroup?: FlowGroup;
}

export class JobLoop implements Continuation {
  private readonly idle = new RequestQueue();
  private readonly timer: Timer;
  private readonly member: FlowMember | null;
  private readonly deadlineNs: number;
  private inFlight = 0;
  /** It submits again once no more than this are in flight. */
  private resumeAt: number;
  /** How long it then sleeps first. */
  private sleepNs = 0;
  private isAsleep = false;
  /** The request that it has made, and will submit once those before it are done. */
  private held: Request | null = null;
  /** The write whose fsync it waits for. */
  private syncing: Request | null = null;
  private isFinished = false;
  private hasEnded = false;
  requestsLeft: number;
  /** By direction: when its rate next lets a request go. */
  private readonly dueNs: Float64Array;
  private requestsSinceThink = 0;
  private thoughtNs: number;

  constructor(
    private readonly wiring: Omit<Wiring, 'source' | 'program'>,
    private readonly stream: JobStream,
    private readonly settings: LoopSettings,
  ) {
    const { simulation, tenant } = wiring;
    const { depth, flow, flowGroup } = settings;
    for (let client = 0; client < depth; client++)
      this.idle.push(Object.assign(simulation.requests.acquire(this), { tenant, client }));
    this.timer = new Timer(simulation, () => {
      this.isAsleep = false;
      this.submitMore();
    });
    this.member = flow && flowGroup ? flowGroup.join(flow.weight) : null;
    this.deadlineNs = simulation.nowNs + settings.maxNs;
    this.resumeAt = depth - 1;
    this.requestsLeft = settings.maxRequests;
    this.dueNs = Float64Array.of(simulation.nowNs, simulation.nowNs);
    this.thoughtNs = simulation.nowNs;
  }

  start(): void {
    this.timer.start(0);
  }

  resume(request: Request): void {
    const { measurement } = this.wiring;
    measurement.recordCompletion(request);
    if (measurement.wantsMore && this.stream.followUp(request)) return this.send(request);
    if (this.syncing === request) this.syncing = null;
    this.idle.push(request);
    this.inFlight--;
    this.submitMore();
  }

  private submitMore(): void {
    const { stream, wiring } = this;
    while (!this.isAsleep && this.syncing === null && this.inFlight <= this.resumeAt) {
      this.resumeAt = this.settings.depth - 1;
      if (wiring.simulation.nowNs >= this.deadlineNs || this.requestsLeft <= 0) stream.stop();
      if (this.sleepNs > 0) this.sleep();
      else if (this.held !== null) this.submit(this.held);
      else if (this.isFinished) return this.end();
      else if (stream.isPaced && this.isAheadOfFlow()) return;
      else if (!stream.isPaced || !this.isAheadOfRate()) this.makeRequest();
    }
  }

  private makeRequest(): void {
    const request = this.idle.shift() as Request;
    const { isPaced, direction } = this.stream;
    this.isFinished = !(this.wiring.measurement.wantsMore && this.stream.next(request));
    if (this.isFinished || this.stream.waitsForEarlier) this.resumeAt = 0;
    if (this.isFinished) return;
    this.held = request;
    if (request.op === Op.Flush) return;
    this.requestsLeft--;
    // The first request of a later pass is paced too, though the stream could not know that it would come.
    if (isPaced || this.stream.isPaced) this.charge(request, direction);
  }

  private submit(request: Request): void {
    const { depth, refill, syncBlocks, think } = this.settings;
    this.held = null;
    if (++this.inFlight === depth) this.resumeAt = Math.max(0, depth - refill);
    if (syncBlocks && request.step === Then.Flush) this.syncing = request;
    if (think !== undefined && request.op !== Op.Flush) this.thinkIfDue(think);
    this.send(request);
  }

  private send(request: Request): void {
    const { simulation, measurement, top } = this.wiring;
    request.issuedNs = simulation.nowNs;
    measurement.recordIssue(request);
    top.submit(request);
  }

  private isAheadOfFlow(): boolean {
    const { member } = this;
    if (member === null || !this.settings.flowGroup?.isAhead(member)) return false;
    member.wakeUp = this.timer;
    return true;
  }

  /** A mix turns to the direction that is due first. If neither is due yet, the job drains its queue and sleeps. */
  private isAheadOfRate(): boolean {
    const { stream, dueNs } = this;
    const { nowNs } = this.wiring.simulation;
    if (dueNs[stream.direction] <= nowNs) return false;
    if (stream.isMixed && dueNs[stream.direction ^ 1] < dueNs[stream.direction]) stream.direction ^= 1;
    this.sleepNs = Math.max(0, Math.ceil(dueNs[stream.direction] - nowNs));
    if (this.sleepNs > 0) this.resumeAt = 0;
    return this.sleepNs > 0;
  }

  private charge(request: Request, direction: number): void {
    const { rate, random, flowGroup } = this.settings;
    if (this.member !== null) flowGroup?.count(this.member);
    if (rate === undefined || rate.bytesPerSecond[direction] === 0) return;
    const bytes = rate.isPoisson ? rate.smallestBytes[direction] * random.exponential() : request.sizeBytes;
    this.dueNs[direction] += (bytes * NS_PER_SECOND) / rate.bytesPerSecond[direction];
  }

  private thinkIfDue({ pauseNs, requests, workNs, delaysRate }: NonNullable<Submission['think']>): void {
    const hasWorkedEnough = workNs > 0 && this.wiring.simulation.nowNs - this.thoughtNs >= workNs;
    if (++this.requestsSinceThink !== requests && !hasWorkedEnough) return;
    this.requestsSinceThink = this.resumeAt = 0;
    this.sleepNs = pauseNs;
    this.thoughtNs = this.wiring.simulation.nowNs + pauseNs;
    if (!delaysRate) return;
    this.dueNs[0] += pauseNs;
    this.dueNs[1] += pauseNs;
  }

  private sleep(): void {
    this.isAsleep = true;
    this.timer.start(Math.max(0, Math.min(this.sleepNs, this.deadlineNs - this.wiring.simulation.nowNs)));
    this.sleepNs = 0;
  }

  private end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (this.member !== null) this.settings.flowGroup?.leave(this.member);
    this.wiring.onEnd();
  }
}
