// Numbers a trace's keys 1, 2, 3… in order of first sight, so that a cache can keep their state in plain arrays.
import { grown } from '../../../engine/arrays';
import { type Batch, CAPACITY, highBits } from '../../../engine/batch';
import { hashKey } from '../../../engine/key-table';
import { mix32 } from '../../../engine/random';
import { Op } from '../../../engine/request';
import { ObjectFootprint } from '../../footprint';

/** Each key costs 24 to 48 bytes here, and up to 18 in each cache. */
export const MAX_KEYS = 2 ** 23 - 1;
/** In one batch, which its requests pass only if they average half a mebibyte in blocks of 4 KiB. */
const MAX_LOOKUPS = 2 ** 19;
/** So many slots are loaded at once, which takes little longer than loading one. */
const RUN = 256;

/** What is numbered: blocks of so many bytes, or with `null`, objects. */
export type KeyUnit = number | null;

type Keys = Pick<Batch, 'idLow' | 'idHigh' | 'file' | 'op' | 'length'>;

/** The blocks of a batch's requests, one to a row. */
class Blocks implements Keys {
  length = 0;
  readonly idLow = new Int32Array(MAX_LOOKUPS);
  readonly idHigh = new Int32Array(MAX_LOOKUPS);
  readonly file = new Int32Array(MAX_LOOKUPS);
  readonly op = new Uint8Array(MAX_LOOKUPS);

  constructor(private readonly blockBytes: number) {}

  /** False if they are too many. */
  split(batch: Batch): boolean {
    const { blockBytes } = this;
    let at = 0;
    for (let row = 0; row < batch.length; row++) {
      const endBytes = batch.offsetBytes[row] + batch.sizeBytes[row];
      let block = Math.floor(batch.offsetBytes[row] / blockBytes);
      do {
        if (at === MAX_LOOKUPS) return false;
        this.idLow[at] = block | 0;
        this.idHigh[at] = highBits(block);
        this.file[at] = batch.file[row];
        this.op[at++] = batch.op[row];
      } while (++block * blockBytes < endBytes);
    }
    this.length = at;
    return true;
  }
}

export class KeyNumbering {
  count = 0;
  /** By number: the key's `hashKey`, so that sketches count as they would with the key itself. */
  readonly hashes = new Int32Array(MAX_KEYS + 1);
  /**
   * Open addressing, with a mixed hash and a number in each slot. Given a key's high half and file, its hash fixes its low
   * half. So those two are all that `rests` holds, by number, and it is not looked at until a key has either.
   */
  private slots = new Int32Array(2 << 13);
  private shift = 32 - 13;
  private readonly rests = new Int32Array(2 * (MAX_KEYS + 1));
  private hasRests = false;
  private readonly mixed = new Int32Array(RUN);
  /** What the early loads found, which keeps the compiler from dropping them. */
  private loaded = 0;
  private readonly blocks: Blocks | null;
  private readonly objects = new ObjectFootprint();

  constructor(readonly unit: KeyUnit) {
    this.blocks = unit === null ? null : new Blocks(unit);
  }

  get footprintBytes(): number {
    return this.unit === null ? this.objects.totalBytes : this.count * this.unit;
  }

  /**
   * Fills in `batch.numbers`, and returns how many there are. A flush or a deletion of an unknown key gets 0.
   * Returns -1, and is of no more use, if there are too many keys.
   */
  number(batch: Batch): number {
    if (this.blocks?.split(batch) === false) return -1;
    const keys = this.blocks ?? batch;
    const { length } = keys;
    if (this.count + length > MAX_KEYS) return -1;
    if (batch.numbers.length < length) batch.numbers = grown(batch.numbers, Math.max(CAPACITY, length));
    for (let start = 0; start < length; start += RUN) {
      const end = Math.min(length, start + RUN);
      if (4 * (this.count + RUN) > this.slots.length) this.addSlots();
      this.loadAhead(keys, start, end);
      this.lookUp(keys, batch, start, end);
    }
    if (this.unit === null && !batch.isAllReads) this.addWrites(batch);
    return length;
  }

  /** No load here waits for another, so the processor makes many at once. */
  private loadAhead({ idLow, idHigh, file }: Keys, start: number, end: number): void {
    const { slots, shift, mixed } = this;
    let [loaded, rests] = [0, 0];
    for (let i = start; i < end; i++) {
      rests |= idHigh[i] | file[i];
      mixed[i - start] = mix32(hashKey(idLow[i], idHigh[i], file[i]));
    }
    for (let i = 0; i < end - start; i++) loaded |= slots[(mixed[i] >>> shift) << 1];
    this.loaded ^= loaded & 1;
    this.hasRests ||= rests !== 0;
  }

  private lookUp(keys: Keys, batch: Batch, start: number, end: number): void {
    const { slots, shift, mixed, rests, hasRests } = this;
    const { idHigh, file } = keys;
    const { numbers } = batch;
    const mask = slots.length - 1;
    for (let i = start; i < end; i++) {
      const hash = mixed[i - start];
      let at = (hash >>> shift) << 1;
      let number = slots[at + 1];
      while (
        number !== 0 &&
        (slots[at] !== hash ||
          (hasRests && (rests[2 * number] !== idHigh[i] || rests[2 * number + 1] !== file[i])))
      ) {
        at = (at + 2) & mask;
        number = slots[at + 1];
      }
      const op: Op = keys.op[i];
      if (number === 0 && op <= Op.Write) {
        slots[at] = hash;
        slots[at + 1] = number = ++this.count;
        this.hashes[number] = hashKey(keys.idLow[i], idHigh[i], file[i]);
        if (hasRests) {
          rests[2 * number] = idHigh[i];
          rests[2 * number + 1] = file[i];
        }
        if (this.unit === null) this.objects.add(number, op, batch.sizeBytes[i]);
      }
      numbers[i] = number;
    }
  }

  private addWrites(batch: Batch): void {
    for (let row = 0; row < batch.length; row++)
      if (batch.opAt(row) === Op.Write) this.objects.add(batch.numbers[row], Op.Write, batch.sizeBytes[row]);
  }

  private addSlots(): void {
    const old = this.slots;
    // A small table grows fourfold, which saves moving its keys so often.
    const bits = old.length < 2 ** 22 ? 2 : 1;
    const slots = (this.slots = new Int32Array(old.length << bits));
    const shift = (this.shift -= bits);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] >>> shift) << 1;
      while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
  }
}
