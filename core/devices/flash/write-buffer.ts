import { FLOAT_ZERO } from '../../engine/floats';
import { hashKey } from '../../engine/key-table';
import type { Continuation, Request } from '../../engine/request';
import { type Simulation, Timer } from '../../engine/simulation';
import type { Dies } from './dies';
import type { Ftl } from './ftl';
import { type FlashOptions, SLC_SPEEDUP } from './options';
import type { SlcCache } from './slc-cache';

/** A drive that has been given no write for this long folds its SLC cache. Assumed. */
const IDLE_NS = 100e6;
const MOST_SLOT_BITS = 18;

/**
 * Holds written units until their dies have programmed them, and gives each die its work. Garbage collection is
 * paced: before a die programs new data, it does the moves that make room for that data.
 */
export class WriteBuffer {
  freeUnits: number;
  /** What the dies were given to write: new units, and old ones to move or fold. */
  newUnits = 0;
  movedUnits = FLOAT_ZERO;
  private readonly capacityUnits: number;
  private readonly batchUnits: number;
  /** For a batch, less its share of erasing. */
  private readonly programNs: number;
  private readonly slcProgramNs: number;
  private readonly moveNs: number;
  private readonly eraseNs: number;
  private readonly blockUnits: number;
  // By die.
  private readonly waiting: Int32Array;
  /** Of those, how many are bound for the SLC cache. */
  private readonly waitingForSlc: Int32Array;
  private readonly programming: Int32Array;
  private readonly programmed: Float64Array;
  private readonly movesOwed: Float64Array;
  private readonly unitsUntilErase: Float64Array;
  private readonly isBusy: Uint8Array;
  /** How many of the die's units the current flush waits for. */
  private readonly flushing: Int32Array;
  /** Each wakes when its die's work should end. A `Timer` would box the time. */
  private readonly alarms: Request[];
  /** By a hash of a recent unit: that unit, what its die's `programmed` will be once it has left, and in a miniature `newUnits` when it came. */
  private readonly recentUnits: Float64Array;
  private readonly leavesAt: Float64Array;
  private readonly cameAt: Float64Array | null;
  private readonly slotShift: number;
  private readonly idleTimer: Timer;
  private unitsAtIdleCheck = 0;
  private isIdle = false;
  private flushingTotal = 0;
  private readonly onAlarm: Continuation = { resume: (alarm) => this.checkWork(alarm.subject) };
  private latestMoves = FLOAT_ZERO;

  /** `onProgress` is called after each program of new data. */
  constructor(
    options: FlashOptions,
    private readonly simulation: Simulation,
    private readonly dies: Dies,
    private readonly ftl: Ftl,
    private readonly slc: SlcCache | null,
    private readonly onProgress: () => void,
  ) {
    const { programSize, programTime, mappingUnit, page } = options;
    const { count } = dies;
    const programs = Math.max(1, mappingUnit / programSize);
    const slcTime = options.slcProgramTime ?? programTime / SLC_SPEEDUP;
    const moveTime = options.moveTime ?? programTime + (programSize / page) * options.readTime;
    const quickestNs = programs * Math.min(programTime, moveTime, slc ? slcTime : Infinity);
    this.batchUnits = Math.max(1, Math.floor(programSize / mappingUnit));
    const batchesInBlock = Math.ceil(options.eraseBlock / programSize / programs);
    this.blockUnits = batchesInBlock * this.batchUnits;
    this.eraseNs = Math.min(options.eraseTime, (batchesInBlock * quickestNs) / 2);
    [this.programNs, this.slcProgramNs, this.moveNs] = [programTime, slcTime, moveTime].map(
      (timeNs) => programs * timeNs - this.eraseNs / batchesInBlock,
    );
    const leastUnits = 2 * count * Math.max(this.batchUnits, Math.ceil(page / mappingUnit));
    this.freeUnits = this.capacityUnits = Math.max(Math.floor(options.buffer / mappingUnit), leastUnits);
    this.waiting = new Int32Array(count);
    this.waitingForSlc = new Int32Array(count);
    this.programming = new Int32Array(count);
    this.programmed = new Float64Array(count);
    this.movesOwed = new Float64Array(count);
    this.unitsUntilErase = Float64Array.from({ length: count }, (_, die) =>
      Math.ceil((this.blockUnits * (die + 0.5)) / count),
    );
    this.isBusy = new Uint8Array(count);
    this.flushing = new Int32Array(count);
    this.alarms = Array.from({ length: count }, (_, die) =>
      Object.assign(simulation.requests.acquire(this.onAlarm), { subject: die }),
    );
    const slotBits = Math.min(MOST_SLOT_BITS, 1 + Math.ceil(Math.log2(this.capacityUnits)));
    this.recentUnits = new Float64Array(1 << slotBits);
    this.leavesAt = new Float64Array(1 << slotBits);
    this.cameAt = simulation.scale === 1 ? null : new Float64Array(1 << slotBits);
    this.slotShift = 32 - slotBits;
    this.idleTimer = new Timer(simulation, () => this.checkIdle());
    if (slc) this.idleTimer.start(IDLE_NS);
  }

  get heldUnits(): number {
    return this.capacityUnits - this.freeUnits;
  }

