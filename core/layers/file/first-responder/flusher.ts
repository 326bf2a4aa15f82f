import type { Continuation, Request } from '../../../engine/request';
import { type Simulation, Timer } from '../../../engine/simulation';
import { NONE } from '../../shared/lists';
import { Guard, Hold } from '../../shared/script/planner';
import { Action } from '../../shared/script/steps';
import { FlushStage, type KeyedFile } from './chunks';
import { HoldingArea } from './holding-area';
import { TagFlag } from './layout';
import type { FirstResponderOptions } from './options';
import type { Tags } from './tags';

/** Neighbouring dirty chunks of a file go below as one write, of up to this many. */
const MAX_RUN_CHUNKS = 256;

/** Sends dirty chunks below with Direct I/O: periodically, when one must leave, and for a stat (§4.2, §4.3). */
export class ChunkFlusher implements Continuation {
  /** In chunks. */
  forcedFlushes = 0;
  periodicFlushes = 0;
  statFlushes = 0;
  displacedChunks = 0;
  /** Null as published, where a chunk is clean once its flush is acknowledged. */
  readonly holding: HoldingArea | null;
  /** The chunks left to this round, and its scripts under way. */
  private roundChunks = 0;
  private running = 0;
  private readonly roundTimer: Timer;

  constructor(
    private readonly options: FirstResponderOptions,
    private readonly simulation: Simulation,
    private readonly tags: Tags,
    layer: { wake(): void },
  ) {
    const onSynced = (): void => {
      this.work();
      layer.wake();
    };
    this.holding =
      options.holding > 0 ? new HoldingArea(options.syncPeriod, simulation, tags, onSynced) : null;
    this.roundTimer = new Timer(simulation, () => {
      this.roundChunks = tags.chunks.at[FlushStage.Unflushed].length;
      this.work();
    });
  }

  /** Some chunk is dirty. */
  arm(): void {
    if (this.roundChunks === 0) this.roundTimer.start(this.options.flushPeriod);
  }

  /** Makes a valid chunk invalid, without losing its data. */
  displace(chunk: number): void {
    const { chunks } = this.tags;
    const isForced = chunks.stage[chunk] === FlushStage.Unflushed;
    if (isForced) this.forcedFlushes += this.flush(chunks.ownerOf(chunk), chunks.indexOf(chunk), 1);
    this.holding?.keepUntilSynced(chunk, isForced);
    this.tags.invalidate(chunk);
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
          chunks.indexOf(unflushed.first),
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
    if (this.holding !== null) this.holding.syncLater(file);
    else for (let i = 0; i < count; i++) this.clean(placement.find(file, first + i));
    return count;
  }

  private clean(chunk: number): void {
    this.tags.placement.lock(chunk, Hold.Shared);
    this.tags.clear(chunk, TagFlag.Dirty);
    this.tags.chunks.setStage(chunk, FlushStage.Clean);
  }
}
