import { grown, NumberStack } from '../../../engine/arrays';
import { mix32 } from '../../../engine/random';
import type { Request } from '../../../engine/request';
import { PAGE_BYTES, pageAt } from '../../shared/files';
import { Links, List, NONE } from '../../shared/lists';
import { type Frames, MappedFile } from '../../shared/pm/frames';
import type { ScriptPlanner } from '../../shared/script/planner';
import { type Entry, ENTRY_BYTES, Inode, LINK_OFFSET, Table } from './layout';

/** Older entries are taken to be scattered over this many slots. */
const OLD_ENTRIES = 65_536;

const oldEntryAt = ({ number }: LoggedFile, page: number): number =>
  ((mix32(mix32(number) + (page | 0)) >>> 0) % OLD_ENTRIES) * ENTRY_BYTES;

export class LoggedFile extends MappedFile {
  /** The frames of its log, oldest first, and how much of the last is used. */
  readonly log = new List();
  tailBytes = 0;
}

/** Each file's log of where its pages lie. Entries count once the inode's tail has moved past them. */
export class InodeLogs {
  pages = 0;
  private readonly links = new Links();
  /** By frame. For data, the log page with its entry; for a log page, how many frames depend on it. */
  private uses = new Int32Array(256);
  private previous = new Int32Array(256);
  /** Log pages that may have lost their last use. */
  private readonly spent = new NumberStack();

  constructor(
    private readonly plan: ScriptPlanner,
    private readonly frames: Frames,
  ) {}

  /** With `NONE` for the frame, the entry stays for as long as the file, since older ones may still be partly live. */
  append(file: LoggedFile, page: number, count: number, frame: number): void {
    if (file.log.length === 0 || file.tailBytes === LINK_OFFSET) this.extend(file);
    const { last } = file.log;
    const entry: Entry | null = this.plan.carriesData ? { page, count, frame } : null;
    this.plan.record(last * PAGE_BYTES + file.tailBytes, ENTRY_BYTES, entry);
    this.plan.amend((last * PAGE_BYTES + LINK_OFFSET) % (OLD_ENTRIES * ENTRY_BYTES), Table.Counts);
    file.tailBytes += ENTRY_BYTES;
    this.uses[last] += frame === NONE ? 1 : count;
    if (frame === NONE) return;
    if (frame + count >= this.uses.length) this.uses = grown(this.uses, frame + count);
    this.uses.fill(last, frame, frame + count);
  }

  /** The index in DRAM points at an entry, which says where the page lies. */
  lookUp(file: LoggedFile, page: number): void {
    this.plan.consult(oldEntryAt(file, page), ENTRY_BYTES, Table.Counts);
  }

  /** Marks the page's entry as overwritten, and counts that at the end of its log page. */
  markOverwritten(file: LoggedFile, page: number): void {
    const address = oldEntryAt(file, page);
    this.plan.amend(address, Table.Counts);
    this.plan.amend(pageAt(address) * PAGE_BYTES + LINK_OFFSET, Table.Counts);
  }

  /** A frame of data is no longer part of its file. */
  supersede(frame: number): void {
    if (--this.uses[this.uses[frame]] === 0) this.spent.push(this.uses[frame]);
  }

  /** Moves the tail, and then unlinks the log pages that hold nothing live: NOVA's fast garbage collection. */
  commit(file: LoggedFile, script: Request): void {
    const { plan, links, spent } = this;
    plan.fence();
    plan.commit(
      file.number * Inode.Bytes + Inode.Tail,
      file.log.last * PAGE_BYTES + file.tailBytes,
      Table.Inodes,
    );
    while (spent.length > 0) {
      const page = spent.pop() | 0;
      if (this.uses[page] !== 0 || page === file.log.last) continue;
      this.link(file, this.previous[page], links.after(page));
      plan.fence();
      this.drop(file, page, script);
    }
  }

  remove(file: LoggedFile, script: Request): void {
    this.plan.commit(file.number * Inode.Bytes + Inode.Tail, NONE, Table.Inodes);
    this.spent.length = 0;
    while (file.log.length > 0) this.drop(file, file.log.first, script);
  }

  private extend(file: LoggedFile): void {
    const { last } = file.log;
    const page = this.frames.allocate();
    if (last === NONE) this.plan.record(file.number * Inode.Bytes + Inode.File, 8, file.id, Table.Inodes);
    else this.spent.push(last);
    this.link(file, last, page);
    if (page >= this.uses.length) this.uses = grown(this.uses, page);
    this.uses[page] = file.tailBytes = 0;
    this.links.push(file.log, page);
    this.pages++;
  }

  private link(file: LoggedFile, from: number, to: number): void {
    if (to >= this.previous.length) this.previous = grown(this.previous, to);
    this.previous[to] = from;
    if (from === NONE)
      this.plan.record(file.number * Inode.Bytes + Inode.Head, 8, to * PAGE_BYTES, Table.Inodes);
    else this.plan.record(from * PAGE_BYTES + LINK_OFFSET, 8, to * PAGE_BYTES);
  }

  private drop(file: LoggedFile, page: number, script: Request): void {
    this.links.remove(file.log, page);
    this.uses[page] = NONE;
    this.frames.retire(page, script);
    this.pages--;
  }
}