  get isFlushing(): boolean {
    return this.flushingTotal > 0;
  }

  /** Whether a unit, which is mapped to `die`, has not been programmed yet. */
  holds(unit: number, die: number): boolean {
    if (this.freeUnits === this.capacityUnits) return false;
    const slot = this.slotOf(unit);
    if (this.recentUnits[slot] !== unit || this.leavesAt[slot] <= this.programmed[die]) return false;
    // A miniature's units are written as many times more often, so only the newest of them count.
    return (
      this.cameAt === null || (this.newUnits - this.cameAt[slot]) * this.simulation.scale < this.heldUnits
    );
  }

  /** It must have room. */
  add(unit: number): void {
    const { ftl, slc } = this;
    const die = ftl.write(unit);
    this.freeUnits--;
    this.newUnits++;
    if (slc?.takes()) {
      this.waitingForSlc[die]++;
    } else {
      this.latestMoves = ftl.movesPerWrite;
      this.movedUnits += ftl.movesPerWrite;
      this.movesOwed[die] += ftl.movesPerWrite;
    }
    if (this.isIdle) {
      this.isIdle = false;
      this.idleTimer.start(IDLE_NS);
    }
    const slot = this.slotOf(unit);
    this.recentUnits[slot] = unit;
    if (this.cameAt !== null) this.cameAt[slot] = this.newUnits;
    this.leavesAt[slot] = this.programmed[die] + this.programming[die] + ++this.waiting[die];
    if (this.waiting[die] >= this.batchUnits) this.findWork(die);
  }

  /** Starts writing out everything now held, in full batches or not. */
  startFlush(): void {
    for (let die = 0; die < this.dies.count; die++) {
      this.flushing[die] = this.waiting[die] + this.programming[die];
      this.flushingTotal += this.flushing[die];
      this.findWork(die);
    }
  }

  /** Reads may have put the work off since its alarm was set. */
  private checkWork(die: number): void {
    if (this.dies.workEndNs[die] > this.simulation.nowNs) this.awaitWork(die);
    else this.finishWork(die);
  }

  private slotOf(unit: number): number {
    return hashKey(unit | 0, 0, 0) >>> this.slotShift;
  }

  private checkIdle(): void {
    this.isIdle = this.newUnits === this.unitsAtIdleCheck;
    this.unitsAtIdleCheck = this.newUnits;
    if (!this.isIdle) return this.idleTimer.start(IDLE_NS);
    // A workload that pauses like this would have let the drive fold its cache long ago.
    if (this.newUnits === 0 || this.simulation.isWarming) this.slc?.release(Infinity);
    for (let die = 0; die < this.dies.count; die++) this.findWork(die);
  }

  private findWork(die: number): void {
    if (this.isBusy[die] === 1) return;
    const { batchUnits } = this;
    const waiting = this.waiting[die];
    const hasBatch = waiting >= batchUnits || this.flushing[die] > 0;
    if (!hasBatch && !(this.isIdle && this.findFolding(die))) return;
    const nextUnits = Math.min(waiting, batchUnits);
    // What the units behind the next batch owe can wait for their turn.
    const movesDue = this.movesOwed[die] - (hasBatch ? (waiting - nextUnits) * this.latestMoves : 0);
    let workNs = this.moveNs;
    if (this.unitsUntilErase[die] <= 0) {
      this.unitsUntilErase[die] += this.blockUnits;
      workNs = this.eraseNs;
    } else if (movesDue >= batchUnits) {
      this.movesOwed[die] -= batchUnits;
      this.unitsUntilErase[die] -= batchUnits;
    } else {
      const slcUnits = Math.min(nextUnits, this.waitingForSlc[die]);
      workNs = this.programNs + ((this.slcProgramNs - this.programNs) * slcUnits) / nextUnits;
      this.programming[die] = nextUnits;
      this.waiting[die] -= nextUnits;
      this.unitsUntilErase[die] -= nextUnits;
      this.waitingForSlc[die] -= slcUnits;
    }
    this.isBusy[die] = 1;
    this.dies.timeNs = this.simulation.nowNs;
    this.dies.lengthNs = workNs;
    this.dies.startWork(die);
    this.awaitWork(die);
  }

  private awaitWork(die: number): void {
    this.alarms[die].wakeNs = this.dies.workEndNs[die];
    this.simulation.schedule(this.alarms[die], this.onAlarm);
  }

  /** Folding a unit moves it, and the old ones that make room for it. Says whether the die now owes a batch of moves. */
  private findFolding(die: number): boolean {
    if (this.movesOwed[die] < this.batchUnits) {
      const moves = (this.slc?.release(this.batchUnits) ?? 0) * (1 + this.ftl.movesPerWrite);
      this.movesOwed[die] += moves;
      this.movedUnits += moves;
    }
    return this.movesOwed[die] >= this.batchUnits;
  }

  private finishWork(die: number): void {
    const units = this.programming[die];
    const flushed = Math.min(units, this.flushing[die]);
    this.flushing[die] -= flushed;
    this.flushingTotal -= flushed;
    this.freeUnits += units;
    this.programmed[die] += units;
    this.programming[die] = this.isBusy[die] = 0;
    this.findWork(die);
    if (units > 0) this.onProgress();
  }
}
