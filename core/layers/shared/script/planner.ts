import { grown, NumberStack } from '../../../engine/arrays';
import { Data } from '../../../engine/contents/data';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { NO_CLAIM } from '../locks';
import { ScriptRunner } from './runner';
import { Action, Column, NO_STEP } from './steps';

/** What a lock guards. Each kind numbers its own locks densely. Four kinds fit a byte of `holds`. */
export const enum Guard {
  File,
  Frame,
  Key,
  Layer,
  Count,
}

export const enum Hold {
  None,
  Shared,
  Exclusive,
}

/**
 * Writes scripts. A layer decides all that a request needs the moment that it starts, and updates its tables
 * as if that were done. The steps run later, one after another, once the script holds its locks. Locks are
 * granted in the order planned, so each script finds the media as the layer's tables said, and none deadlocks.
 */
export class ScriptPlanner {
  /** Whether records need their contents. */
  readonly carriesData: boolean;
  private readonly runner: ScriptRunner;
  private first = NO_STEP;
  private last = NO_STEP;
  private readonly wanted = new NumberStack();
  /** By id: two bits for the `Hold` that is wanted on each kind of lock. */
  private holds = new Uint8Array(256);

  /** `volume` is the first of the layer's own address spaces in `pm`. */
  constructor(
    private readonly simulation: Simulation,
    pm: Layer,
    below: Layer,
    volume: number,
  ) {
    this.carriesData = simulation.carriesData;
    this.runner = new ScriptRunner(simulation, pm, below, volume);
  }

  get liveSteps(): number {
    return this.runner.steps.live;
  }

  /** For the whole of the script. Asking twice is asking once, for the stronger hold. */
  lock(guard: Guard, id: number, hold: Hold): void {
    if (id >= this.holds.length) this.holds = grown(this.holds, id);
    const held: Hold = (this.holds[id] >> (2 * guard)) & 3;
    if (held === Hold.None) this.wanted.push(id * Guard.Count + guard);
    if (hold > held) this.holds[id] += (hold - held) << (2 * guard);
  }

  compute(costNs: number): void {
    this.spend(Action.Compute, costNs);
  }

  /** Computes under the layer's one mutex. */
  computeAlone(costNs: number): void {
    this.spend(Action.ComputeAlone, costNs);
  }

  /** Reads or writes a range of a file, at `address` in PM or at its own place below. Neighbours merge. */
  move(kind: Action, file: number, offsetBytes: number, sizeBytes: number, address = offsetBytes): void {
    const { steps } = this.runner;
    const { last } = this;
    const lastBytes = steps.rows[last + Column.Size];
    const continues =
      this.endsIn(kind) &&
      steps.rows[last + Column.File] === file &&
      steps.rows[last + Column.Offset] + lastBytes === offsetBytes &&
      steps.rows[last + Column.Address] + lastBytes === address;
    if (continues) {
      steps.rows[last + Column.Size] += sizeBytes;
      return;
    }
    const step = this.add(kind);
    steps.rows[step + Column.File] = file;
    steps.rows[step + Column.Offset] = offsetBytes;
    steps.rows[step + Column.Size] = sizeBytes;
    steps.rows[step + Column.Address] = address;
  }

  /**
   * Stores metadata. `value` is what recovery will read, and matters only where `carriesData`. A `table` of no
   * fixed size has an address space of its own, so many past the layer's first.
   */
  record(address: number, sizeBytes: number, value: unknown, table = 0): void {
    const step = this.addMetadata(Action.Record, address, sizeBytes, table);
    if (this.carriesData) this.runner.records.set(step, Data.record(value, sizeBytes));
  }

  /** Loads metadata. It only takes time, as the layer's tables already say what is there. */
  consult(address: number, sizeBytes: number, table = 0): void {
    this.addMetadata(Action.Consult, address, sizeBytes, table);
  }

  /** Changes a count in place. That too only takes time. */
  amend(address: number, table = 0): void {
    const step = this.addMetadata(Action.Amend, address, 8, table);
    if (this.carriesData) this.runner.records.set(step, Data.record(null, 8));
  }

  /** Makes the stores so far durable before any that follow. */
  fence(): void {
    this.add(Action.Fence);
  }

  /** An 8-byte store, which no power cut can tear, and its fence. */
  commit(address: number, value: unknown, table = 0): void {
    this.record(address, 8, value, table);
    this.fence();
  }

  /** Sends the piece of a request that is being planned below, as it is. */
  pass({ file, offsetBytes, sizeBytes }: Request): void {
    this.move(Action.Pass, file, offsetBytes, sizeBytes);
  }

  syncBelow(file: number): void {
    this.move(Action.SyncBelow, file, 0, 0);
  }

  /** Ends the plan. `script` completes when the steps are done, and is then its owner's to release. */
  run(script: Request): void {
    const { locks } = this.runner;
    script.step = this.first;
    script.firstClaim = NO_CLAIM;
    script.pending = 1;
    this.first = this.last = NO_STEP;
    for (let claim = NO_CLAIM; this.wanted.length > 0;) {
      const lock = this.wanted.pop() | 0;
      claim = locks.claim(lock, script.id, this.takeHold(lock) === Hold.Exclusive, claim);
      if (script.firstClaim === NO_CLAIM) script.firstClaim = claim;
      if (!locks.acquire(claim)) script.pending++;
    }
    this.runner.granted(script.id);
  }

  /** Ends the plan without running it, for changes that are taken to have happened before the run. */
  abandon(): void {
    const { steps } = this.runner;
    for (let step = this.first, next; step !== NO_STEP; step = next) {
      next = steps.after(step);
      steps.release(step);
    }
    this.first = this.last = NO_STEP;
    while (this.wanted.length > 0) this.takeHold(this.wanted.pop() | 0);
  }

  /** Runs it as work that no client waits for. */
  runInBackground(owner: Continuation): void {
    this.run(this.simulation.requests.background(owner, Op.Write, 0));
  }

  /** Returns the hold that was wanted, and forgets it. */
  private takeHold(lock: number): Hold {
    const id = (lock / Guard.Count) | 0;
    const shift = 2 * (lock % Guard.Count);
    const hold = (this.holds[id] >> shift) & 3;
    this.holds[id] -= hold << shift;
    return hold;
  }

  private spend(kind: Action, costNs: number): void {
    if (costNs === 0) return;
    const step = this.endsIn(kind) ? this.last : this.add(kind);
    this.runner.steps.rows[step + Column.Size] += costNs;
  }

  private addMetadata(kind: Action, address: number, sizeBytes: number, table: number): number {
    const step = this.add(kind);
    const { rows } = this.runner.steps;
    rows[step + Column.File] = table;
    rows[step + Column.Address] = address;
    rows[step + Column.Size] = sizeBytes;
    return step;
  }

  private endsIn(kind: Action): boolean {
    return this.last !== NO_STEP && this.runner.steps.kindOf(this.last) === kind;
  }

  private add(kind: Action): number {
    this.last = this.runner.steps.add(kind, this.last);
    if (this.first === NO_STEP) this.first = this.last;
    return this.last;
  }
}
