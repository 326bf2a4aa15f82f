import { Hold, type ScriptPlanner } from '../../shared/script/planner';
import type { Action } from '../../shared/script/steps';
import { type Chunks, FlushStage, type KeyedFile } from './chunks';
import { type Layout, type Owner, Tag, TagFlag } from './layout';
import type { Placement } from './placement';

/** Changes a chunk in the layer's table and plans the same change in PM. */
export class Tags {
  constructor(
    readonly chunks: Chunks,
    readonly placement: Placement,
    readonly layout: Layout,
    readonly plan: ScriptPlanner,
  ) {}

  /** Gives an invalid chunk to a part of a file. Nothing in PM says so until it is `validate`d. */
  assign(chunk: number, file: KeyedFile, index: number, timestamp: number): void {
    const { chunks } = this;
    chunks.assign(chunk, file, index);
    if (this.plan.carriesData) chunks.timestamps[chunk] = timestamp;
    this.placement.lock(chunk, Hold.Exclusive);
  }

  /** Its data and owner are made durable first, and then one atomic store makes them count. */
  validate(chunk: number, flags: number): void {
    const { chunks, plan } = this;
    const file = chunks.ownerOf(chunk);
    const owner: Owner | null = plan.carriesData
      ? { file: file.id, index: chunks.indexOf(chunk), timestamp: chunks.timestamps[chunk] }
      : null;
    plan.record(this.layout.tagAt(chunks.placeOf(chunk)) + Tag.StatusBytes, Tag.OwnerBytes, owner);
    plan.fence();
    this.set(chunk, TagFlag.Valid | TagFlag.New | flags);
    file.validChunks++;
    chunks.valid++;
    if (flags & TagFlag.Dirty) chunks.setStage(chunk, FlushStage.Unflushed);
  }

  invalidate(chunk: number): void {
    this.placement.lock(chunk, Hold.Exclusive);
    this.set(chunk, 0);
    this.chunks.setStage(chunk, FlushStage.Clean);
    this.chunks.ownerOf(chunk).validChunks--;
    this.chunks.valid--;
    this.placement.vacate(chunk);
  }

  clear(chunk: number, flag: TagFlag): void {
    if (this.chunks.flags[chunk] & flag) this.set(chunk, this.chunks.flags[chunk] & ~flag);
  }

  /** Moves the whole chunk to or from its place in PM. */
  move(kind: Action.Load | Action.Store | Action.StoreNew, chunk: number): void {
    this.movePart(kind, chunk, 0, this.layout.chunkBytes);
  }

  movePart(kind: Action, chunk: number, skippedBytes: number, sizeBytes: number): void {
    const { chunks, layout } = this;
    this.plan.move(
      kind,
      chunks.ownerOf(chunk).id,
      chunks.indexOf(chunk) * layout.chunkBytes + skippedBytes,
      sizeBytes,
      layout.chunkAt(chunks.placeOf(chunk)) + skippedBytes,
    );
  }

  private set(chunk: number, flags: number): void {
    this.chunks.flags[chunk] = flags;
    this.plan.commit(this.layout.tagAt(this.chunks.placeOf(chunk)), flags);
  }
}
