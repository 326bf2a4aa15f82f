import type { Bank } from '../../engine/resources';
import { type Simulation, Timer } from '../../engine/simulation';
import { CHUNK_BYTES, type FlashOptions } from './options';

/**
 * Holds written chunks until their dies have programmed them. A die takes on one program at a time,
 * so a read waits for the one under way but not for those to come. Garbage collection is paced: before
 * a die programs new data, it does the moves that make room for that data.
 */
export class WriteBuffer {
  freeChunks: number;
  hostChunks = 0;
  movedChunks = 0;
  private readonly capacityChunks: number;
  private readonly batchChunks: number;
  /** Reading a batch of old chunks, to move them. */
  private readonly batchReadNs: number;
  // By die.
  private readonly waiting: Int32Array;
  private readonly programming: Int32Array;
  private readonly movesOwed: Float64Array;
  private readonly isBusy: Uint8Array;
  /** How many of the die's chunks the current flush waits for. */
  private readonly flushing: Int32Array;
  private readonly timers: Timer[];
  private flushingTotal = 0;
  private latestMoves = 0;

  /** `onProgress` is called after each program of new data. */
  constructor(
    private readonly options: FlashOptions,
    private readonly simulation: Simulation,
    private readonly dies: Bank,
    private readonly onProgress: () => void,
  ) {
    const { count } = dies;
    this.batchChunks = Math.floor(options.programSize / CHUNK_BYTES);
    this.batchReadNs = (options.programSize / options.page) * options.readTime;
    const leastChunks = 2 * count * Math.max(this.batchChunks, Math.ceil(options.page / CHUNK_BYTES));
    this.freeChunks = this.capacityChunks = Math.max(Math.floor(options.buffer / CHUNK_BYTES), leastChunks);
    this.waiting = new Int32Array(count);
    this.programming = new Int32Array(count);
    this.movesOwed = new Float64Array(count);
    this.isBusy = new Uint8Array(count);
    this.flushing = new Int32Array(count);
    this.timers = Array.from(
      { length: count },
      (_, die) => new Timer(simulation, () => this.finishWork(die)),
    );
  }

  get heldChunks(): number {
    return this.capacityChunks - this.freeChunks;
  }

  get isFlushing(): boolean {
    return this.flushingTotal > 0;
  }

  add(die: number, moves: number): void {
    this.freeChunks--;
    this.hostChunks++;
    this.latestMoves = moves;
    this.movedChunks += moves;
    this.movesOwed[die] += moves;
    if (++this.waiting[die] >= this.batchChunks) this.findWork(die);
  }

  /** Starts writing out everything now held, in full batches or not. */
  startFlush(): void {
    for (let die = 0; die < this.dies.count; die++) {
      this.flushing[die] = this.waiting[die] + this.programming[die];
      this.flushingTotal += this.flushing[die];
      this.findWork(die);
    }
  }

  private findWork(die: number): void {
    const { batchChunks } = this;
    const waiting = this.waiting[die];
    if (this.isBusy[die] === 1 || (waiting < batchChunks && this.flushing[die] === 0)) return;
    let workNs = this.options.programTime;
    const nextChunks = Math.min(waiting, batchChunks);
    // What the chunks behind the next batch owe can wait for their turn.
    if (this.movesOwed[die] - (waiting - nextChunks) * this.latestMoves >= batchChunks) {
      this.movesOwed[die] -= batchChunks;
      workNs += this.batchReadNs;
    } else {
      this.programming[die] = nextChunks;
      this.waiting[die] -= nextChunks;
    }
    this.isBusy[die] = 1;
    const { nowNs } = this.simulation;
    this.timers[die].start(this.dies.serve(die, nowNs, workNs) - nowNs);
  }

  private finishWork(die: number): void {
    const chunks = this.programming[die];
    const flushed = Math.min(chunks, this.flushing[die]);
    this.flushing[die] -= flushed;
    this.flushingTotal -= flushed;
    this.freeChunks += chunks;
    this.programming[die] = this.isBusy[die] = 0;
    this.findWork(die);
    if (chunks > 0) this.onProgress();
  }
}
