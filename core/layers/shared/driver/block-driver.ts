// What the block drivers for persistent memory share. They work in the caller's thread, a block at a time.
import { dataAt, deliver } from '../../../engine/contents/carry';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { count } from '../../../schema/fields';
import { allIdleWhen, type IdleRule, idleWhen } from '../../../schema/idle';
import { optional, type Options } from '../../../schema/structures';
import { cost, systemCallKeys, systemCallNs } from '../costs';
import type { LayerContext } from '../declaration';
import { Callers } from './callers';

export const BLOCK_BYTES = 4096;

/** Linux's limit on both BTT's lanes and a work queue's threads. */
const MAX_THREADS = 256;

const hasDriver = (above: { kernelPart?: string }[]): boolean =>
  above.some(({ kernelPart }) => kernelPart === 'block driver');

const belowDriver: IdleRule = ({ above }) => hasDriver(above) && 'below another block driver, which pays it';

export const driverKeys = {
  callers: optional(
    count(),
    "How many threads send it requests, as fio's `numjobs`. A driver holds its caller, so any more requests wait. One for each if left out.",
  ),
  ...allIdleWhen(belowDriver, systemCallKeys),
  blockLayer: idleWhen(
    belowDriver,
    cost(
      '1.3us',
      "A request's way from the system call to the top driver. Fitted: with that call and Ext4 it is 54% of Caiti's 4.4 µs (Xu 2024, §5.2).",
    ),
  ),
};

export const driverTraits = {
  kernelPart: 'block driver',
  makesBlocks: true,
  understands: { syncWrites: true },
} as const;

export const threadsFor = ({ cpu }: Simulation): number => Math.min(cpu?.count ?? MAX_THREADS, MAX_THREADS);

export const blockOf = ({ offsetBytes }: Request): number => Math.floor(offsetBytes / BLOCK_BYTES);

/** A subclass serves jobs: each is the part of a read or write that lies in one block. */
export abstract class BlockDriver implements Layer {
  readonly simulation: Simulation;
  readonly below: Layer;
  private readonly callers: Callers;
  private readonly onEntered: Continuation = { resume: (request) => this.begin(request) };
  private readonly onJobDone: Continuation = { resume: (job) => this.endJob(job) };

  constructor(options: Options<typeof driverKeys>, context: LayerContext) {
    this.simulation = context.simulation;
    this.below = context.below;
    const isTopDriver = !hasDriver(context.aboveTraits ?? []);
    const entryNs = isTopDriver ? systemCallNs(options, context) + options.blockLayer : 0;
    this.callers = new Callers(options.callers ?? 2 ** 30, (request) =>
      this.simulation.spend(request, entryNs, this.onEntered),
    );
  }

  /** Ends in `job.complete()`. The job's scratch fields are the subclass's. */
  protected abstract serve(job: Request): void;
  /** Makes every completed write durable, and then completes `flush`. */
  protected abstract flush(flush: Request): void;

  protected discard(deletion: Request): void {
    this.below.submit(deletion);
  }

  submit(request: Request): void {
    this.callers.enter(request);
  }

  private begin(request: Request): void {
    const job = this.simulation.requests.child(request, this.onJobDone);
    job.isObject = false;
    if (request.op === Op.Flush) this.flush(job);
    else if (request.op === Op.Delete) this.discard(job);
    else this.startJob(job, request);
  }

  private startJob(job: Request, request: Request): void {
    const endBytes = Math.min(request.offsetBytes + request.sizeBytes, (blockOf(job) + 1) * BLOCK_BYTES);
    job.sizeBytes = (endBytes - job.offsetBytes) | 0;
    job.data = job.op === Op.Write ? dataAt(request, job.offsetBytes, job.sizeBytes) : null;
    this.serve(job);
  }

  private endJob(job: Request): void {
    const request = job.parent as Request;
    if (job.op <= Op.Write) {
      if (job.op === Op.Read) deliver(request, job.offsetBytes, job.data);
      job.offsetBytes += job.sizeBytes;
      if (job.offsetBytes < request.offsetBytes + request.sizeBytes) return this.startJob(job, request);
      if (request.isSync) {
        // FUA: the write is not done until it is durable.
        job.op = Op.Flush;
        job.sizeBytes = 0;
        job.data = null;
        return this.flush(job);
      }
    }
    this.simulation.requests.release(job);
    this.callers.leave(request);
    request.owner.resume(request);
  }
}
