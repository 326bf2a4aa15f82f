import { Op } from '../../../engine/request';
import type { LayerContext } from '../../shared/declaration';
import { Indices, NONE } from '../../shared/lists';
import { Task, TaskPool, type Then, wakeAll } from '../../shared/task';
import { Chain, type LiveEntries } from './live-entries';
import { type LoggedFile, type Round, RoundState } from './logged-file';
import { type SyncLog, TRUNCATION } from './sync-log';

/**
 * Keeps the log and the disk in order (§4.1.3). A record lets replay skip a page's entries, so it must not be
 * made until the page is durable below: each round flushes the file, and then records what that covered.
 */
export class WriteBackRecords {
  private readonly rounds: TaskPool<Round>;

  constructor(
    private readonly context: LayerContext,
    private readonly log: SyncLog,
    private readonly live: LiveEntries,
    private readonly isEnabled: boolean,
  ) {
    this.rounds = new TaskPool(() => new Task(context.simulation, new RoundState()));
  }

  /** A page that is still clean has not changed since, so the disk also has whatever was logged meanwhile. */
  ended(file: LoggedFile, index: number, isClean: boolean): void {
    if (file.liveEntries === 0 || !this.isEnabled) return;
    const page = this.live.pages.find(file, index);
    if (page !== NONE) this.note(page, isClean ? file.lastTid : this.live.get(page, Chain.WritingTid));
    if (file.unrecorded?.length || file.truncations !== NONE) this.request(file);
  }

  /** The disk no longer has these pages, which is their latest state. */
  deleted(file: LoggedFile, firstIndex: number, endIndex: number): void {
    if (this.isEnabled) this.live.pages.forEach(file, firstIndex, endIndex, this.noteLatest);
    if (file.unrecorded?.length) this.request(file);
  }

  /** Starts a round, or has one follow the current. */
  request(file: LoggedFile): Round {
    if (file.round !== null) {
      file.round.state.isFollowed = true;
      return file.round;
    }
    const round = (file.round = this.rounds.take(null));
    const { state } = round;
    state.file = file;
    state.isFollowed = true;
    state.coversUnlogged = false;
    round.run(this.flush);
    return round;
  }

  /** Goes on once all that has been written back is durable and recorded. */
  settle<T extends Task>(file: LoggedFile, task: T, next: Then<T>): void {
    task.waitIn(this.request(file).state.nextWaiters, next);
  }

  /** The same, but only for changes that the log never had. */
  settleUnlogged<T extends Task>(file: LoggedFile, task: T, next: Then<T>): void {
    if (file.owesFlush) this.settle(file, task, next);
    else if (file.round?.state.coversUnlogged) task.waitIn(file.round.state.waiters, next);
    else next(task);
  }

  private note(page: number, upToTid: number): void {
    const { live } = this;
    if (upToTid === 0) return;
    if (live.get(page, Chain.WrittenTid) === 0)
      (live.pages.fileOf(page).unrecorded ??= new Indices()).push(live.pages.indexOf(page));
    live.set(page, Chain.WrittenTid, upToTid);
  }

  private readonly noteLatest = (page: number): void => this.note(page, this.live.pages.fileOf(page).lastTid);

  private readonly flush: Then<Round> = (round) => {
    const { state } = round;
    const { live } = this;
    const { file, written, waiters, nextWaiters } = state;
    const { unrecorded } = file;
    state.waiters = nextWaiters;
    state.nextWaiters = waiters;
    state.isFollowed = false;
    state.coversUnlogged = file.owesFlush;
    state.tid = file.lastTid;
    file.owesFlush = file.owesTruncate = false;
    written.length = 0;
    while (unrecorded !== null && unrecorded.length > 0) {
      const index = unrecorded.items[--unrecorded.length];
      const page = live.pages.find(file, index);
      if (page === NONE) continue;
      written.push(index);
      written.push(live.get(page, Chain.WrittenTid));
      live.set(page, Chain.WrittenTid, 0);
    }
    round.begin(nextWaiters.first?.parent ?? null);
    round.send(this.context.below, Op.Flush, file.id).isDataOnly = true;
    round.run(this.record);
  };

  private readonly record: Then<Round> = (round) => {
    const { state } = round;
    const { log, live } = this;
    const { file, written } = state;
    const transaction = log.begin(file, round.request.parent);
    if (this.isEnabled && file.truncations !== NONE && live.tidOf(file.truncations) <= state.tid)
      log.addWriteBackRecord(transaction, TRUNCATION, state.tid);
    for (let i = 0; i < written.length; i += 2) {
      if (live.reachesBack(file, written.items[i], written.items[i + 1]))
        log.addWriteBackRecord(transaction, written.items[i], written.items[i + 1]);
    }
    log.commit(log.seal(transaction), round, this.end);
  };

  private readonly end: Then<Round> = (round) => {
    const { state } = round;
    wakeAll(state.waiters);
    if (state.isFollowed) return this.flush(round);
    state.file.round = null;
    this.rounds.release(round);
  };
}
