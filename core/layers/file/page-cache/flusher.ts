import { FLOAT_ZERO } from '../../../engine/floats';
import { RequestQueue } from '../../../engine/request';
import { type Simulation, Timer } from '../../../engine/simulation';
import { Indices, Links, List, NONE } from '../../shared/lists';
import { Task, TaskPool, type Then, wakeFirst } from '../../shared/task';
import type { PageCacheOptions } from './options';
import { type CachedFile, type Call, CallState, MAX_RUN_PAGES } from './pages';
import type { WriteBack } from './write-back';

/**
 * Background write-back, and the calls that wait for it. It takes the file that has been dirty longest and
 * writes its pages in order of offset, while too much is dirty or once that file has expired.
 */
export class Flusher {
  stalls = 0;
  private readonly backgroundPages: number;
  private readonly limitPages: number;
  private readonly links = new Links();
  private readonly queue = new List();
  private readonly stalled = new RequestQueue();
  private readonly turns: TaskPool<Call>;
  private readonly timer: Timer;
  private inFlight = 0;
  /** The file being written, its age and its dirty pages when that began, and how many of those are done. */
  private file: CachedFile | null = null;
  private readonly begun = { dirtiedNs: FLOAT_ZERO };
  private readonly indices = new Indices();
  private done = 0;

  /** `files` is by their `number`. */
  constructor(
    private readonly options: PageCacheOptions,
    private readonly simulation: Simulation,
    private readonly files: CachedFile[],
    private readonly writeBack: WriteBack,
    capacityPages: number,
  ) {
    this.backgroundPages = Math.floor(options.dirtyBackground * capacityPages);
    this.limitPages = Math.max(1, Math.floor(options.dirtyLimit * capacityPages));
    this.turns = new TaskPool(() => new Task(simulation, new CallState()));
    this.timer = new Timer(simulation, () => this.pump());
  }

  get isAtLimit(): boolean {
    return this.writeBack.uncleanPages >= this.limitPages;
  }

  /** Call before dirtying a page of the file, and `pump` after. */
  watch(file: CachedFile): void {
    if (file.dirtiedNs >= 0) {
      if (file.dirty.length > 0) return;
      this.links.remove(this.queue, file.number);
    }
    file.dirtiedNs = this.simulation.nowNs;
    this.links.push(this.queue, file.number);
  }

  /** Holds a call that is over the dirty limit, or finds no page to reclaim. */
  stall<C extends Call>(call: C, retry: Then<C>): void {
    this.stalls++;
    call.waitIn(this.stalled, retry);
    this.pump();
  }

  /** Lets one such call try again. */
  relieve(): void {
    wakeFirst(this.stalled);
  }

  pump(): void {
    while (this.inFlight < this.options.writeBackDepth) {
      if (this.done < this.indices.length) {
        if (!this.isDue(this.begun)) return;
        this.writeRun();
      } else {
        if (this.queue.first === NONE || !this.isDue(this.files[this.queue.first])) return;
        this.begin(this.files[this.links.shift(this.queue)]);
      }
    }
  }

  /** If a file dirtied then is not due yet, sleeps until the scan that will find it expired. */
  private isDue({ dirtiedNs }: Pick<CachedFile, 'dirtiedNs'>): boolean {
    if (this.writeBack.waitingPages > this.backgroundPages || this.stalled.first !== null) return true;
    const { dirtyExpiry, writeBackEvery } = this.options;
    const scan = Math.floor((dirtiedNs + dirtyExpiry) / writeBackEvery) + 1;
    const delayNs = scan * writeBackEvery - this.simulation.nowNs;
    if (delayNs <= 0) return true;
    this.timer.start(delayNs);
    return false;
  }

  private begin(file: CachedFile): void {
    this.file = file;
    this.begun.dirtiedNs = file.dirtiedNs;
    this.done = 0;
    file.dirtiedNs = -1;
    this.writeBack.listDirty(file, this.indices);
  }

  private writeRun(): void {
    const { items, length } = this.indices;
    const turn = this.turns.take(null);
    const firstIndex = items[this.done];
    turn.state.file = this.file as CachedFile;
    turn.request.tenant = turn.state.file.tenant;
    let count = 0;
    while (count < MAX_RUN_PAGES && this.done < length && items[this.done] === firstIndex + count) {
      if (!this.writeBack.add(turn, items[this.done++])) break;
      count++;
    }
    if (count === 0) return this.turns.release(turn);
    this.inFlight++;
    this.writeBack.await(turn, this.endTurn);
  }

  private readonly endTurn: Then<Call> = (turn) => {
    this.turns.release(turn);
    this.inFlight--;
    this.pump();
  };
}
