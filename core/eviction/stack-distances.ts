// Exact LRU stack distances in one pass (Mattson et al., 1970), by counting the keys used since.
import { type Directory, Entry, EntryCell } from './directory';
import { directoryFor } from './numbered-directory';

/** With no list to be on, an entry's link holds the time of its last use. */
const STAMP = EntryCell.Newer;
/** Stamps are renumbered when they run out; this many for each key makes that rare. */
const STAMPS_PER_KEY = 4;

function bitCount(word: number): number {
  let bits = word - ((word >>> 1) & 0x55555555);
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The most recent keys, up to a depth. A bit marks each one's last use, and a Fenwick tree counts the bits. */
export class StackDistances {
  /** Its listener hears of keys that fall off the bottom. Entries' counters are the caller's. */
  readonly directory: Directory;
  private entries = new Int32Array(1024);
  private bits = new Int32Array(32);
  /** Counts the marks in the words before the clock's own. */
  private tree = new Int32Array(33);
  private clock = 0;
  private oldest = 0;

  /** `keyHashes` are given where the keys come numbered. */
  constructor(depth: number, keyHashes?: Int32Array) {
    this.directory = directoryFor(depth, keyHashes);
  }

  /** Moves the entry to the top. Returns how many keys were above it, or -1 if it was not on the stack. */
  use(entry: number): number {
    const { directory } = this;
    let distance = -1;
    if (directory.isResident(entry)) {
      const stamp = directory.get(entry, STAMP);
      this.unmark(stamp);
      distance = directory.usedWeight - 1 - this.marksBefore(stamp);
    } else {
      if (!directory.fits(1)) this.dropOldest();
      directory.insert(entry, 1);
    }
    if (this.clock === this.entries.length) this.renumber();
    this.mark(entry);
    return distance;
  }

  /** Calls back with every entry and its distance. */
  forEach(visit: (entry: number, distance: number) => void): void {
    for (let stamp = this.clock - 1, distance = 0; stamp >= this.oldest; stamp--) {
      if (this.entries[stamp] !== Entry.None) visit(this.entries[stamp], distance++);
    }
  }

  private marksBefore(stamp: number): number {
    const { tree } = this;
    let marks = bitCount(this.bits[stamp >> 5] & ~(-1 << stamp));
    for (let node = stamp >> 5; node > 0; node &= node - 1) marks += tree[node];
    return marks;
  }

  private mark(entry: number): void {
    const stamp = this.clock++;
    this.entries[stamp] = entry;
    this.bits[stamp >> 5] |= 1 << stamp;
    this.directory.set(entry, STAMP, stamp);
    if ((stamp & 31) === 31) this.addToTree(stamp >> 5, bitCount(this.bits[stamp >> 5]));
  }

  private unmark(stamp: number): void {
    this.entries[stamp] = Entry.None;
    this.bits[stamp >> 5] &= ~(1 << stamp);
    if (stamp >> 5 < this.clock >> 5) this.addToTree(stamp >> 5, -1);
  }

  private addToTree(word: number, change: number): void {
    const { tree } = this;
    for (let node = word + 1; node < tree.length; node += node & -node) tree[node] += change;
  }

  private dropOldest(): void {
    while (this.entries[this.oldest] === Entry.None) this.oldest++;
    const victim = this.entries[this.oldest];
    this.unmark(this.oldest);
    this.directory.evict(victim);
  }

  private renumber(): void {
    const old = this.entries;
    const words = Math.ceil((this.directory.usedWeight * STAMPS_PER_KEY) / 32);
    if (words > this.bits.length) {
      this.entries = new Int32Array(32 * words);
      this.bits = new Int32Array(words);
      this.tree = new Int32Array(words + 1);
    }
    this.bits.fill(0);
    this.tree.fill(0);
    this.clock = this.oldest = 0;
    for (let stamp = 0; stamp < old.length; stamp++) if (old[stamp] !== Entry.None) this.mark(old[stamp]);
  }
}
