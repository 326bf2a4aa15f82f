import { dataAt, deliver } from '../../../engine/contents/carry';
import type { Data } from '../../../engine/contents/data';
import { Image } from '../../../engine/contents/image';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import { Bank } from '../../../engine/resources';
import type { Simulation } from '../../../engine/simulation';
import { EntryLocks, type LockListener } from '../locks';
import { Action, Column, NO_STEP, Steps } from './steps';

/**
 * Carries out scripts. A script is a pooled request, whose `pending` counts the locks or I/O that it
 * waits for. Its owner hears when it is over.
 */
export class ScriptRunner implements Continuation, LockListener {
  readonly steps = new Steps();
  readonly locks = new EntryLocks(this);
  /** In `mode: crash`: what each `Record` step writes, and the bytes that each script has in hand. */
  readonly records = new Map<number, Data>();
  private readonly buffers = new Map<Request, Image>();
  private readonly mutex = new Bank(1);
  private readonly onReady: Continuation = { resume: (script) => this.advance(script) };

  constructor(
    private readonly simulation: Simulation,
    private readonly pm: Layer,
    private readonly below: Layer,
    private readonly volume: number,
  ) {}

  granted(id: number): void {
    const script = this.simulation.requests.all[id];
    if (--script.pending > 0) return;
    if (script.step === NO_STEP) this.simulation.spend(script, 0, this.onReady);
    else this.advance(script);
  }

  idle(): void {}

  /** A step's I/O has completed. */
  resume(io: Request): void {
    const script = io.parent as Request;
    if (io.op === Op.Read && io.data !== null && this.steps.kindOf(io.step) !== Action.Consult) {
      const { rows } = this.steps;
      this.bufferOf(script).write(rows[io.step + Column.File], rows[io.step + Column.Offset], io.data);
    }
    this.steps.release(io.step);
    this.simulation.requests.release(io);
    if (--script.pending === 0) this.advance(script);
  }

  private advance(script: Request): void {
    const { steps, simulation } = this;
    const { step } = script;
    if (step === NO_STEP) return this.finish(script);
    const kind = steps.kindOf(step);
    script.step = steps.after(step);
    if (kind > Action.ComputeAlone) {
      this.issue(script, step);
      while (kind === Action.SyncBelow && script.step !== NO_STEP && steps.kindOf(script.step) === kind) {
        this.issue(script, script.step);
        script.step = steps.after(script.step);
      }
      return;
    }
    const costNs = steps.rows[step + Column.Size];
    steps.release(step);
    if (kind === Action.Compute) return simulation.spend(script, costNs, this.onReady);
    script.wakeNs = this.mutex.serve(0, simulation.nowNs, costNs);
    simulation.schedule(script, this.onReady);
  }

  private issue(script: Request, step: number): void {
    const { rows } = this.steps;
    const kind = this.steps.kindOf(step);
    const isBelow = kind >= Action.ReadBelow;
    const io = this.simulation.requests.child(script, this);
    script.pending++;
    io.step = step;
    const file = rows[step + Column.File] | 0;
    io.file = isBelow ? file : this.volume + (kind >= Action.Record ? file : 0);
    io.offsetBytes = rows[step + (isBelow ? Column.Offset : Column.Address)];
    io.sizeBytes = rows[step + Column.Size] | 0;
    io.isObject = false;
    if (kind === Action.Pass) {
      io.isSync = script.isSync;
      io.isDataOnly = script.isDataOnly;
    } else {
      const isRead = kind === Action.Load || kind === Action.Consult || kind === Action.ReadBelow;
      io.op = isRead ? Op.Read : kind === Action.Fence || kind === Action.SyncBelow ? Op.Flush : Op.Write;
      io.isDataOnly = kind === Action.SyncBelow;
      io.store = kind === Action.StorePlain ? 'plain' : kind === Action.Amend ? 'clwb' : null;
    }
    if (this.simulation.carriesData && io.op === Op.Write) io.data = this.dataFor(script, step);
    (isBelow ? this.below : this.pm).submit(io);
  }

  private dataFor(script: Request, step: number): Data | null {
    const kind = this.steps.kindOf(step);
    if (kind === Action.Record || kind === Action.Amend) return this.records.get(step) ?? null;
    const [file, offsetBytes, sizeBytes] = this.steps.rows.subarray(
      step + Column.File,
      step + Column.Address,
    );
    const held = this.bufferOf(script).read(file, offsetBytes, sizeBytes);
    if (kind !== Action.StoreNew && kind !== Action.Pass) return held;
    const own = dataAt(script.parent as Request, script.offsetBytes, script.sizeBytes);
    return own && held.with(script.offsetBytes - offsetBytes, own);
  }

  private finish(script: Request): void {
    if (this.simulation.carriesData) {
      const { parent, op, file, offsetBytes, sizeBytes } = script;
      if (parent !== null && op === Op.Read)
        deliver(parent, offsetBytes, this.bufferOf(script).read(file, offsetBytes, sizeBytes));
      this.buffers.delete(script);
    }
    this.locks.releaseAll(script.firstClaim);
    script.owner.resume(script);
  }

  private bufferOf(script: Request): Image {
    const buffer = this.buffers.get(script) ?? new Image();
    this.buffers.set(script, buffer);
    return buffer;
  }
}
