// Tierbook's addition to First Responder. With `holding: 0` none of this runs.
import { type Simulation, Timer } from '../../../engine/simulation';
import { type CheckpointListener, RedoLog } from '../../shared/pm/redo-log';
import { Action } from '../../shared/script/steps';
import { FlushStage, type KeyedFile } from './chunks';
import type { Tags } from './tags';

/**
 * A Direct I/O write is acknowledged before it is durable. So a flushed chunk stays dirty until its file is
 * synced below, and one that must leave before then is first copied to a ring in PM.
 */
export class HoldingArea implements CheckpointListener {
  heldChunks = 0;
  private readonly ring: RedoLog;
  private readonly syncTimer: Timer;

  /** `onSynced` hears that some chunks have become `Synced`, and that the ring has more room. */
  constructor(
    private readonly syncPeriodNs: number,
    simulation: Simulation,
    private readonly tags: Tags,
    private readonly onSynced: () => void,
  ) {
    this.ring = new RedoLog(simulation, tags.plan, tags.layout.holdingBytes, this);
    this.syncTimer = new Timer(simulation, () => this.ring.checkpoint());
  }

  hasRoom(chunks: number): boolean {
    return this.ring.hasRoom(chunks * this.tags.layout.heldChunkBytes);
  }

  /** The script being planned has flushed some of the file, which must therefore be synced. */
  syncLater(file: KeyedFile): void {
    this.ring.cover(file);
    this.syncTimer.start(this.syncPeriodNs);
  }

  /** A chunk is about to leave. `isLoaded` if the script has its data in hand. */
  keepUntilSynced(chunk: number, isLoaded: boolean): void {
    const { tags } = this;
    const { chunks } = tags;
    const { chunkBytes } = tags.layout;
    if (chunks.stage[chunk] === FlushStage.Clean || chunks.stage[chunk] === FlushStage.Synced) return;
    if (!isLoaded) tags.move(Action.Load, chunk);
    const file = chunks.ownerOf(chunk);
    this.syncLater(file);
    const offsetBytes = chunks.indexOf(chunk) * chunkBytes;
    this.ring.append(Action.Store, file.id, offsetBytes, chunkBytes, chunks.timestamps[chunk] ?? 0);
    this.heldChunks++;
  }

  checkpointBegan(): void {
    this.tags.chunks.moveAll(FlushStage.Flushed, FlushStage.Syncing);
  }

  checkpointEnded(): void {
    this.tags.chunks.moveAll(FlushStage.Syncing, FlushStage.Synced);
    this.onSynced();
  }
}
