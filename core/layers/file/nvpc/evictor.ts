import type { Simulation } from '../../../engine/simulation';
import { Indices } from '../../shared/lists';
import { Task, TaskPool, type Then } from '../../shared/task';
import { type Call, CallState, MAX_RUN_PAGES, PageFlag, type Pages } from '../page-cache/pages';
import type { WriteBack } from '../page-cache/write-back';

/** Writes back the dirty pages that are due to leave NVM (§4.2). Once clean, they are the next to go. */
export class Evictor {
  private readonly queue = new Indices();
  private done = 0;
  private inFlight = 0;
  private readonly turns: TaskPool<Call>;
  private readonly thread: Task;
  private isWaking = false;

  /** `depth` is how many writes it keeps in flight. */
  constructor(
    simulation: Simulation,
    private readonly pages: Pages,
    private readonly writeBack: WriteBack,
    private readonly depth: number,
  ) {
    this.turns = new TaskPool(() => new Task(simulation, new CallState()));
    this.thread = new Task(simulation, null);
  }

  /** The write starts in a later event, as whoever needs the room may be halfway through a transaction. */
  readonly add = (page: number): void => {
    this.queue.push(page);
    if (this.isWaking) return;
    this.isWaking = true;
    this.thread.begin(null).run(this.wake);
  };

  private readonly wake: Then<Task> = () => {
    this.isWaking = false;
    this.pump();
  };

  private pump(): void {
    const { queue } = this;
    while (this.inFlight < this.depth && this.done < queue.length) {
      if (this.isDue(queue.items[this.done])) this.writeRun();
      else this.done++;
    }
    if (2 * this.done < queue.length) return;
    queue.items.copyWithin(0, this.done, queue.length);
    queue.length -= this.done;
    this.done = 0;
  }

  /** While it was queued, it may have been used, written back or deleted. */
  private isDue(page: number): boolean {
    const { pages } = this;
    return (
      pages.has(page, PageFlag.InNvm) && pages.has(page, PageFlag.Parked) && pages.has(page, PageFlag.Dirty)
    );
  }

  /** Takes the next page, and those after it in the queue that also follow it in its file. */
  private writeRun(): void {
    const { pages, queue } = this;
    const turn = this.turns.take(null);
    const { state } = turn;
    const firstIndex = pages.indexOf(queue.items[this.done]);
    state.file = pages.fileOf(queue.items[this.done]);
    turn.request.tenant = state.file.tenant;
    for (let count = 0; count < MAX_RUN_PAGES && this.done < queue.length; count++, this.done++) {
      const page = queue.items[this.done];
      if (!this.isDue(page) || pages.find(state.file, firstIndex + count) !== page) break;
      this.writeBack.add(turn, firstIndex + count);
    }
    if (state.writeBacks === 0) return this.turns.release(turn);
    this.inFlight++;
    this.writeBack.await(turn, this.endTurn);
  }

  private readonly endTurn: Then<Call> = (turn) => {
    this.turns.release(turn);
    this.inFlight--;
    this.pump();
  };
}
