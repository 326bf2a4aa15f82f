import { grown } from '../../engine/arrays';
import { hashKey } from '../../engine/key-table';

/** No claim. Real claims count from 1. */
export const NO_CLAIM = 0;

const enum Claim {
  Entry,
  Holder,
  IsExclusive,
  /** The holder's next claim, or the next free one. */
  Sibling,
  NextWaiter,
  Stride,
}

const enum Lock {
  /** The entry plus one, or zero in a row that is free. */
  Key,
  /** How many share it, or `EXCLUSIVE`. */
  Holders,
  FirstWaiter,
  LastWaiter,
  Stride,
}
const EXCLUSIVE = -1;

export interface LockListener {
  /** A claim that had to wait now holds its lock. */
  granted(holder: number): void;
  /** Nothing holds or waits for the entry any more. */
  idle(entry: number): void;
}

/** Rows for each lock in use, at least. So many are free that a search nearly always ends at its first. */
const ROWS_PER_LOCK = 8;

/**
 * A reader-writer lock for each entry, granted strictly in the order claimed. Only the locks in use have rows, in a hash
 * table with linear probing. It stays in the processor's cache however many entries there are.
 */
export class EntryLocks {
  private locks = new Int32Array(64 * Lock.Stride);
  private shift = 32 - 6;
  private inUse = 0;
  private claims = new Int32Array(64 * Claim.Stride);
  private created = 1;
  private free = NO_CLAIM;

  constructor(private readonly listener: LockListener) {}

  /** Makes a claim, chained after the holder's `previous` one. It takes effect with `acquire`. */
  claim(entry: number, holder: number, isExclusive: boolean, previous: number): number {
    if (this.free === NO_CLAIM) {
      if (this.created * Claim.Stride === this.claims.length) this.claims = grown(this.claims);
      this.free = this.created++;
    }
    const { claims } = this;
    const claim = this.free;
    const at = claim * Claim.Stride;
    this.free = claims[at + Claim.Sibling];
    claims[at + Claim.Entry] = entry;
    claims[at + Claim.Holder] = holder;
    claims[at + Claim.IsExclusive] = isExclusive ? 1 : 0;
    claims[at + Claim.Sibling] = claims[at + Claim.NextWaiter] = NO_CLAIM;
    if (previous !== NO_CLAIM) claims[previous * Claim.Stride + Claim.Sibling] = claim;
    return claim;
  }

  /** Takes the lock and returns true, or joins its queue. */
  acquire(claim: number): boolean {
    const lock = this.open(this.entryOf(claim));
    const { locks } = this;
    if (locks[lock + Lock.FirstWaiter] !== NO_CLAIM) {
      this.claims[locks[lock + Lock.LastWaiter] * Claim.Stride + Claim.NextWaiter] = claim;
    } else if (this.tryToHold(lock, claim)) {
      return true;
    } else {
      locks[lock + Lock.FirstWaiter] = claim;
    }
    locks[lock + Lock.LastWaiter] = claim;
    return false;
  }

  /** Shares the lock at once, with no claim, if that needs no waiting. Give it up with `release`. */
  tryToShare(entry: number): boolean {
    const lock = this.open(entry);
    const { locks } = this;
    if (locks[lock + Lock.Holders] === EXCLUSIVE || locks[lock + Lock.FirstWaiter] !== NO_CLAIM) return false;
    locks[lock + Lock.Holders]++;
    return true;
  }

  isAwaited(entry: number): boolean {
    return this.locks[this.find(entry) + Lock.FirstWaiter] !== NO_CLAIM;
  }

  entryOf(claim: number): number {
    return this.claims[claim * Claim.Stride + Claim.Entry];
  }

  after(claim: number): number {
    return this.claims[claim * Claim.Stride + Claim.Sibling];
  }

  /** Gives up a chain of held claims. */
  releaseAll(first: number): void {
    for (let claim = first; claim !== NO_CLAIM;) {
      const next = this.after(claim);
      const entry = this.entryOf(claim);
      this.claims[claim * Claim.Stride + Claim.Sibling] = this.free;
      this.free = claim;
      this.release(entry);
      claim = next;
    }
  }

  release(entry: number): void {
    const lock = this.find(entry);
    const { locks } = this;
    const holders = (locks[lock + Lock.Holders] = Math.max(0, locks[lock + Lock.Holders] - 1));
    if (locks[lock + Lock.FirstWaiter] !== NO_CLAIM) return this.admitWaiters(entry);
    if (holders > 0) return;
    this.close(lock);
    this.listener.idle(entry);
  }

  /** A holder that is granted the lock may give it up at once, so nothing read before `granted` is used after it. */
  private admitWaiters(entry: number): void {
    for (;;) {
      const lock = this.find(entry);
      const waiter = this.locks[lock + Lock.FirstWaiter];
      if (waiter === NO_CLAIM || !this.tryToHold(lock, waiter)) return;
      this.locks[lock + Lock.FirstWaiter] = this.claims[waiter * Claim.Stride + Claim.NextWaiter];
      this.listener.granted(this.claims[waiter * Claim.Stride + Claim.Holder]);
    }
  }

  private tryToHold(lock: number, claim: number): boolean {
    const holders = this.locks[lock + Lock.Holders];
    const isExclusive = this.claims[claim * Claim.Stride + Claim.IsExclusive] === 1;
    if (isExclusive ? holders !== 0 : holders === EXCLUSIVE) return false;
    this.locks[lock + Lock.Holders] = isExclusive ? EXCLUSIVE : holders + 1;
    return true;
  }

  /** Where the entry's row starts. If it has none, that is the free row that it would get, with no holder or waiter. */
  private find(entry: number): number {
    const { locks } = this;
    let lock = (hashKey(entry, 0, 0) >>> this.shift) * Lock.Stride;
    while (locks[lock + Lock.Key] !== entry + 1 && locks[lock + Lock.Key] !== 0) lock = this.rowAfter(lock);
    return lock;
  }

  private rowAfter(lock: number): number {
    return (lock + Lock.Stride) & (this.locks.length - 1);
  }

  /** The same, but the entry is given the row. */
  private open(entry: number): number {
    if (this.inUse * ROWS_PER_LOCK * Lock.Stride === this.locks.length) this.grow();
    const lock = this.find(entry);
    if (this.locks[lock + Lock.Key] === 0) this.inUse++;
    this.locks[lock + Lock.Key] = entry + 1;
    return lock;
  }

  /** The rows that follow may have had to pass this one, so they find their places anew. */
  private close(lock: number): void {
    const { locks } = this;
    locks[lock + Lock.Key] = 0;
    this.inUse--;
    for (let next = this.rowAfter(lock); locks[next + Lock.Key] !== 0; next = this.rowAfter(next))
      this.move(locks, next);
  }

  private grow(): void {
    const old = this.locks;
    this.locks = new Int32Array(2 * old.length);
    this.shift--;
    for (let lock = 0; lock < old.length; lock += Lock.Stride)
      if (old[lock + Lock.Key] !== 0) this.move(old, lock);
  }

  /** Takes a row out of `from`, and puts it where a search for it ends. */
  private move(from: Int32Array, lock: number): void {
    const key = from[lock + Lock.Key];
    from[lock + Lock.Key] = 0;
    const to = this.find(key - 1);
    this.locks[to + Lock.Key] = key;
    for (let column = Lock.Holders; column < Lock.Stride; column++) {
      const value = from[lock + column];
      from[lock + column] = 0;
      this.locks[to + column] = value;
    }
  }
}
