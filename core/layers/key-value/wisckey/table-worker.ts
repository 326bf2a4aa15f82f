import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { TREE_FILE } from './options';
import type { Extent } from './tables';

/** Tables are read and written in pieces of Linux's default read-ahead. */
const IO_BYTES = 128 * 1024;

/** A memtable's flush or a compaction. */
export interface Job {
  inputs: Extent[];
  outputs: Extent[];
  /** Puts the outputs in the inputs' place, once they are durable. */
  install(): void;
}

/** A background thread: it reads a job's inputs, writes and syncs its outputs, and deletes the inputs. */
export class TableWorker implements Continuation {
  jobs = 0;
  readBytes = 0;
  writtenBytes = 0;
  /** On whose behalf it works. */
  tenant = 0;
  private steps: Generator<void> | null = null;

  /** `nextJob` gives null when there is nothing to do. */
  constructor(
    private readonly simulation: Simulation,
    private readonly below: Layer,
    private readonly nextJob: () => Job | null,
  ) {}

  wake(): void {
    if (this.steps !== null) return;
    this.steps = this.work();
    this.steps.next();
  }

  resume(io: Request): void {
    if (io.op === Op.Read) this.readBytes += io.sizeBytes;
    if (io.op === Op.Write) this.writtenBytes += io.sizeBytes;
    this.simulation.requests.release(io);
    this.steps?.next();
  }

  /** Yields while each request is served. */
  private *work(): Generator<void> {
    for (let job; (job = this.nextJob()); this.jobs++) {
      yield* this.send(Op.Read, job.inputs, IO_BYTES);
      yield* this.send(Op.Write, job.outputs, IO_BYTES);
      // A miniature has as many times more jobs as they are smaller, but a sync costs no less.
      if (this.jobs % this.simulation.scale === 0) yield this.below.submit(this.newIo(Op.Flush));
      job.install();
      yield* this.send(Op.Delete, job.inputs, Infinity);
    }
    this.steps = null;
  }

  private newIo(op: Op): Request {
    return this.simulation.requests.background(this, op, TREE_FILE, this.tenant);
  }

  private *send(op: Op, extents: Extent[], pieceBytes: number): Generator<void> {
    for (const { offsetBytes, sizeBytes } of extents) {
      for (let done = 0; done < sizeBytes; done += pieceBytes) {
        const io = this.newIo(op);
        io.offsetBytes = offsetBytes + done;
        io.sizeBytes = Math.min(pieceBytes, sizeBytes - done);
        yield this.below.submit(io);
      }
    }
  }
}
