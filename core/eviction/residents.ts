import { grown } from '../engine/arrays';
import type { Random } from '../engine/random';
import { count, type Field } from '../schema/fields';
import { defaulted } from '../schema/structures';
import { type Directory, EntryCell } from './directory';

/** With no list to be on, an entry's link holds its slot. */
const SLOT = EntryCell.Newer;
const FIRST_SLOTS = 256;

/**
 * Entries in numbered slots with no gaps, for policies that pick at random. Each slot has a row of numbers for the
 * policy's use, so that judging an entry that was drawn reads one place in memory.
 */
export class Residents {
  count = 0;
  /** A slot's row starts at its number times the row's length. */
  rows: Float64Array;
  /** The slots that `draw` chose. */
  drawn = new Int32Array(0);
  private entries = new Int32Array(FIRST_SLOTS);

  constructor(
    private readonly directory: Directory,
    private readonly random: Random,
    private readonly rowLength = 0,
  ) {
    this.rows = new Float64Array(FIRST_SLOTS * rowLength);
  }

  entryIn(slot: number): number {
    return this.entries[slot];
  }

  slotOf(entry: number): number {
    return this.directory.get(entry, SLOT);
  }

  /** Returns the entry's slot, whose row the caller must fill. */
  add(entry: number): number {
    if (this.count === this.entries.length) {
      this.entries = grown(this.entries);
      this.rows = grown(this.rows);
    }
    this.entries[this.count] = entry;
    this.directory.set(entry, SLOT, this.count);
    return this.count++;
  }

  /** The last entry moves into the gap. */
  remove(entry: number): void {
    const { entries, rows, rowLength } = this;
    const slot = this.slotOf(entry);
    const last = --this.count;
    entries[slot] = entries[last];
    this.directory.set(entries[slot], SLOT, slot);
    for (let i = 0; i < rowLength; i++) rows[slot * rowLength + i] = rows[last * rowLength + i];
  }

  /** Puts so many random slots in `drawn`, or every slot if there are no more than that. Returns how many. */
  draw(samples: number): number {
    if (this.drawn.length < samples) this.drawn = new Int32Array(samples);
    const { drawn, count } = this;
    if (count <= samples) {
      for (let slot = 0; slot < count; slot++) drawn[slot] = slot;
      return count;
    }
    // One number from the stream seeds a congruential generator (Numerical Recipes'), which is several times as fast.
    const slotsPerValue = count / 2 ** 32;
    for (let i = 0, value = this.random.int32(); i < samples; i++) {
      drawn[i] = (value >>> 0) * slotsPerValue;
      value = (Math.imul(value, 1664525) + 1013904223) | 0;
    }
    return samples;
  }
}

/** The `samples` key of a policy that draws. */
export const samplesKey = (fallback: number): Field<number> =>
  defaulted(
    count({ max: 65_536 }),
    String(fallback),
    'How many entries are drawn and compared for each eviction.',
  );
