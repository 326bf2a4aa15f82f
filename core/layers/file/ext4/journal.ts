import { grown, NumberStack } from '../../../engine/arrays';
import { Data } from '../../../engine/contents/data';
import { KeyTable } from '../../../engine/key-table';
import { RequestQueue } from '../../../engine/request';
import { Timer } from '../../../engine/simulation';
import type { LayerContext } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { Task, type Then, wakeAll } from '../../shared/task';
import type { Allocator } from './allocator';
import type { Inode } from './block-map';
import type { FlushQueue } from './flush-queue';
import { FIRST_TID, type MetadataBlock } from './layout';
import type { Log } from './log';
import type { Ext4Options } from './options';

/** The kinds of metadata block. */
export const enum Table {
  Inodes,
  InodeBitmap,
  BlockBitmap,
  GroupDescriptors,
  Directory,
  Extents,
}

const INODES_PER_BLOCK = 16;

class Transaction {
  tid = 0;
  readonly blocks = new NumberStack();
  /** Blocks of the data volume that may be used again once it has committed. */
  readonly freed = new NumberStack();
  readonly waiters = new RequestQueue();
  isDue = false;
}

/**
 * JBD2. One transaction gathers changes while the one before it commits, so all who sync meanwhile share the
 * next commit. Blocks are journalled only after their data is written, which is what `data=ordered` promises.
 */
export class Journal {
  private running = new Transaction();
  private committing = new Transaction();
  private isAwake = false;
  private isCommitting = false;
  /** They need the committing transaction, but its flush began before their data was written. */
  private readonly latecomers = new RequestQueue();
  /** Whether the operation under way has changed a block that the committing transaction has too. */
  private hasConflict = false;
  private readonly thread: Task;
  private readonly timer: Timer;
  /** Metadata blocks are numbered in order of first change, and lie in that order. */
  private readonly numbers = new KeyTable();
  /** By block: the last transaction that changed it and, in `mode: crash`, its inodes. */
  private tids = new Float64Array(64);
  private readonly inodes: Set<Inode>[] = [];

  constructor(
    private readonly options: Ext4Options,
    private readonly context: LayerContext,
    private readonly log: Log,
    private readonly barrier: FlushQueue,
    private readonly allocator: Allocator,
  ) {
    this.running.tid = FIRST_TID;
    this.thread = new Task(context.simulation, null);
    this.timer = new Timer(context.simulation, () => {
      if (this.running.blocks.length > 0) this.demand();
    });
  }

  /** The latest transaction that has changed anything. */
  get latestTid(): number {
    return this.running.blocks.length > 0 ? this.running.tid : this.running.tid - 1;
  }

  /** Adds a metadata block to the running transaction, and returns its number. */
  change(table: Table, index: number, file = 0): number {
    const { running } = this;
    const block = this.numbers.add(index | 0, table, file);
    if (block === this.tids.length) this.tids = grown(this.tids);
    if (this.isCommitting && this.tids[block] === this.committing.tid) this.hasConflict = true;
    if (this.tids[block] !== running.tid) running.blocks.push(block);
    this.tids[block] = running.tid;
    this.timer.start(this.options.commitEvery);
    if (4 * running.blocks.length >= this.log.capacityBlocks) this.demand();
    return block;
  }

  /** `affectsData` unless only its timestamps changed. */
  changeInode(inode: Inode, affectsData: boolean): void {
    const block = this.change(Table.Inodes, Math.floor(inode.id / INODES_PER_BLOCK));
    inode.syncTid = this.running.tid;
    if (affectsData) inode.dataTid = this.running.tid;
    if (this.context.simulation.carriesData) (this.inodes[block] ??= new Set()).add(inode);
  }

  freeOnCommit(block: number): void {
    this.running.freed.push(block);
  }

  /** Call after an operation's changes. A block cannot change while it is being written to the journal. */
  endChanges<T extends Task>(task: T, next: Then<T>): void {
    const mustWait = this.hasConflict && !this.log.hasBegunFlush;
    this.hasConflict = false;
    if (mustWait) task.waitIn(this.log.shadowed, next);
    else next(task);
  }

  /** Goes on once the transaction has committed, and every write that has completed so far is durable. */
  sync<T extends Task>(task: T, tid: number, next: Then<T>): void {
    const { running, committing } = this;
    if (tid === running.tid) {
      task.waitIn(running.waiters, next);
      this.demand();
    } else if (this.isCommitting && tid === committing.tid) {
      task.waitIn(this.log.hasBegunFlush ? this.latecomers : committing.waiters, next);
    } else {
      this.barrier.pass(task, next);
    }
  }

  /** The thread starts in a later event, so that an operation's changes stay in one transaction. */
  private demand(): void {
    this.running.isDue = true;
    if (this.isAwake) return;
    this.isAwake = true;
    this.thread.begin(null).run(this.close);
  }

  private readonly close: Then<Task> = (thread) => {
    const closed = this.running;
    this.running = this.committing;
    this.running.tid = closed.tid + 1;
    this.running.isDue = false;
    this.committing = closed;
    this.isCommitting = true;
    thread.begin(closed.waiters.first?.parent ?? null);
    thread.spend(this.options.commitCost + closed.blocks.length * this.options.journalBlockCost);
    while (closed.blocks.length > 0) {
      const block = closed.blocks.pop() | 0;
      this.log.add(block, this.context.simulation.carriesData ? this.imageOf(block) : null);
    }
    this.log.commit(thread, closed.tid, this.finishCommit);
  };

  private readonly finishCommit: Then<Task> = () => {
    const { freed, waiters } = this.committing;
    this.isCommitting = this.isAwake = false;
    while (freed.length > 0) this.allocator.free(freed.pop());
    wakeAll(waiters);
    for (let late; (late = this.latecomers.shift());) this.barrier.admit(late);
    if (this.running.isDue) this.demand();
  };

  private imageOf(number: number): Data {
    const inodes = [...(this.inodes[number] ?? [])].map(({ id, extents }) => ({ file: id, extents }));
    return Data.record({ number, inodes } satisfies MetadataBlock, PAGE_BYTES);
  }
}
