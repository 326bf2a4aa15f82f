import type { Layer } from '../../../engine/layer';
import { Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { Task, type Then, wakeAll } from '../../shared/task';

/** Flushes the device as Linux's block layer does: one flush at a time, and all who came meanwhile share the next. */
export class FlushQueue {
  flushes = 0;
  private readonly task: Task;
  private covered = new RequestQueue();
  private late = new RequestQueue();

  constructor(
    simulation: Simulation,
    private readonly below: Layer,
    private readonly volume: number,
  ) {
    this.task = new Task(simulation, null);
  }

  /** Goes on once every write that has completed so far is durable. */
  pass<T extends Task>(task: T, next: Then<T>): void {
    task.waitIn(this.late, next);
    if (this.covered.first === null) this.start();
  }

  /** The same, for a task that was waiting elsewhere. */
  admit(waiter: Request): void {
    this.late.push(waiter);
    if (this.covered.first === null) this.start();
  }

  private start(): void {
    const { late, task } = this;
    this.late = this.covered;
    this.covered = late;
    this.flushes++;
    task.begin(late.first?.parent ?? null).send(this.below, Op.Flush, this.volume);
    task.run(this.end);
  }

  private readonly end: Then<Task> = () => {
    wakeAll(this.covered);
    if (this.late.first !== null) this.start();
  };
}
