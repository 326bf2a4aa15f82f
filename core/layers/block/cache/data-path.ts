import { grown } from '../../../engine/arrays';
import { Barrier } from '../../../engine/barrier';
import { deliver } from '../../../engine/contents/carry';
import { type Continuation, Op, type Request, type RequestPool } from '../../../engine/request';
import { type Directory, EntryCell } from '../../../eviction/directory';
import type { LayerContext } from '../../shared/declaration';
import { EntryLocks, type LockListener, NO_CLAIM } from '../../shared/locks';
import type { Sides } from '../../shared/sides';
import { Committer } from './committer';
import { FrameAllocator } from './frame-allocator';
import { Homes } from './homes';
import { Labels } from './labels';

/** What a transfer does, as bits: first its read, if any, then its writes side by side, and then the rest in order. */
export const enum Move {
  ReadCache = 1,
  ReadBelow = 2,
  WriteCache = 4,
  WriteBelow = 8,
  /** The request need not wait for the writes. */
  InBackground = 16,
  /** It records that the frames are dirty, or that the frame is not. */
  Label = 32,
  Unlabel = 64,
  /** It moves an entry's own data, not the request's. */
  WriteBack = 128,
  /** Which of the barrier's two generations a write-back is counted in. */
  OddGeneration = 256,
  /** It moves nothing, and only keeps others from its entry. */
  Hold = 512,
  Reads = ReadCache | ReadBelow,
  Writes = WriteCache | WriteBelow,
  Exclusive = Writes | Unlabel | WriteBack | Hold,
}

/** Past this many unfinished fills a miss waits for its own, so a slow cache device still pushes back. */
const MAX_BACKGROUND_FILLS = 256;
const SECTOR_BYTES = 512;

/**
 * Moves a cache's data. A transfer is a pooled request that covers neighbouring entries with the same
 * moves (its `flags`). It starts once it holds their locks, so that a read never overtakes
 * the fill, write or write-back that it depends on.
 */
export class DataPath implements Continuation, LockListener {
  private readonly locks = new EntryLocks(this);
  readonly homes: Homes;
  private readonly frames: FrameAllocator;
  /** The transfer that is still being extended. */
  private open: Request | null = null;
  private lastClaim = NO_CLAIM;
  private backgroundFills = 0;
  /** Null unless it keeps labels. */
  committer: Committer | null = null;
  /** By entry: whether its frame will have a label, once the transfers so far are done. */
  private isLabelled = new Uint8Array(256);
  /** By entry: whether it is locked until a commit clears its label. */
  private isRetiring = new Uint8Array(256);
  private readonly writeBacks: Barrier;
  private readonly onReadDone: Continuation = { resume: (io) => this.readDone(io) };

  /** `onPartDone` is given a request each time one of its transfers no longer holds it up. */
  constructor(
    private readonly requests: RequestPool,
    private readonly directory: Directory,
    private readonly sides: Sides,
    private readonly onPartDone: Continuation,
    private readonly blockBytes: number | null,
  ) {
    this.writeBacks = new Barrier(onPartDone);
    this.homes = new Homes(directory);
    this.frames = new FrameAllocator(blockBytes ?? SECTOR_BYTES);
  }

  /** Call before any request, to record on the device which frames are dirty. */
  keepLabels({ simulation, isLowest }: LayerContext, defersLabels: boolean): Committer {
    const { directory, frames, homes, requests, sides, locks } = this;
    const labels = new Labels(directory, frames, homes, requests, sides.device, simulation.carriesData);
    const entryOf = (transfer: Request): number => locks.entryOf(transfer.firstClaim);
    const resume = (transfer: Request): void => {
      this.isRetiring[entryOf(transfer)] = 0;
      this.advance(transfer);
    };
    const listener = { entryOf, onRetired: { resume } };
    return (this.committer = new Committer(
      simulation,
      sides,
      labels,
      frames,
      listener,
      defersLabels,
      isLowest,
    ));
  }

  /** Finds room on the device for an entry that was just admitted. */
  place(entry: number, homeBytes: number, sizeBytes: number): void {
    this.homes.set(entry, homeBytes, sizeBytes);
    this.frames.assign(entry, sizeBytes);
  }

  /** The common case, without a transfer: a read within one entry that nothing is writing. False if something is. */
  tryToRead(request: Request, entry: number, skippedBytes: number, isFromCache: boolean): boolean {
    if (!this.locks.tryToShare(entry)) return false;
    this.directory.pin(entry);
    const io = this.requests.child(request, this.onReadDone);
    io.subject = entry;
    request.pending++;
    if (isFromCache) {
      io.file = 0;
      io.offsetBytes = this.frames.offsetBytes[entry] + skippedBytes;
      this.sides.device.submit(io);
    } else {
      this.sides.below.submit(io);
    }
    return true;
  }

