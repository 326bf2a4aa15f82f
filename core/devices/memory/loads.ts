import type { Random } from '../../engine/random';
import { NS_PER_SECOND } from '../../engine/simulation';
import type { Dimm } from './dimm';
import type { DimmSet } from './dimm-set';
import type { MemoryOptions } from './options';
import { CACHE_LINE_BYTES, type Piece } from './piece';
import type { Threads } from './threads';

// The prefetcher's habits are fitted to PerMA's random loads and to Wu 2022, Table 5.2.
/** It wakes past this much of a random load, and from there gets two lines further ahead with each line. */
const PREFETCH_AFTER_BYTES = 256;
const PREFETCH_GAIN = 2;
/** The first lines that it asked for arrive when the thread has come this far. */
const PREFETCHED_FROM_BYTES = 512;
/** It never crosses into the next page. */
const PAGE_BYTES = 4096;
/** Stores retire in order, so their misses overlap less than those of loads. Fitted to PerMA's plain stores. */
const STORE_OVERLAP = 3.5;
/** A long load starts on its first lines while its last still wait, which hides the rest of the wait. Fitted to OptaneStudy's sizes. */
const EXPOSED_WAIT_SHARE = 0.6;

/**
 * Times the pieces that are loaded. A thread keeps a window of lines in flight, so a piece takes some number of round trips: an eighth
 * of one for a small load among overlapped ones, several for a page. Each trip waits for a bank, for other loads and for stores.
 */
export class Loads {
  private readonly slowNsPerByte: number;
  private readonly fastNsPerByte: number;
  private readonly windowBytes: number;
  private readonly missNs: number;
  readonly storeMissNs: number;
  private readonly readStreams: number;
  /** The chance that a load which has no room in the read buffer finds its line gone. */
  private readonly rereadChance: number;
  /** How many times longer a store keeps a bank than a load does. */
  private readonly storeWeight: number;
  /** Of the piece in hand: the thread's own time, and the media's for the lines that the thread needs. */
  private threadNs = 0;
  private neededNs = 0;

  constructor(
    private readonly settings: MemoryOptions,
    private readonly dimms: DimmSet,
    private readonly threads: Threads,
    private readonly random: Random,
  ) {
    this.slowNsPerByte = NS_PER_SECOND / settings.loadRate;
    this.fastNsPerByte = settings.prefetch ? NS_PER_SECOND / settings.prefetchRate : this.slowNsPerByte;
    this.windowBytes = settings.latency / this.slowNsPerByte;
    this.missNs = settings.latency / settings.overlap;
    this.storeMissNs = settings.latency / Math.min(STORE_OVERLAP, settings.overlap);
    this.readStreams = (settings.readStreams ?? Infinity) * settings.dimms;
    this.rereadChance = Math.min(
      1,
      (settings.reread - 1) / Math.max(1, settings.line / CACHE_LINE_BYTES - 1),
    );
    this.storeWeight = settings.bandwidth.read / settings.bandwidth.write;
  }

  /** Gives the DIMM the piece's work, and sets `piece.heldNs`. Ordinary stores load their lines first. */
  serve(piece: Piece, dimm: Dimm, isForStore: boolean): void {
    const { sizeBytes, isJump } = piece;
    const slowBytes = isJump ? Math.min(sizeBytes, PREFETCHED_FROM_BYTES) : 0;
    this.threadNs = (sizeBytes - slowBytes) * this.fastNsPerByte;
    if (isJump) {
      const missNs = isForStore ? this.storeMissNs : this.missNs;
      this.threadNs += missNs + Math.max(0, slowBytes - CACHE_LINE_BYTES) * this.slowNsPerByte;
    }
    const wastedBytes = isJump && !isForStore ? this.wastedBytes(piece) : 0;
    this.findWork(piece, wastedBytes);
    if (dimm.isWriting && !isForStore && piece.workNs > 0) {
      piece.workNs += this.settings.turnaround;
      this.neededNs += this.settings.turnaround;
      dimm.isWriting = false;
    }
    this.wait(piece, dimm, piece.busBytes + wastedBytes);
  }

