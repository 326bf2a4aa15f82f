import { grown, NumberStack } from '../../../engine/arrays';
import { Data } from '../../../engine/contents/data';
import { Op, RequestQueue } from '../../../engine/request';
import type { LayerContext } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { type Task, type Then, wakeAll } from '../../shared/task';
import type { FlushQueue } from './flush-queue';
import { type CommitBlock, type Descriptor, SUPERBLOCK_BYTES, type Volumes } from './layout';

/** The most that one write covers. */
const MAX_WRITE_BLOCKS = 256;

/** Writes transactions to the journal, one at a time, and checkpoints it when the next would not fit. */
export class Log {
  commits = 0;
  checkpoints = 0;
  writtenBlocks = 0;
  /** Whether the current commit has asked for its flush. */
  hasBegunFlush = false;
  /** The tasks that wait for its blocks to be written. */
  readonly shadowed = new RequestQueue();
  private headBlock = 1;
  private tid = 0;
  private onCommitted: Then<Task> | null = null;
  private onDurable: Then<Task> | null = null;
  /** The transaction's metadata blocks and, in `mode: crash`, their contents. */
  private readonly blocks = new NumberStack();
  private readonly copies: Data[] = [];
  /** By metadata block: whether the journal has a later version than its own place, and that version. */
  private isBehind = new Uint8Array(64);
  private readonly latest: Data[] = [];

  constructor(
    readonly capacityBlocks: number,
    private readonly context: LayerContext,
    private readonly volumes: Volumes,
    private readonly barrier: FlushQueue,
  ) {}

  add(block: number, contents: Data | null): void {
    this.blocks.push(block);
    if (contents !== null) this.copies.push(contents);
  }

  commit(thread: Task, tid: number, next: Then<Task>): void {
    this.tid = tid;
    this.onCommitted = next;
    this.hasBegunFlush = false;
    if (this.headBlock > 1 && this.headBlock + this.blocks.length + 2 > this.capacityBlocks)
      this.checkpoint(thread);
    else this.writeBody(thread);
  }

  private checkpoint(thread: Task): void {
    const { isBehind } = this;
    const { below, simulation } = this.context;
    this.checkpoints++;
    for (let first = isBehind.indexOf(1), end; first >= 0; first = isBehind.indexOf(1, end)) {
      for (end = first; isBehind[end] === 1 && end - first < MAX_WRITE_BLOCKS; end++) isBehind[end] = 0;
      const data = simulation.carriesData ? Data.concat(...this.latest.slice(first, end)) : null;
      thread.send(
        below,
        Op.Write,
        this.volumes.metadata,
        first * PAGE_BYTES,
        (end - first) * PAGE_BYTES,
        data,
      );
    }
    thread.run(this.flushCheckpoint);
  }

  private readonly flushCheckpoint: Then<Task> = (thread) => this.barrier.pass(thread, this.emptyJournal);

  private readonly emptyJournal: Then<Task> = (thread) => {
    this.headBlock = 1;
    const data = this.context.simulation.carriesData
      ? Data.concat(Data.record(this.tid, SUPERBLOCK_BYTES), Data.blank(PAGE_BYTES - SUPERBLOCK_BYTES))
      : null;
    this.writeDurably(thread, 0, data, this.writeBody);
  };

  private readonly writeBody: Then<Task> = (thread) => {
    const { blocks, copies, tid } = this;
    const count = 1 + blocks.length;
    const body = this.context.simulation.carriesData
      ? Data.from(
          [Data.record({ tid, blocks: blocks.length } satisfies Descriptor, PAGE_BYTES), ...copies].flatMap(
            ({ pieces }) => pieces,
          ),
        )
      : null;
    for (let done = 0; done < count; done += MAX_WRITE_BLOCKS) {
      const sizeBytes = Math.min(count - done, MAX_WRITE_BLOCKS) * PAGE_BYTES;
      const offsetBytes = (this.headBlock + done) * PAGE_BYTES;
      const data = body?.slice(done * PAGE_BYTES, sizeBytes);
      thread.send(this.context.below, Op.Write, this.volumes.journal, offsetBytes, sizeBytes, data);
    }
    this.headBlock += count;
    this.writtenBlocks += count + 1;
    while (blocks.length > 0) {
      const block = blocks.pop() | 0;
      if (block >= this.isBehind.length) this.isBehind = grown(this.isBehind, block);
      this.isBehind[block] = 1;
      if (body !== null) this.latest[block] = copies.pop() as Data;
    }
    thread.run(this.flushBody);
  };

  private readonly flushBody: Then<Task> = (thread) => {
    this.hasBegunFlush = true;
    wakeAll(this.shadowed);
    this.barrier.pass(thread, this.writeCommitBlock);
  };

  private readonly writeCommitBlock: Then<Task> = (thread) => {
    const data = this.context.simulation.carriesData
      ? Data.record({ committedTid: this.tid } satisfies CommitBlock, PAGE_BYTES)
      : null;
    this.commits++;
    this.writeDurably(thread, this.headBlock++, data, this.onCommitted as Then<Task>);
  };

  /** With FUA where the layer below takes it, and otherwise with a flush. */
  private writeDurably(thread: Task, block: number, data: Data | null, next: Then<Task>): void {
    const { below, belowUnderstands } = this.context;
    const step = thread.send(below, Op.Write, this.volumes.journal, block * PAGE_BYTES, PAGE_BYTES, data);
    step.isSync = belowUnderstands.syncWrites === true;
    this.onDurable = next;
    thread.run(step.isSync ? next : this.flushWrite);
  }

  private readonly flushWrite: Then<Task> = (thread) =>
    this.barrier.pass(thread, this.onDurable as Then<Task>);
}