  /** Adds the next entry's share of `request`. Call `seal` after the last. */
  add(request: Request, entry: number, moves: number, offsetBytes: number, sizeBytes: number): void {
    if (
      this.committer !== null &&
      request.op === Op.Write &&
      (moves & Move.Writes) === Move.WriteCache &&
      this.relabel(entry, 1)
    )
      moves |= Move.Label;
    let transfer = this.open;
    if (transfer !== null && transfer.flags === moves) {
      transfer.sizeBytes += sizeBytes;
    } else {
      this.seal();
      transfer = this.open = this.begin(request, moves);
      transfer.offsetBytes = offsetBytes;
      transfer.sizeBytes = sizeBytes;
    }
    this.lastClaim = this.lock(transfer, entry, this.lastClaim);
  }

  seal(): void {
    const transfer = this.open;
    this.open = null;
    this.lastClaim = NO_CLAIM;
    if (transfer !== null) this.granted(transfer.id);
  }

  /** Sends a dirty entry home, unless it `isOnItsWay` already, and makes `cause` wait for that. */
  writeBack(entry: number, cause: Request, isOnItsWay: boolean, ttlSeconds = 0): void {
    const data = isOnItsWay ? 0 : Move.ReadCache | Move.WriteBelow;
    const metadata = this.relabel(entry, 0) ? Move.Unlabel : 0;
    const transfer = this.begin(cause, data | Move.WriteBack | metadata);
    if (this.writeBacks.beginWork() === 1) transfer.flags |= Move.OddGeneration;
    this.homes.describeWriteBack(entry, transfer);
    transfer.ttlSeconds = ttlSeconds;
    transfer.isObject = this.blockBytes === null;
    this.lock(transfer, entry, NO_CLAIM);
    this.granted(transfer.id);
  }

  /** Makes `request` wait for the write-backs that others began. */
  awaitWriteBacks(request: Request): void {
    if (!this.writeBacks.isBusy) return;
    request.pending++;
    this.writeBacks.wait(request);
  }

  /** Frees the frame of an entry that has left the cache, unless I/O still needs it. */
  vacate(entry: number): void {
    // A transfer with nothing to do would end at once, and free the entry under the directory that is evicting it.
    if (this.relabel(entry, 0) && (this.directory.isPinned(entry) || !this.committer?.cancel(entry)))
      this.granted(this.hold(entry, Move.Unlabel).id);
    if (!this.directory.isPinned(entry)) this.frames.release(entry);
  }

  /** Makes later transfers of the entry wait, until `granted` is called with the id of the one returned. */
  hold(entry: number, moves = Move.Hold): Request {
    const transfer = this.requests.background(this, Op.Write, this.directory.get(entry, EntryCell.File));
    transfer.flags = moves;
    transfer.pending = 1;
    this.lock(transfer, entry, NO_CLAIM);
    return transfer;
  }

  granted(transferId: number): void {
    const transfer = this.requests.all[transferId];
    if (--transfer.pending === 0) this.advance(transfer);
  }

  idle(entry: number): void {
    if (!this.directory.isResident(entry)) this.frames.release(entry);
    this.directory.unpin(entry);
  }

  /** One of a transfer's reads or writes has completed. */
  resume(io: Request): void {
    const transfer = io.parent as Request;
    if (io.data !== null && io.op === Op.Read)
      deliver(transfer, transfer.offsetBytes + io.skippedBytes, io.data);
    this.requests.release(io);
    if (--transfer.pending === 0) this.advance(transfer);
  }

  private readDone(io: Request): void {
    const request = io.parent as Request;
    request.data = io.data;
    this.locks.release(io.subject);
    this.requests.release(io);
    this.onPartDone.resume(request);
  }

  /** Says whether that is a change. */
  private relabel(entry: number, isLabelled: number): boolean {
    if (this.committer === null) return false;
    if (entry >= this.isLabelled.length) this.isLabelled = grown(this.isLabelled, entry);
    if (this.isLabelled[entry] === isLabelled) return false;
    this.isLabelled[entry] = isLabelled;
    return true;
  }

  private begin(request: Request, moves: number): Request {
    const transfer = this.requests.child(request, this);
    request.pending++;
    transfer.flags = moves;
    transfer.pending = 1;
    return transfer;
  }

  private lock(transfer: Request, entry: number, previous: number): number {
    this.directory.pin(entry);
    const claim = this.locks.claim(entry, transfer.id, (transfer.flags & Move.Exclusive) !== 0, previous);
    if (previous === NO_CLAIM) transfer.firstClaim = claim;
    if (this.locks.acquire(claim)) return claim;
    transfer.pending++;
    if (entry < this.isRetiring.length && this.isRetiring[entry] === 1) this.committer?.hurry();
    return claim;
  }

