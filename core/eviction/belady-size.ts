// Belady's rule weighted by size, as libCacheSim's BeladySize has it: an object costs its size for as long as it waits
// for its next use. It is a heuristic, as the optimum for varying sizes is NP-hard, and it samples, as costs change
// their order with time. libCacheSim drops what is never used again at once; here that is the first to be evicted.
import { type Options, options } from '../schema/structures';
import { EntryList } from './entry-list';
import { withForesight } from './foresight';
import { NEVER } from './future';
import type { EvictionDeclaration, PolicyContext } from './policy';
import { RandomEviction } from './random';
import { samplesKey } from './residents';

const keys = { samples: samplesKey(128) };

const enum Row {
  NextUse,
  Weight,
  Length,
}

class BeladySize extends RandomEviction {
  /** What is never used again. These are not among the `residents`, and their counter is 1. */
  private readonly finished: EntryList;
  private now = -1;

  constructor(
    { directory, random }: PolicyContext,
    private readonly samples: number,
    private readonly nextUse: (entry: number) => number,
  ) {
    super(directory, random, Row.Length);
    this.finished = new EntryList(directory);
  }

  override hit(entry: number): void {
    this.now++;
    this.foresee(entry);
  }

  override admit(entry: number, weight: number): void {
    this.now++;
    super.admit(entry, weight);
    this.residents.rows[this.residents.slotOf(entry) * Row.Length + Row.Weight] = weight;
    this.foresee(entry);
  }

  bypass(entry: number): void {
    this.now++;
    this.nextUse(entry);
  }

  override remove(entry: number): void {
    if (this.directory.counter(entry) === 1) this.finished.remove(entry);
    else this.residents.remove(entry);
  }

  protected override victim(): number {
    const { residents, now } = this;
    if (!this.finished.isEmpty) return this.finished.oldest;
    const count = residents.draw(this.samples);
    const { drawn, rows } = residents;
    let victim = 0;
    let highest = -Infinity;
    for (let i = 0; i < count; i++) {
      const row = drawn[i] * Row.Length;
      const cost = rows[row + Row.Weight] * (rows[row + Row.NextUse] - now);
      if (cost <= highest) continue;
      highest = cost;
      victim = drawn[i];
    }
    return residents.entryIn(victim);
  }

  private foresee(entry: number): void {
    const { directory, residents } = this;
    const use = this.nextUse(entry);
    // A timed run may go on past the end of its rehearsal, and use what seemed finished.
    if (directory.counter(entry) === 1) return;
    residents.rows[residents.slotOf(entry) * Row.Length + Row.NextUse] = use;
    if (use !== NEVER) return;
    residents.remove(entry);
    directory.setCounter(entry, 1);
    this.finished.push(entry);
  }
}

export const beladySize: EvictionDeclaration<Options<typeof keys>> = {
  name: 'belady-size',
  title: 'Belady-Size',
  description:
    'Of a random sample, evicts the object with the greatest size times wait for its next use. It needs the future, as `belady` does.',
  options: options(keys),
  needsFuture: true,
  create: ({ samples }, context) =>
    withForesight(context, (nextUse) => new BeladySize(context, samples, nextUse)),
};
