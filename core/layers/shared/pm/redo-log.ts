import { grown, NumberStack } from '../../../engine/arrays';
import type { Data } from '../../../engine/contents/data';
import type { Image } from '../../../engine/contents/image';
import type { Continuation, Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { File } from '../files';
import { Guard, Hold, type ScriptPlanner } from '../script/planner';
import type { Action } from '../script/steps';

export const HEADER_BYTES = 64;
/** The first line holds the tail, and the ring follows. */
const RING_ADDRESS = 256;

/** A class, so that recovery can tell it from the records of a layer above, which are only data here. */
class Header {
  constructor(
    /** In bytes since the log began. */
    readonly position: number,
    readonly timestamp: number,
    readonly file: number,
    readonly offsetBytes: number,
    readonly sizeBytes: number,
  ) {}
}

/** Data that recovery found in PM. Of two for the same place, the later timestamp is the newer. */
export interface Survivor {
  timestamp: number;
  file: number;
  offsetBytes: number;
  data: Data;
}

export interface CheckpointListener {
  /** What was written below up to now will be durable when this checkpoint ends. */
  checkpointBegan?(): void;
  checkpointEnded(): void;
}

const aligned = (sizeBytes: number): number => Math.ceil(sizeBytes / HEADER_BYTES) * HEADER_BYTES;

/**
 * A ring in PM that keeps data safe while the level below has it but has not yet made it durable. A
 * checkpoint syncs the files written below, and then moves the tail past the entries that it covered.
 */
export class RedoLog implements Continuation {
  checkpoints = 0;
  private head = 0;
  private tail = 0;
  /** Where the checkpoint under way will put the tail; -1 if there is none. */
  private nextTail = -1;
  private isAskedAgain = false;
  private readonly unsynced = new NumberStack();
  private isUnsynced = new Uint8Array(256);

  /** `ringBytes` is a multiple of `HEADER_BYTES`. */
  constructor(
    private readonly simulation: Simulation,
    private readonly plan: ScriptPlanner,
    private readonly ringBytes: number,
    private readonly listener: CheckpointListener,
  ) {}

  /** The first address past a log of this size. */
  static endOf(ringBytes: number): number {
    return RING_ADDRESS + ringBytes;
  }

  /** The entries that a power cut left. */
  static read(pm: Image, ringBytes: number): Survivor[] {
    const tail = pm.recordAt<number>(0, 0, 8) ?? 0;
    return pm.records(0, RING_ADDRESS, ringBytes).flatMap(({ value }) => {
      if (!(value instanceof Header) || value.position < tail) return [];
      const start = (value.position + HEADER_BYTES) % ringBytes;
      const beforeEnd = pm.read(0, RING_ADDRESS + start, value.sizeBytes);
      return [
        { ...value, data: beforeEnd.with(ringBytes - start, pm.read(0, RING_ADDRESS, value.sizeBytes)) },
      ];
    });
  }

  get usedBytes(): number {
    return this.head - this.tail;
  }

  get freedBytes(): number {
    return this.tail;
  }

  /** Whether entries of so many bytes, with their headers, fit. Makes room if they do not, or soon will not. */
  hasRoom(sizeBytes: number): boolean {
    const fits = this.usedBytes + sizeBytes <= this.ringBytes;
    if (this.nextTail < 0 && (!fits || 2 * this.usedBytes > this.ringBytes)) this.checkpoint();
    return fits;
  }

  /** Says that the script being planned writes to this file below. */
  cover({ id, number }: File): void {
    this.plan.lock(Guard.Layer, this.checkpoints & 1, Hold.Shared);
    if (number >= this.isUnsynced.length) this.isUnsynced = grown(this.isUnsynced, number);
    if (this.isUnsynced[number] === 1) return;
    this.isUnsynced[number] = 1;
    this.unsynced.push(id);
    this.unsynced.push(number);
  }

  /** Plans an entry, for a file that the script has `cover`ed. The header goes last, and commits it. */
  append(store: Action, file: number, offsetBytes: number, sizeBytes: number, timestamp: number): void {
    const { plan, ringBytes, head } = this;
    const start = (head + HEADER_BYTES) % ringBytes;
    const firstBytes = Math.min(sizeBytes, ringBytes - start);
    plan.move(store, file, offsetBytes, firstBytes, RING_ADDRESS + start);
    if (firstBytes < sizeBytes)
      plan.move(store, file, offsetBytes + firstBytes, sizeBytes - firstBytes, RING_ADDRESS);
    plan.fence();
    const header = plan.carriesData && new Header(head, timestamp, file, offsetBytes, sizeBytes);
    plan.record(RING_ADDRESS + (head % ringBytes), HEADER_BYTES, header);
    plan.fence();
    this.head += HEADER_BYTES + aligned(sizeBytes);
  }

  /** Starts one, or another after the one under way. Not while a script is being planned. */
  checkpoint(): void {
    const { plan, unsynced } = this;
    this.isAskedAgain = this.nextTail >= 0;
    if (this.isAskedAgain) return;
    // Scripts share one of two locks by turns, so a checkpoint waits for those before it and holds up no others.
    plan.lock(Guard.Layer, this.checkpoints++ & 1, Hold.Exclusive);
    while (unsynced.length > 0) {
      this.isUnsynced[unsynced.pop()] = 0;
      plan.syncBelow(unsynced.pop());
    }
    this.nextTail = this.head;
    plan.commit(0, this.nextTail);
    plan.runInBackground(this);
    this.listener.checkpointBegan?.();
  }

  resume(script: Request): void {
    this.simulation.requests.release(script);
    this.tail = this.nextTail;
    this.nextTail = -1;
    this.listener.checkpointEnded();
    if (this.isAskedAgain) this.checkpoint();
  }
}

/** Lays what survived in PM over what survived below, oldest first. */
export function replay(survivors: Survivor[], below: Image): Image {
  for (const { file, offsetBytes, data } of survivors.toSorted((a, b) => a.timestamp - b.timestamp))
    below.write(file, offsetBytes, data);
  return below;
}
