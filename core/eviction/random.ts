import { grown } from '../engine/arrays';
import type { Random } from '../engine/random';
import { options } from '../schema/structures';
import { EntryCell, type Directory } from './directory';
import type { EvictionPolicy, EvictionDeclaration } from './policy';

/** With no list to be on, an entry's link holds its place in the array. */
const PLACE = EntryCell.Newer;

class RandomEviction implements EvictionPolicy {
  private residents = new Int32Array(256);
  private count = 0;

  constructor(
    private readonly directory: Directory,
    private readonly random: Random,
  ) {}

  hit(): void {
    // Use changes nothing.
  }

  admit(entry: number, weight: number): void {
    const { directory } = this;
    while (!directory.fits(weight)) {
      const victim = this.residents[this.random.below(this.count)];
      this.remove(victim);
      directory.evict(victim);
    }
    if (this.count === this.residents.length) this.residents = grown(this.residents);
    directory.insert(entry, weight);
    directory.set(entry, PLACE, this.count);
    this.residents[this.count++] = entry;
  }

  remove(entry: number): void {
    const place = this.directory.get(entry, PLACE);
    const last = (this.residents[place] = this.residents[--this.count]);
    this.directory.set(last, PLACE, place);
  }
}

export const random: EvictionDeclaration = {
  name: 'random',
  title: 'Random',
  description: 'Evicts any entry with equal chance.',
  options: options({}),
  create: (_, context) => new RandomEviction(context.directory, context.random),
};
