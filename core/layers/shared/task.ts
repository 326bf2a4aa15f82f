import type { Data } from '../../engine/contents/data';
import { FLOAT_ZERO } from '../../engine/floats';
import type { Layer } from '../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../engine/request';
import type { Simulation } from '../../engine/simulation';

/** Some processor time, and then one request. */
export class TaskStep {
  costNs = 0;
  layer: Layer | null = null;
  op = Op.Read;
  file = 0;
  offsetBytes = FLOAT_ZERO;
  sizeBytes = 0;
  isSync = false;
  isDataOnly = false;
  data: Data | null = null;
}

/** What a task does next. Make each once, as a field of the layer. */
export type Then<T> = (task: T) => void;

/**
 * A thread of the kernel. It plans some steps, takes them one after another, and then decides what comes next.
 * Tasks and their steps are reused, so nothing is allocated.
 *
 * What a procedure works on is the task's `state`. Do not subclass it instead: where V8 has met more than four
 * classes, it looks up every field by name.
 */
export class Task<S = unknown> implements Continuation {
  /** Carries every step. Its `parent` is the request served, and its `data` what the last step read. */
  readonly request: Request;
  private readonly steps: TaskStep[] = [];
  private planned = 0;
  private taken = 0;
  private owedNs = 0;
  /** A request must not complete in the event that brought it. */
  private mustYield = false;
  private isWaiting = false;
  private next: Then<never> | null = null;

  constructor(
    private readonly simulation: Simulation,
    readonly state: S,
  ) {
    this.request = simulation.requests.acquire(this);
  }

  /** The request that it serves. Background work has none. */
  get served(): Request {
    return this.request.parent as Request;
  }

  get lastStep(): TaskStep | null {
    return this.planned > 0 ? this.steps[this.planned - 1] : null;
  }

  begin(served: Request | null): this {
    const { request } = this;
    request.parent = served;
    request.tenant = served === null ? 0 : served.tenant;
    request.client = served === null ? 0 : served.client;
    request.isObject = false;
    this.mustYield = true;
    return this;
  }

  spend(costNs: number): this {
    this.owedNs += costNs;
    return this;
  }

  send(
    layer: Layer,
    op: Op,
    file: number,
    offsetBytes = 0,
    sizeBytes = 0,
    data: Data | null = null,
  ): TaskStep {
    if (this.planned === this.steps.length) this.steps.push(new TaskStep());
    const step = this.steps[this.planned++];
    step.costNs = this.owedNs;
    step.layer = layer;
    step.op = op;
    step.file = file;
    step.offsetBytes = offsetBytes;
    step.sizeBytes = sizeBytes | 0;
    step.isSync = step.isDataOnly = false;
    step.data = data;
    this.owedNs = 0;
    return step;
  }

  /** Takes the planned steps. */
  run(next: Then<this>): void {
    this.next = next;
    this.advance();
  }

  /** Sleeps until it is woken. What it has planned waits for the next `run`. */
  waitIn(queue: RequestQueue, next: Then<this>): void {
    this.next = next;
    this.isWaiting = true;
    queue.push(this.request);
  }

  /** Ends a wait, in an event of its own. */
  wake(): void {
    this.request.wakeNs = this.simulation.nowNs;
    this.simulation.schedule(this.request, this);
  }

  resume(): void {
    this.mustYield = false;
    if (!this.isWaiting) return this.advance();
    this.isWaiting = false;
    (this.next as Then<this>)(this);
  }

  private advance(): void {
    const { request, owedNs } = this;
    if (this.taken < this.planned) return this.take(this.steps[this.taken]);
    this.taken = this.planned = this.owedNs = 0;
    if (owedNs > 0 || this.mustYield) this.simulation.spend(request, Math.round(owedNs), this);
    else (this.next as Then<this>)(this);
  }

  private take(step: TaskStep): void {
    const { request } = this;
    const { costNs } = step;
    step.costNs = 0;
    if (costNs > 0) return this.simulation.spend(request, Math.round(costNs), this);
    this.taken++;
    request.op = step.op;
    request.file = step.file;
    request.offsetBytes = step.offsetBytes;
    request.sizeBytes = step.sizeBytes;
    request.isSync = step.isSync;
    request.isDataOnly = step.isDataOnly;
    request.data = step.data;
    (step.layer as Layer).submit(request);
  }
}

export class TaskPool<T extends Task> {
  /** A stack that never shrinks, as one that did would have to grow again. */
  private readonly idle: T[] = [];
  private idleCount = 0;

  constructor(private readonly create: () => T) {}

  take(served: Request | null): T {
    return (this.idleCount > 0 ? this.idle[--this.idleCount] : this.create()).begin(served);
  }

  release(task: T): void {
    this.idle[this.idleCount++] = task;
  }

  /** Releases the task, and completes the request that it served. */
  readonly finish: Then<T> = (task) => {
    const { served } = task;
    this.release(task);
    served.owner.resume(served);
  };
}

/** Wakes the task that has waited longest, and says whether there was one. */
export function wakeFirst(queue: RequestQueue): boolean {
  const waiter = queue.shift();
  if (waiter !== null) (waiter.owner as Task).wake();
  return waiter !== null;
}

export function wakeAll(queue: RequestQueue): void {
  while (wakeFirst(queue));
}

/** A lock that tasks hold in the order that they ask for it. */
export class Mutex {
  private isHeld = false;
  private readonly waiters = new RequestQueue();

  acquire<T extends Task>(task: T, next: Then<T>): void {
    if (this.isHeld) return task.waitIn(this.waiters, next);
    this.isHeld = true;
    next(task);
  }

  release(): void {
    this.isHeld = wakeFirst(this.waiters);
  }
}
