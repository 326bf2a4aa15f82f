import type { Request } from '../engine/request';

export const NO_SLOT = -1;

/** Requests that wait for a disk's head. Each has a slot, which is listed in order of arrival, and in its sector of the turn. */
export class Window {
  length = 0;
  /** How many have ever come. */
  arrivals = 0;
  oldest = NO_SLOT;
  /** The first slot in each of some equal parts of a turn. There are a power of two of them, about one for each slot. */
  readonly firstInSector: Int32Array;
  // By slot.
  readonly addresses: Float64Array;
  /** How many came before it. */
  readonly ranks: Float64Array;
  readonly nextInSector: Int32Array;
  /** It also chains the free slots. */
  readonly newer: Int32Array;
  private readonly older: Int32Array;
  private readonly sectors: Int32Array;
  /** When the drive took it. It knows nothing of the wait before that. */
  private readonly takenNs: Float64Array;
  private readonly requests: (Request | null)[];
  private newest = NO_SLOT;
  private free = 0;

  constructor(
    readonly limit: number,
    private readonly clock: { readonly nowNs: number },
  ) {
    this.firstInSector = new Int32Array(2 ** (32 - Math.clz32(limit >> 1))).fill(NO_SLOT);
    this.addresses = new Float64Array(limit);
    this.ranks = new Float64Array(limit);
    this.nextInSector = new Int32Array(limit);
    this.newer = Int32Array.from({ length: limit }, (_, slot) => slot + 1);
    this.older = new Int32Array(limit);
    this.sectors = new Int32Array(limit);
    this.takenNs = new Float64Array(limit);
    this.requests = Array.from({ length: limit }, () => null);
  }

  /** Returns its slot, whose address the caller sets. */
  add(request: Request, sector: number): number {
    const slot = this.free;
    this.free = this.newer[slot];
    this.join(this.newest, slot);
    this.join(slot, NO_SLOT);
    this.sectors[slot] = sector;
    this.nextInSector[slot] = this.firstInSector[sector];
    this.firstInSector[sector] = slot;
    this.ranks[slot] = this.arrivals++;
    this.takenNs[slot] = this.clock.nowNs;
    this.requests[slot] = request;
    this.length++;
    return slot;
  }

  /** It must not be empty. */
  hasWaited(waitNs: number): boolean {
    return this.clock.nowNs - this.takenNs[this.oldest] > waitNs;
  }

  take(slot: number): Request {
    const { firstInSector, nextInSector } = this;
    let before = firstInSector[this.sectors[slot]];
    if (before === slot) {
      firstInSector[this.sectors[slot]] = nextInSector[slot];
    } else {
      while (nextInSector[before] !== slot) before = nextInSector[before];
      nextInSector[before] = nextInSector[slot];
    }
    this.join(this.older[slot], this.newer[slot]);
    this.newer[slot] = this.free;
    this.free = slot;
    this.length--;
    return this.requests[slot] as Request;
  }

  private join(older: number, newer: number): void {
    if (older === NO_SLOT) this.oldest = newer;
    else this.newer[older] = newer;
    if (newer === NO_SLOT) this.newest = older;
    else this.older[newer] = older;
  }
}