  private advance(transfer: Request): void {
    const moves = transfer.flags;
    if (moves & Move.Reads) {
      transfer.flags &= ~Move.Reads;
      if (moves & Move.ReadCache) this.useDevice(transfer, Op.Read);
      else this.sides.below.submit(this.newIo(transfer, Op.Read));
    } else if (moves & Move.Writes) {
      transfer.flags &= ~Move.Writes;
      this.shareData(transfer);
      if (moves & Move.WriteCache) this.useDevice(transfer, Op.Write);
      if (moves & Move.WriteBelow) this.sides.below.submit(this.newIo(transfer, Op.Write));
      if (moves & Move.InBackground && this.backgroundFills < MAX_BACKGROUND_FILLS) this.detach(transfer);
    } else if (moves & Move.Label) {
      this.label(transfer, this.committer as Committer);
    } else if (moves & Move.Unlabel) {
      this.unlabel(transfer, this.committer as Committer);
    } else {
      const request = transfer.parent;
      if (moves & Move.WriteBack) this.writeBacks.endWork(moves & Move.OddGeneration ? 1 : 0);
      else this.shareData(transfer);
      this.locks.releaseAll(transfer.firstClaim);
      this.requests.release(transfer);
      if (request !== null) this.onPartDone.resume(request);
      else if (moves & Move.InBackground) this.backgroundFills--;
    }
  }

  /** A read gets what its transfer has read, and a write lays its own data over that. */
  private shareData(transfer: Request): void {
    const request = transfer.parent;
    if (request === null || (transfer.data ?? request.data) === null || transfer.flags & Move.WriteBack)
      return;
    if (request.op === Op.Read) deliver(request, transfer.offsetBytes, transfer.data);
    else deliver(transfer, request.offsetBytes, request.data);
  }

  /** The transfer's data is in its frames. */
  private label(transfer: Request, committer: Committer): void {
    const { locks } = this;
    transfer.flags &= ~Move.Label;
    for (let claim = transfer.firstClaim; claim !== NO_CLAIM; claim = locks.after(claim)) {
      if (committer.defersLabels) committer.owe(locks.entryOf(claim));
      else committer.labels.change(locks.entryOf(claim), true);
    }
    if (committer.defersLabels) this.advance(transfer);
    else committer.labels.write(transfer, this, false);
  }

  /** The entry's data is below, or deleted. Only a request for that same entry need wait for its label to go. */
  private unlabel(transfer: Request, committer: Committer): void {
    const entry = this.locks.entryOf(transfer.firstClaim);
    transfer.flags &= ~Move.Unlabel;
    if (committer.cancel(entry)) return this.advance(transfer);
    if (entry >= this.isRetiring.length) this.isRetiring = grown(this.isRetiring, entry);
    this.isRetiring[entry] = 1;
    const { isBehind } = committer;
    committer.retire(transfer);
    if (isBehind || this.locks.isAwaited(entry)) committer.hurry();
    if (!isBehind && transfer.parent !== null) this.detach(transfer);
  }

  private detach(transfer: Request): void {
    const request = transfer.parent as Request;
    transfer.parent = null;
    if (transfer.flags & Move.InBackground) this.backgroundFills++;
    this.onPartDone.resume(request);
  }

  /** Issues one request to the cache device for each stretch of adjacent frames. */
  private useDevice(transfer: Request, op: Op): void {
    const { locks, frames, homes } = this;
    let claim = transfer.firstClaim;
    let entry = locks.entryOf(claim);
    const skippedBytes = transfer.isObject ? 0 : transfer.offsetBytes - homes.offsetBytes[entry];
    let remainingBytes = transfer.sizeBytes;
    let startBytes = frames.offsetBytes[entry] + skippedBytes;
    for (claim = locks.after(claim); claim !== NO_CLAIM; claim = locks.after(claim)) {
      const endBytes = frames.offsetBytes[entry] + homes.sizeBytes[entry];
      entry = locks.entryOf(claim);
      if (frames.offsetBytes[entry] === endBytes) continue;
      this.submitToDevice(transfer, op, startBytes, endBytes - startBytes, remainingBytes);
      remainingBytes -= endBytes - startBytes;
      startBytes = frames.offsetBytes[entry];
    }
    this.submitToDevice(transfer, op, startBytes, remainingBytes, remainingBytes);
  }

  private submitToDevice(
    transfer: Request,
    op: Op,
    offsetBytes: number,
    sizeBytes: number,
    remainingBytes: number,
  ): void {
    const io = this.newIo(transfer, op);
    io.skippedBytes = (transfer.sizeBytes - remainingBytes) | 0;
    io.file = 0;
    io.offsetBytes = offsetBytes;
    io.sizeBytes = sizeBytes | 0;
    if (io.data !== null) io.data = io.data.slice(io.skippedBytes, io.sizeBytes);
    this.sides.device.submit(io);
  }

  private newIo(transfer: Request, op: Op): Request {
    const io = this.requests.child(transfer, this);
    io.op = op;
    io.skippedBytes = 0;
    if (op === Op.Write) io.data = transfer.data;
    transfer.pending++;
    return io;
  }
}
