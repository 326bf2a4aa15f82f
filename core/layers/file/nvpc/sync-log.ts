import { Data } from '../../../engine/contents/data';
import { type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { PAGE_BYTES, pageAt } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { Task, TaskPool, type Then, wakeFirst } from '../../shared/task';
import { type Entry, SLOT_BYTES, slotAddress, slotsFor, Super } from './layout';
import type { LiveEntries } from './live-entries';
import type { LogSpace } from './log-space';
import { type LoggedFile, type Transaction, TransactionState } from './logged-file';
import type { Nvm } from './nvm';

/** Stands for a page's index in a write-back record that is about the file's truncation. */
export const TRUNCATION = -1;

/**
 * The sync absorbing area (§4.1.2). A transaction takes its slots at once, so the log's order is that of the
 * page cache. In its turn it stores its entries, fences, moves the committed tail, and fences again.
 */
export class SyncLog {
  transactions = 0;
  inPlaceEntries = 0;
  outOfPlaceEntries = 0;
  growthEntries = 0;
  records = 0;
  private readonly pool: TaskPool<Transaction>;
  /** What the truncation being applied expires. */
  private truncatedTid = 0;

  constructor(
    simulation: Simulation,
    private readonly nvm: Nvm,
    private readonly space: LogSpace,
    private readonly live: LiveEntries,
    private readonly entryCostNs: number,
  ) {
    this.pool = new TaskPool(() => new Task(simulation, new TransactionState()));
  }

  /** Add its entries and call `seal`, before any other of its file's begins. */
  begin(file: LoggedFile, served: Request | null): Transaction {
    const transaction = this.pool.take(served);
    const { state } = transaction;
    state.file = file;
    state.tid = ++file.lastTid;
    state.tailAddress = NONE;
    state.superLength = file.superAddress === NONE ? NONE : 0;
    state.truncates = false;
    state.expiries.length = 0;
    state.newer = null;
    if (file.newestTransaction === null) file.oldestTransaction = transaction;
    else file.newestTransaction.state.newer = transaction;
    return (file.newestTransaction = transaction);
  }

  addTruncation(transaction: Transaction): void {
    const { tid, file } = transaction.state;
    this.append(transaction, this.nvm.carriesData ? { kind: 'truncate', tid } : null, true);
    this.live.addTruncation(file);
    transaction.state.truncates = true;
  }

  /** The inode's new length. Replay needs nothing of it that the data's entries lack, so it is never live. */
  addGrowth(transaction: Transaction): void {
    this.append(
      transaction,
      this.nvm.carriesData ? { kind: 'grow', tid: transaction.state.tid } : null,
      false,
    );
    this.growthEntries++;
  }

  /** A whole page goes to a new frame, since the old one is needed until this commits. */
  addPage(transaction: Transaction, index: number, data: Data | null): void {
    const { state } = transaction;
    const { nvm } = this;
    const { tid, file } = state;
    const frame = nvm.take();
    nvm.store(transaction, frame * PAGE_BYTES, PAGE_BYTES, data);
    this.append(transaction, nvm.carriesData ? { kind: 'outOfPlace', tid, index, frame } : null, false);
    this.live.addWrite(file, index, 1, frame);
    state.expiries.push(index);
    state.expiries.push(tid - 1);
    this.outOfPlaceEntries++;
  }

  /** Part of a page goes into the log itself, split where a log page ends. A lone last slot takes an empty entry. */
  addBytes(transaction: Transaction, startBytes: number, totalBytes: number, data: Data | null): void {
    const { nvm, space } = this;
    const { tid, file } = transaction.state;
    for (let doneBytes = 0; doneBytes < totalBytes;) {
      const sizeBytes = Math.min(
        totalBytes - doneBytes,
        (space.freeSlots(transaction, file) - 1) * SLOT_BYTES,
      );
      const offsetBytes = startBytes + doneBytes;
      const slots = 1 + slotsFor(sizeBytes);
      const entry =
        data &&
        Data.concat(
          Data.record({ kind: 'inPlace', tid, offsetBytes, sizeBytes } satisfies Entry, SLOT_BYTES),
          data.slice(doneBytes, sizeBytes),
        );
      nvm.store(transaction, space.take(file, slots, false), SLOT_BYTES + sizeBytes, entry);
      if (sizeBytes > 0) this.live.addWrite(file, pageAt(startBytes), slots, NONE);
      doneBytes += sizeBytes;
    }
    transaction.spend(this.entryCostNs).state.tailAddress = 0;
    this.inPlaceEntries++;
  }

  addWriteBackRecord(transaction: Transaction, pageIndex: number, upToTid: number): void {
    const { state } = transaction;
    const index = pageIndex === TRUNCATION ? undefined : pageIndex;
    const { tid } = state;
    this.append(transaction, this.nvm.carriesData ? { kind: 'writeBack', tid, index, upToTid } : null, true);
    state.expiries.push(pageIndex);
    state.expiries.push(upToTid);
    this.records++;
  }

  seal(transaction: Transaction): Transaction {
    const { state } = transaction;
    const { file } = state;
    if (state.tailAddress === NONE) return transaction;
    state.tailAddress = slotAddress(file.logFrames.last, file.usedSlots);
    if (state.superLength === NONE) state.superLength = this.space.superLength;
    this.space.renewPromise(file);
    this.transactions++;
    return transaction;
  }

  /** One with no entries only waits for those before it. */
  commit<T extends Task>(transaction: Transaction, caller: T, next: Then<T>): void {
    const { state } = transaction;
    state.caller = caller;
    state.onCommitted = next;
    if (transaction === state.file.oldestTransaction) this.store(transaction);
    else transaction.waitIn(state.turn, this.store);
  }

  private append(transaction: Transaction, entry: Entry | null, isCancelling: boolean): void {
    const { file } = transaction.state;
    this.space.freeSlots(transaction, file);
    transaction.spend(this.entryCostNs).state.tailAddress = 0;
    const address = this.space.take(file, 1, isCancelling);
    this.nvm.store(transaction, address, SLOT_BYTES, entry && Data.record(entry, SLOT_BYTES));
  }

  private readonly store: Then<Transaction> = (transaction) => {
    const { file, tailAddress } = transaction.state;
    if (tailAddress !== NONE) {
      this.nvm.fence(transaction);
      this.nvm.storeWord(transaction, file.superAddress + Super.CommittedTail, 'tail', tailAddress);
      this.nvm.fence(transaction);
    }
    transaction.run(this.end);
  };

  private readonly end: Then<Transaction> = (transaction) => {
    const { state } = transaction;
    const { file, newer, caller, onCommitted } = state;
    if (state.tailAddress !== NONE) this.apply(state);
    file.oldestTransaction = newer;
    if (newer === null) file.newestTransaction = null;
    else wakeFirst(newer.state.turn);
    this.pool.release(transaction);
    (onCommitted as Then<Task>)(caller);
  };

  /** Only now that it is durable do the entries that it replaces become garbage. */
  private apply({ file, tid, tailAddress, superLength, truncates, expiries }: TransactionState): void {
    const { live } = this;
    file.committedFrame = pageAt(tailAddress);
    this.space.noteLinked(superLength);
    if (truncates) {
      this.truncatedTid = tid - 1;
      live.pages.forEach(file, 0, Infinity, this.truncate);
      live.expireTruncations(file, tid - 1);
    }
    for (let i = 0; i < expiries.length; i += 2) {
      const index = expiries.items[i];
      const page = index === TRUNCATION ? NONE : live.pages.find(file, index);
      if (page !== NONE) live.expire(page, expiries.items[i + 1]);
      else if (index === TRUNCATION) live.expireTruncations(file, expiries.items[i + 1]);
    }
    this.space.renewPromise(file);
  }

  private readonly truncate = (page: number): void => this.live.expire(page, this.truncatedTid);
}
