import { RequestQueue } from '../../../engine/request';
import { Indices, List, NONE } from '../../shared/lists';
import type { Task, Then } from '../../shared/task';
import { CachedFile } from '../page-cache/pages';
import { ActiveSync } from './active-sync';

export class LoggedFile extends CachedFile {
  /** Its cached pages with changes that neither the log nor the disk has. */
  readonly unlogged = new List();
  readonly activeSync = new ActiveSync();
  /** Of the write that holds the lock: whether its first and last pages were unlogged already, and its transaction. */
  wasFirstUnlogged = false;
  wasLastUnlogged = false;
  transaction: Transaction | null = null;

  // Its inode log.
  /** The address of its entry in the super log, or `NONE` if it has no log. */
  superAddress = NONE;
  readonly logFrames = new List();
  /** How many slots of the last log page are taken. */
  usedSlots = 0;
  /** The log page that holds the committed tail. */
  committedFrame = NONE;
  lastTid = 0;
  /** The file's length at the start, or as last logged or truncated. */
  loggedLengthBytes = 0;
  /** The ends of its queue of transactions, which commit in order. */
  oldestTransaction: Transaction | null = null;
  newestTransaction: Transaction | null = null;
  promisedFrames = 0;

  // What replay would use, and what it would not.
  readonly livePages = new List();
  liveEntries = 0;
  /** Its live truncate entries, chained as a page's are. */
  truncations = NONE;
  readonly deadDataFrames = new List();
  hasGarbage = false;

  // What the disk has that the log does not know of yet.
  /** Whether it is known to be empty, and whether the log has yet to be told so. */
  isBlank = false;
  owesTruncate = false;
  /** Whether unlogged changes have been written back, and so are durable only after a flush. */
  owesFlush = false;
  /** The pages that are due a write-back record. Made when first needed. */
  unrecorded: Indices | null = null;
  round: Round | null = null;

  override startAt(initialBytes: number): void {
    super.startAt(initialBytes);
    this.isBlank = initialBytes <= 0;
    this.loggedLengthBytes = this.lengthBytes;
  }
}

/** The changes to a file that one sync makes durable together. */
export class TransactionState {
  file!: LoggedFile;
  tid = 0;
  /** Who goes on when it has committed, and how. */
  caller!: Task;
  onCommitted!: Then<never>;
  /** Where the committed tail moves to, or `NONE` if it has no entries. */
  tailAddress = NONE;
  /** The length of the super log when it began the file's log, if it did. */
  superLength = 0;
  truncates = false;
  /** Pairs of a page's index and the last transaction whose entries for it this one overwrites or expires. */
  readonly expiries = new Indices();
  newer: Transaction | null = null;
  /** Holds it while it waits for the one before. */
  readonly turn = new RequestQueue();
}
export type Transaction = Task<TransactionState>;

/** One flush of a file's write-backs, and their records. */
export class RoundState {
  file!: LoggedFile;
  /** Pairs of a page's index and the last transaction that the disk has for it. */
  readonly written = new Indices();
  /** The last transaction that had begun when the flush did. */
  tid = 0;
  /** Whether an fsync needs it, and whether another is to follow. */
  coversUnlogged = false;
  isFollowed = false;
  waiters = new RequestQueue();
  nextWaiters = new RequestQueue();
}
export type Round = Task<RoundState>;