  /** How far the prefetcher runs past the end of a random load. */
  private wastedBytes({ startBytes, requestBytes }: Piece): number {
    const { prefetch, prefetchWaste } = this.settings;
    if (!prefetch || requestBytes <= PREFETCH_AFTER_BYTES) return 0;
    const restOfPageBytes = -(startBytes + requestBytes) & (PAGE_BYTES - 1);
    return (
      Math.min(prefetchWaste, PREFETCH_GAIN * (requestBytes - PREFETCH_AFTER_BYTES), restOfPageBytes) | 0
    );
  }

  /** The read buffer keeps each reader's line until its last load, unless there are too many readers. */
  private findWork(piece: Piece, wastedBytes: number): void {
    const { dimms } = this;
    const { line } = this.settings;
    const isFirstLineHeld = !piece.isJump && piece.skippedBytes > 0;
    const newBytes = piece.lineBytes - (isFirstLineHeld ? line : 0);
    const { readers } = this.threads;
    const lossChance = readers > this.readStreams ? (1 - this.readStreams / readers) * this.rereadChance : 0;
    const loadsPerLine = line / CACHE_LINE_BYTES;
    const neededBytes = newBytes + (piece.busBytes * loadsPerLine - newBytes) * lossChance;
    const readBytes = neededBytes + wastedBytes * (1 + (loadsPerLine - 1) * lossChance);
    this.neededNs = neededBytes * dimms.readNsPerByte;
    piece.workNs = readBytes * dimms.readNsPerByte;
    dimms.mediaBytes += readBytes;
  }

  private wait(piece: Piece, dimm: Dimm, busBytes: number): void {
    const { threadNs, neededNs, settings, dimms } = this;
    const { loads, stores } = dimm;
    const trips = threadNs / settings.latency;
    // In a stream of small loads, the one that fetches a line waits for all of that line's.
    const lineTrips = piece.isJump ? trips : (trips * piece.lineBytes) / piece.sizeBytes;
    const tripShare = neededNs === 0 ? 0 : Math.min(1, lineTrips);
    // Threads take turns, so a piece that is smaller than the others waits for only as much of each.
    let queuedNs = loads.workNs * Math.min(1, Math.max(busBytes, this.windowBytes) / loads.pieceBytes);
    let servedNs = queuedNs + neededNs;
    loads.add(piece, busBytes);

    // The wait at a bank grows with the use of it times the length of each use (Pollaczek and Khinchine). No thread conflicts with itself.
    const othersLoads = Math.max(0, loads.recentUse - neededNs / (threadNs * dimms.members.length));
    const conflictTrips = settings.openRows ? (piece.isJump ? Math.min(1, trips) : 0) : trips;
    const conflictNs =
      settings.conflictTime * dimm.congestion * (othersLoads + this.storeWeight * stores.recentUse);
    let heldNs = threadNs + conflictTrips * conflictNs;

    if (stores.workNs > 0) {
      queuedNs += Math.min(stores.workNs, queuedNs / dimm.loadBias);
      servedNs += Math.min(stores.workNs, servedNs / dimm.loadBias);
      // A trip waits for the rest of a turn of stores. Of the small loads that share a trip, one is held and the others go free.
      const turnNs = (settings.writeTurn * dimms.width) / stores.bytesPerNs;
      const draw = (this.random.int32() >>> 8) / 2 ** 24; // `fraction()` is not inlined here, and would be boxed.
      const turns = trips >= 1 ? (trips - 1) / 2 + draw : draw < trips ? draw / trips : 0;
      // Only writers that are still at work can keep the DIMM for longer than its present stores do.
      const mostNs = stores.workNs * Math.max(1, this.threads.writers / dimms.members.length);
      heldNs += Math.min(mostNs, turns * turnNs);
    }
    heldNs += queuedNs * (trips > 1 ? EXPOSED_WAIT_SHARE : tripShare);
    piece.leastNs = Math.max(threadNs, servedNs * tripShare);
    piece.heldNs = Math.max(heldNs, piece.leastNs);
  }
}
