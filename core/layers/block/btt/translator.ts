import { deliver } from '../../../engine/contents/carry';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Options } from '../../../schema/structures';
import { type LayerContext, volumeUnder } from '../../shared/declaration';
import { BLOCK_BYTES, BlockDriver, blockOf, threadsFor } from '../../shared/driver/block-driver';
import { EntryLocks, type LockListener, NO_CLAIM } from '../../shared/locks';
import { Arena, MAX_LANES } from './arena';
import { Lanes } from './lanes';
import type { bttKeys } from './options';

export const enum BttStep {
  ReadMap,
  ReadBlock,
  /** Reads the rest of a block that is written in part. */
  ReadRest,
  WriteBlock,
  LogOld,
  LogNew,
  WriteMap,
}

const READ_STEPS = [BttStep.ReadMap, BttStep.ReadBlock];
/** Copy on write, the log, and then the map (Xu 2024, §2.2). Each write is durable before the next begins. */
const WRITE_STEPS = [
  BttStep.ReadMap,
  BttStep.ReadRest,
  BttStep.WriteBlock,
  BttStep.LogOld,
  BttStep.LogNew,
  BttStep.WriteMap,
];

/**
 * A job locks its logical block (`subject`), takes its core's lane, and sends one request through its steps. The lock
 * stands for Linux's map locks and its table of blocks being read. The request's `subject` is the lane.
 */
export class Translator extends BlockDriver implements Continuation, LockListener {
  private readonly arena: Arena;
  private readonly locks = new EntryLocks(this);
  private readonly lanes: Lanes;
  /** By lane: its number in the arena, and the sequence number of its next log entry. */
  private readonly laneNumbers: Int32Array;
  private readonly sequences: Int32Array;
  private readonly onSpent: Continuation = { resume: (io) => this.below.submit(io) };

  constructor(
    private readonly settings: Options<typeof bttKeys>,
    context: LayerContext,
    private readonly writeSteps = WRITE_STEPS,
  ) {
    super(settings, context);
    const lanes = settings.lanes ?? threadsFor(context.simulation);
    const cores = context.simulation.cpu?.count ?? MAX_LANES;
    this.arena = new Arena(volumeUnder(context.above));
    this.laneNumbers = Int32Array.from({ length: lanes }, (_, lane) => this.arena.numberOfLane(lane));
    this.sequences = new Int32Array(lanes).fill(1);
    this.lanes = new Lanes(lanes, cores, (job, lane) => this.start(job, lane));
    context.meters.total('laneWaits', 'number', () => this.lanes.waits);
  }

  protected serve(job: Request): void {
    job.subject = this.arena.numberOf(job.file, blockOf(job));
    job.firstClaim = this.locks.claim(job.subject, job.id, job.op === Op.Write, NO_CLAIM);
    if (this.locks.acquire(job.firstClaim)) this.granted(job.id);
  }

  /** A completed write is already durable. */
  protected flush(flush: Request): void {
    flush.complete();
  }

  /** BTT has no trim, and the range's blocks may now hold other addresses' data. */
  protected override discard(deletion: Request): void {
    deletion.complete();
  }

  granted(jobId: number): void {
    this.lanes.acquire(this.simulation.requests.all[jobId]);
  }

  idle(): void {
    // The map keeps every block's entry.
  }

  /** The request's step is done, or its write is and must now be made durable. */
  resume(io: Request): void {
    const job = io.parent as Request;
    if (io.op === Op.Write) {
      io.op = Op.Flush;
      io.sizeBytes = 0;
      io.data = null;
      return this.below.submit(io);
    }
    const steps = job.op === Op.Read ? READ_STEPS : this.writeSteps;
    const done = steps[io.step];
    if (done === BttStep.ReadBlock) job.data = io.data;
    if (done === BttStep.ReadRest && job.data !== null) {
      io.offsetBytes = blockOf(job) * BLOCK_BYTES;
      deliver(io, job.offsetBytes, job.data);
      job.data = io.data;
    }
    if (steps[++io.step] === BttStep.ReadRest && job.sizeBytes === BLOCK_BYTES) io.step++;
    if (io.step < steps.length) this.take(steps[io.step], io, job);
    else this.end(io, job);
  }

  private start(job: Request, lane: number): void {
    const io = this.simulation.requests.child(job, this);
    io.subject = lane;
    io.step = 0;
    this.take(BttStep.ReadMap, io, job);
  }

  private take(step: BttStep, io: Request, job: Request): void {
    const { arena, settings, simulation } = this;
    const lane = io.subject;
    const logical = job.subject;
    const sequence = this.sequences[lane];
    io.op = step < BttStep.WriteBlock ? Op.Read : Op.Write;
    io.data = step === BttStep.WriteBlock ? job.data : null;
    if (step === BttStep.ReadMap || step === BttStep.WriteMap) arena.aimAtMap(io, logical);
    else if (step >= BttStep.LogOld) arena.aimAtLog(io, lane, sequence, step - BttStep.LogOld);
    else arena.aimAtBlock(io, step === BttStep.WriteBlock ? this.laneNumbers[lane] : logical);
    if (step === BttStep.ReadBlock) {
      io.offsetBytes += job.offsetBytes % BLOCK_BYTES;
      io.sizeBytes = job.sizeBytes;
    }
    if (step > BttStep.WriteBlock && simulation.carriesData) {
      const holder = step === BttStep.LogOld ? logical : this.laneNumbers[lane];
      io.data = arena.record(logical, holder, io.sizeBytes, step === BttStep.LogNew ? sequence : undefined);
    }
    if (io.op === Op.Read) this.below.submit(io);
    else
      simulation.spend(
        io,
        step === BttStep.WriteBlock ? settings.blockWrite : settings.entryWrite,
        this.onSpent,
      );
  }

  private end(io: Request, job: Request): void {
    const lane = io.subject;
    this.simulation.requests.release(io);
    if (job.op === Op.Write) {
      this.arena.swap(job.subject, this.laneNumbers[lane]);
      this.sequences[lane]++;
    }
    this.lanes.release(job);
    this.locks.releaseAll(job.firstClaim);
    job.owner.resume(job);
  }
}
