import { grown } from '../../engine/arrays';
import type { Request } from '../../engine/request';
import type { Simulation } from '../../engine/simulation';
import { CACHE_LINE_BYTES, type Piece } from './piece';

const SLOTS = 4096;
const SLOTS_PER_TENANT = 257;
/** What a thread must store between fences to take a whole stream's room in a DIMM. Fitted to PerMA's fenced stores. */
const STREAM_BYTES = 1536;

const slotOf = ({ tenant, client }: Request): number => (tenant * SLOTS_PER_TENANT + client) & (SLOTS - 1);

/** Who is at work on the DIMMs, and what each client's next fence must wait for. */
export class Threads {
  /** By client. */
  private readonly loads = new Int32Array(SLOTS);
  private readonly unfencedBytes = new Float64Array(SLOTS);
  private readonly arrivalNs = new Float64Array(SLOTS);
  /** By request, for the piece of stores that it has in flight. */
  private roomBytes = new Int32Array(64);
  private inTransitNs = new Float64Array(64);
  private loadingClients = 0;
  private takenRoomBytes = 0;

  constructor(private readonly simulation: Simulation) {}

  /** The clients that are loading. Threads that wait for a core crowd nothing. */
  get readers(): number {
    const { cpu } = this.simulation;
    return cpu === null ? this.loadingClients : Math.min(cpu.count, this.loadingClients);
  }

  /** The streams of stores in flight. A thread that fences often is only part of one. */
  get writers(): number {
    return this.writersRoomBytes / STREAM_BYTES;
  }

  startLoad(request: Request): void {
    if (this.loads[slotOf(request)]++ === 0) this.loadingClients++;
  }

  endLoad(request: Request): void {
    if (--this.loads[slotOf(request)] === 0) this.loadingClients--;
  }

  startStore(request: Request, piece: Piece): void {
    if (request.id >= this.roomBytes.length) {
      this.roomBytes = grown(this.roomBytes, request.id);
      this.inTransitNs = grown(this.inTransitNs, request.id);
    }
    piece.unfencedBytes = this.unfencedBytes[slotOf(request)] += piece.sizeBytes;
    const runBytes = Math.max(piece.requestBytes, piece.unfencedBytes);
    // A lone store leaves no line half-made while it waits, so it takes no stream's room.
    const isLone = piece.isJump && piece.requestBytes <= CACHE_LINE_BYTES;
    this.takenRoomBytes += this.roomBytes[request.id] = isLone ? 0 : Math.min(STREAM_BYTES, runBytes) | 0;
  }

  /** Call when the piece has been timed. */
  noteTransit(request: Request, piece: Piece): void {
    this.inTransitNs[request.id] = piece.inTransitNs;
  }

  endStore(request: Request): void {
    const slot = slotOf(request);
    this.takenRoomBytes -= this.roomBytes[request.id];
    this.arrivalNs[slot] = Math.max(
      this.arrivalNs[slot],
      this.simulation.nowNs + this.inTransitNs[request.id],
    );
  }

  /** Puts off `request.wakeNs` until its client's stores have all reached their DIMMs. */
  fence(request: Request): void {
    const slot = slotOf(request);
    this.unfencedBytes[slot] = 0;
    request.wakeNs = Math.max(request.wakeNs, this.arrivalNs[slot]);
  }

  private get writersRoomBytes(): number {
    const { cpu } = this.simulation;
    return cpu === null ? this.takenRoomBytes : Math.min(cpu.count * STREAM_BYTES, this.takenRoomBytes);
  }
}
