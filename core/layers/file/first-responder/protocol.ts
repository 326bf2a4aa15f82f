import { NumberStack } from '../../../engine/arrays';
import type { Request } from '../../../engine/request';
import { bytesInPage, skippedInPage } from '../../shared/files';
import type { Lookups } from '../../shared/hit-counts';
import { NONE } from '../../shared/lists';
import { Hold } from '../../shared/script/planner';
import { Action } from '../../shared/script/steps';
import { FlushStage, type KeyedFile } from './chunks';
import type { ChunkFlusher } from './flusher';
import { TagFlag } from './layout';
import type { Tags } from './tags';

/** The cases of Figure 3, in the order that `writeCases` counts them. */
export const WRITE_CASES = ['1', '2-1', '2-2', '3-1', '3-2', '3-3'];
const enum Case {
  EmptySlot,
  Update,
  Collision,
  UpdateOfOlder,
  UpdateOfNewer,
  CollisionInFullSlot,
}

/** The data consistency protocol (§4.2, §4.4): the steps of reads and writes. */
export class Protocol {
  readonly writeCases = new Float64Array(WRITE_CASES.length);
  /** Chunks that came to a slot which held another. */
  collisions = 0;
  /** Copies from one chunk of a slot to the other. */
  copies = 0;
  private clock = 0;
  /** The old versions of the chunks that a write has replaced so far. */
  private readonly replaced = new NumberStack();

  constructor(
    private readonly tags: Tags,
    private readonly flusher: ChunkFlusher,
    private readonly lookups: Lookups,
    private readonly searchNs: number,
  ) {}

  /** A run of misses is fetched with one read. */
  read(piece: Request, file: KeyedFile): void {
    const { tags } = this;
    const { placement, plan } = tags;
    const { chunkBytes } = tags.layout;
    const end = Math.ceil((piece.offsetBytes + piece.sizeBytes) / chunkBytes);
    let fetchedTo = 0;
    this.clock++;
    for (let index = Math.floor(piece.offsetBytes / chunkBytes); index < end; index++) {
      const skippedBytes = skippedInPage(piece, index, chunkBytes);
      const usedBytes = bytesInPage(piece, index, chunkBytes);
      const current = this.lookUp(piece, file, index, usedBytes);
      if (current !== NONE) {
        placement.lock(current, Hold.Shared);
        tags.movePart(Action.Load, current, skippedBytes, usedBytes);
        continue;
      }
      if (index >= fetchedTo) {
        for (fetchedTo = index + 1; fetchedTo < end && placement.find(file, fetchedTo) === NONE;) fetchedTo++;
        plan.move(Action.ReadBelow, file.id, index * chunkBytes, (fetchedTo - index) * chunkBytes);
      }
      const chunk = this.makeRoom(file, index, NONE, placement.victim(file, index, NONE));
      tags.move(Action.Store, chunk);
      tags.validate(chunk, 0);
    }
  }

  /**
   * All the chunks of a write share a timestamp, and clearing the first one's not-complete bit commits them.
   * Their old versions stay valid until then, so that recovery can go back to those.
   */
  write(piece: Request, file: KeyedFile): void {
    const { tags, replaced } = this;
    const { chunkBytes } = tags.layout;
    const start = Math.floor(piece.offsetBytes / chunkBytes);
    const end = Math.ceil((piece.offsetBytes + piece.sizeBytes) / chunkBytes);
    this.clock++;
    const first = this.writeChunk(piece, file, start, end > start + 1 ? TagFlag.NotComplete : 0);
    for (let index = start + 1; index < end; index++) this.writeChunk(piece, file, index, 0);
    tags.clear(first, TagFlag.NotComplete);
    while (replaced.length > 0) tags.invalidate(replaced.pop() | 0);
    file.latestChunk = end - 1;
    file.lastChunk = Math.max(file.lastChunk, end - 1);
    this.flusher.arm();
  }

  /** Puts the start of a file in PM, clean, in no time. It pushes out nothing that is still to be flushed. */
  preload(file: KeyedFile, count: number): void {
    const { tags, collisions } = this;
    for (let index = 0; index < count; index++) {
      const victim = tags.placement.victim(file, index, NONE);
      if (victim !== NONE && tags.chunks.stage[victim] === FlushStage.Unflushed) continue;
      if (victim !== NONE) tags.invalidate(victim);
      tags.validate(this.makeRoom(file, index, NONE, NONE), 0);
      tags.plan.abandon();
    }
    this.collisions = collisions;
  }

  private writeChunk(piece: Request, file: KeyedFile, index: number, flags: number): number {
    const { tags } = this;
    const { chunkBytes } = tags.layout;
    const homeBytes = index * chunkBytes;
    const skippedBytes = skippedInPage(piece, index, chunkBytes);
    const usedBytes = bytesInPage(piece, index, chunkBytes);
    const current = this.lookUp(piece, file, index, usedBytes);
    const victim = tags.placement.victim(file, index, current);
    const wasNewer = current !== NONE && (tags.chunks.flags[current] & TagFlag.New) !== 0;
    const chunk = this.makeRoom(file, index, current, victim);
    this.writeCases[this.caseOf(chunk, current !== NONE, victim !== NONE, wasNewer)]++;

    const keptBytes = current !== NONE ? chunkBytes : Math.min(chunkBytes, file.lengthBytes - homeBytes);
    if (keptBytes > 0 && (skippedBytes > 0 || usedBytes < keptBytes)) {
      if (current === NONE) tags.plan.move(Action.ReadBelow, file.id, homeBytes, chunkBytes);
      else tags.move(Action.Load, current);
      if (current !== NONE) this.copies++;
      tags.move(Action.Store, chunk);
      tags.movePart(Action.StoreNew, chunk, skippedBytes, usedBytes);
    } else {
      tags.move(Action.StoreNew, chunk);
    }
    tags.validate(chunk, TagFlag.Dirty | flags);
    if (current !== NONE) this.replaced.push(current);
    return chunk;
  }

  /** Returns an invalid chunk for this part of the file. Its partner is no longer the newer of the slot. */
  private makeRoom(file: KeyedFile, index: number, current: number, victim: number): number {
    const { tags } = this;
    if (victim !== NONE) this.flusher.displace(victim);
    const chunk = tags.placement.take(file, index);
    tags.assign(chunk, file, index, this.clock);
    const partner = tags.placement.partner(chunk);
    if (partner !== NONE) tags.clear(partner, TagFlag.New);
    if (partner !== NONE && partner !== current) this.collisions++;
    return chunk;
  }

  private caseOf(chunk: number, isUpdate: boolean, wasFull: boolean, wasNewer: boolean): Case {
    if (isUpdate) return !wasFull ? Case.Update : wasNewer ? Case.UpdateOfNewer : Case.UpdateOfOlder;
    if (wasFull) return Case.CollisionInFullSlot;
    return this.tags.placement.partner(chunk) === NONE ? Case.EmptySlot : Case.Collision;
  }

  private lookUp(piece: Request, file: KeyedFile, index: number, usedBytes: number): number {
    this.tags.plan.compute(this.searchNs);
    const chunk = this.tags.placement.access(file, index);
    this.lookups.count(chunk !== NONE, usedBytes, piece.tenant);
    return chunk;
  }
}
