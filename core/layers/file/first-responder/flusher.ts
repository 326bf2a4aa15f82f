import type { Continuation, Request } from '../../../engine/request';
import { type Simulation, Timer } from '../../../engine/simulation';
import { NONE } from '../../shared/lists';
import { type CheckpointListener, RedoLog } from '../../shared/pm/redo-log';
import { Guard, Hold } from '../../shared/script/planner';
import { Action } from '../../shared/script/steps';
import { FlushStage, type KeyedFile } from './chunks';
import { TagFlag } from './layout';
import type { FirstResponderOptions } from './options';
import type { Tags } from './tags';

/** Neighbouring dirty chunks of a file go below as one write, of up to this many. */
const MAX_RUN_CHUNKS = 256;

/**
 * Sends dirty chunks below with Direct I/O: periodically, when one must leave, and for a stat (§4.2, §4.3).
 * Such a write is not yet durable, so a chunk stays dirty until its file is synced, and one that must
 * leave before then is first copied to the holding area.
 */
export class ChunkFlusher implements Continuation, CheckpointListener {
  /** In chunks. */
  forcedFlushes = 0;
  periodicFlushes = 0;
  statFlushes = 0;
  heldChunks = 0;
  displacedChunks = 0;
  /** Null if flushes are trusted. */
  readonly holding: RedoLog | null;
  /** The chunks left to this round, and its scripts under way. */
  private roundChunks = 0;
  private running = 0;
  private readonly roundTimer: Timer;
  private readonly syncTimer: Timer;

  constructor(
    private readonly options: FirstResponderOptions,
    private readonly simulation: Simulation,
    private readonly tags: Tags,
    private readonly layer: { wake(): void },
  ) {
    const { holdingBytes } = tags.layout;
    this.holding = holdingBytes > 0 ? new RedoLog(simulation, tags.plan, holdingBytes, this) : null;
    this.roundTimer = new Timer(simulation, () => {
      this.roundChunks = tags.chunks.at[FlushStage.Unflushed].length;
      this.work();
    });
    this.syncTimer = new Timer(simulation, () => this.holding?.checkpoint());
  }

  /** Some chunk is dirty. */
  arm(): void {
    if (this.roundChunks === 0) this.roundTimer.start(this.options.flushPeriod);
  }

  /** Makes a valid chunk invalid, without losing its data. */
  displace(chunk: number): void {
    const { tags, holding } = this;
    const { chunks, layout } = tags;
    const stage = chunks.stage[chunk];
    const file = chunks.ownerOf(chunk);
    if (stage === FlushStage.Unflushed) this.forcedFlushes += this.flush(file, chunks.index[chunk], 1);
    if (holding !== null && stage !== FlushStage.Clean && stage !== FlushStage.Synced) {
      if (stage !== FlushStage.Unflushed) tags.move(Action.Load, chunk);
      this.cover(file);
      const offsetBytes = chunks.index[chunk] * layout.chunkBytes;
      holding.append(Action.Store, file.id, offsetBytes, layout.chunkBytes, chunks.timestamp[chunk]);
      this.heldChunks++;
    }
    tags.invalidate(chunk);
    this.displacedChunks++;
  }

  /** The level below learns a file's length from its last chunk, and its time from the one written last. */
  flushForStat(file: KeyedFile): void {
    if (this.options.statFlush === 'metadata') {
      this.statFlushes += this.flush(file, file.latestChunk, 1) + this.flush(file, file.lastChunk, 1);
      return;
    }
    for (let index = 0; file.unflushedChunks > 0 && index < file.endChunk; index++)
      this.statFlushes += this.flush(file, index, MAX_RUN_CHUNKS);
  }

  checkpointBegan(): void {
    this.tags.chunks.moveAll(FlushStage.Flushed, FlushStage.Syncing);
  }

  checkpointEnded(): void {
    this.tags.chunks.moveAll(FlushStage.Syncing, FlushStage.Synced);
    this.work();
    this.layer.wake();
  }

  /** A background script is over. */
  resume(script: Request): void {
    this.simulation.requests.release(script);
    this.running--;
    this.work();
  }

  private work(): void {
    const { chunks, plan } = this.tags;
    const unflushed = chunks.at[FlushStage.Unflushed];
    const synced = chunks.at[FlushStage.Synced];
    this.roundChunks = Math.min(this.roundChunks, unflushed.length);
    while (this.running < this.options.flushers && this.roundChunks + synced.length > 0) {
      if (synced.length > 0) {
        for (let count = 0; count < MAX_RUN_CHUNKS && synced.length > 0; count++) this.clean(synced.first);
      } else {
        const count = this.flush(
          chunks.ownerOf(unflushed.first),
          chunks.index[unflushed.first],
          MAX_RUN_CHUNKS,
        );
        this.periodicFlushes += count;
        this.roundChunks = Math.max(0, this.roundChunks - count);
      }
      this.running++;
      plan.runInBackground(this);
    }
    if (unflushed.length > 0) this.arm();
  }

  /** Writes the run of unflushed chunks that starts at `first`, and returns its length. */
  private flush(file: KeyedFile, first: number, limit: number): number {
    const { tags } = this;
    const { chunks, placement, layout, plan } = tags;
    let count = 0;
    for (; count < limit; count++) {
      const chunk = placement.find(file, first + count);
      if (chunk === NONE || chunks.stage[chunk] !== FlushStage.Unflushed) break;
      placement.lock(chunk, Hold.Shared);
      tags.move(Action.Load, chunk);
      chunks.setStage(chunk, FlushStage.Flushed);
    }
    if (count === 0) return 0;
    plan.lock(Guard.File, file.number, Hold.Shared);
    plan.move(Action.WriteBelow, file.id, first * layout.chunkBytes, count * layout.chunkBytes);
    if (this.holding !== null) this.cover(file);
    else for (let i = 0; i < count; i++) this.clean(placement.find(file, first + i));
    return count;
  }

  private cover(file: KeyedFile): void {
    this.holding?.cover(file);
    this.syncTimer.start(this.options.syncPeriod);
  }

  private clean(chunk: number): void {
    this.tags.placement.lock(chunk, Hold.Shared);
    this.tags.clear(chunk, TagFlag.Dirty);
    this.tags.chunks.setStage(chunk, FlushStage.Clean);
  }
}
