import { grown } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { KeyTable } from '../../../engine/key-table';
import type { Request } from '../../../engine/request';
import { Expiries } from '../../shared/expiries';

const GONE = -Infinity;

/**
 * One cache's items, in a log that wraps round and so evicts the oldest. A place counts every byte ever
 * appended. Items of the warm start lie at their own offsets and need no entry, so memory follows the sets.
 */
export class ItemLog {
  /** Of the item last found or stored. */
  offsetBytes = 0;
  private readonly keys = new KeyTable();
  private places = new Float64Array(64);
  /** By key: the room that its item was given. */
  private rooms = new Int32Array(64);
  private readonly expiries = new Expiries();
  private headBytes: number;

  constructor(
    readonly capacityBytes: number,
    private readonly warmBytes: number,
  ) {
    this.headBytes = warmBytes;
  }

  get appendedBytes(): number {
    return this.headBytes - this.warmBytes;
  }

  find(item: Request): boolean {
    const key = this.keys.size > 0 ? this.keyOf(item, false) : -1;
    const place = key >= 0 ? this.places[key] : item.offsetBytes < this.warmBytes ? item.offsetBytes : GONE;
    if (place === GONE || place < this.headBytes - this.capacityBytes) return false;
    this.expiries.serve(item);
    if (key >= 0 && this.expiries.hasExpired(key)) return false;
    this.offsetBytes = place < this.capacityBytes ? place : place % this.capacityBytes;
    return true;
  }

  /** Replaces the item in place if it fits there, or else appends it. False if it is larger than the cache. */
  store(item: Request): boolean {
    const isThere = this.find(item);
    const known = isThere && this.keys.size > 0 ? this.keyOf(item, false) : -1;
    const keptTtl = known >= 0 ? this.expiries.ttlOf(known) : 0;
    this.expiries.serve(item);
    if (item.sizeBytes > this.capacityBytes) {
      this.remove(item);
      return false;
    }
    if (known >= 0) this.expiries.start(known, keptTtl);
    if (isThere && (known < 0 || item.sizeBytes <= this.rooms[known])) return true;
    const leftBytes = this.capacityBytes - (this.headBytes % this.capacityBytes);
    if (item.sizeBytes > leftBytes) this.headBytes += leftBytes;
    const key = this.keyOf(item, true);
    this.places[key] = this.headBytes;
    this.rooms[key] = item.sizeBytes;
    this.expiries.start(key, keptTtl);
    this.headBytes += item.sizeBytes;
    return this.find(item);
  }

  remove(item: Request): void {
    if (!this.find(item)) return;
    const key = this.keyOf(item, true);
    this.places[key] = GONE;
  }

  private keyOf({ isObject, idLow, idHigh, offsetBytes, file }: Request, adds: boolean): number {
    const low = isObject ? idLow : offsetBytes | 0;
    const high = isObject ? idHigh : highBits(offsetBytes);
    if (!adds) return this.keys.find(low, high, file);
    const key = this.keys.add(low, high, file);
    if (key === this.places.length) [this.places, this.rooms] = [grown(this.places), grown(this.rooms)];
    return key;
  }
}
