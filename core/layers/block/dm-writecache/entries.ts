import { grown } from '../../../engine/arrays';
import { PAGE_BYTES } from '../../shared/files';
import { Links, List, NONE } from '../../shared/lists';
import { PageIndex } from '../../shared/page-index';
import { Guard, Hold, type ScriptPlanner } from '../../shared/script/planner';
import type { Action } from '../../shared/script/steps';
import { type Entry, ENTRY_BYTES, type Layout, SEQUENCE_ADDRESS } from './layout';

export const enum FrameState {
  Free,
  Uncommitted,
  Committed,
  /** Committed, and kept until its newer version is too. */
  Superseded,
  WritingBack,
  Count,
}

/** Which block each frame holds. Every script that changes that holds the target's one lock. */
export class Entries {
  /** The frames in each state, oldest first. Those never used are not on the free list. */
  readonly in = Array.from({ length: FrameState.Count }, () => new List());
  /** Finds the newest version of each block. */
  readonly blocks = new PageIndex();
  state = new Uint8Array(256);
  commits = 0;
  private readonly links = new Links();
  private created = 0;

  constructor(
    private readonly plan: ScriptPlanner,
    private readonly layout: Layout,
  ) {}

  get used(): number {
    return this.created - this.in[FrameState.Free].length;
  }

  find(file: number, block: number): number {
    return this.blocks.find(file, block);
  }

  /** The frame for a write: the block's own if that is not yet committed, and otherwise a new one. */
  frameFor(file: number, block: number): number {
    const old = this.find(file, block);
    this.plan.lock(Guard.Layer, 0, Hold.Exclusive);
    if (old !== NONE && this.state[old] === FrameState.Uncommitted) return old;
    if (old !== NONE && this.state[old] === FrameState.Committed) this.setState(old, FrameState.Superseded);
    if (this.in[FrameState.Free].length === 0) this.create();
    const frame = this.in[FrameState.Free].first;
    this.setState(frame, FrameState.Uncommitted);
    if (old !== NONE) this.blocks.remove(old);
    this.blocks.put(frame, file, block);
    const entry: Entry | null = this.plan.carriesData ? { file, block, sequence: this.commits } : null;
    this.plan.record(this.layout.entryAt(frame), ENTRY_BYTES, entry);
    return frame;
  }

  /** Moves part of a frame, and locks it. */
  move(kind: Action, frame: number, hold: Hold, skippedBytes = 0, sizeBytes = PAGE_BYTES): void {
    const offsetBytes = this.blocks.indexOf(frame) * PAGE_BYTES + skippedBytes;
    this.plan.lock(Guard.Frame, frame, hold);
    this.plan.move(
      kind,
      this.blocks.fileOf(frame),
      offsetBytes,
      sizeBytes,
      this.layout.frameAt(frame) + skippedBytes,
    );
  }

  /** One atomic store commits every write so far. The lock alone makes a flush wait for a commit under way. */
  commit(): void {
    const { plan } = this;
    plan.lock(Guard.Layer, 0, Hold.Exclusive);
    if (this.in[FrameState.Uncommitted].length + this.in[FrameState.Superseded].length === 0) return;
    plan.fence();
    plan.commit(SEQUENCE_ADDRESS, ++this.commits);
    while (this.in[FrameState.Uncommitted].length > 0)
      this.setState(this.in[FrameState.Uncommitted].first, FrameState.Committed);
    this.freeAll(FrameState.Superseded);
  }

  freeAll(state: FrameState): void {
    if (this.in[state].length === 0) return;
    while (this.in[state].length > 0) this.free(this.in[state].first);
    this.plan.fence();
  }

  /** A frame that is being written back is freed when that is over. */
  discard(file: number, start: number, end: number): void {
    for (let block = start; block < end && this.blocks.size > 0; block++) {
      const frame = this.find(file, block);
      if (frame === NONE) continue;
      this.blocks.remove(frame);
      if (this.state[frame] !== FrameState.WritingBack) this.free(frame);
    }
    this.plan.fence();
  }

  setState(frame: number, state: FrameState): void {
    this.links.remove(this.in[this.state[frame]], frame);
    this.links.push(this.in[state], frame);
    this.state[frame] = state;
  }

  private free(frame: number): void {
    const { blocks, plan } = this;
    if (this.find(blocks.fileOf(frame), blocks.indexOf(frame)) === frame) blocks.remove(frame);
    plan.lock(Guard.Layer, 0, Hold.Exclusive);
    plan.record(this.layout.entryAt(frame), 8, null);
    this.setState(frame, FrameState.Free);
  }

  private create(): void {
    if (this.created === this.state.length) this.state = grown(this.state);
    this.links.push(this.in[FrameState.Free], this.created++);
  }
}
