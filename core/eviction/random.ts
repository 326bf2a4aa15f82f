import type { Random } from '../engine/random';
import { options } from '../schema/structures';
import type { Directory } from './directory';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { Residents } from './residents';

/** Evicts a random entry. Policies that sample change who the victim is, and keep a row of numbers on each entry. */
export class RandomEviction implements EvictionPolicy {
  protected readonly residents: Residents;

  constructor(
    protected readonly directory: Directory,
    protected readonly random: Random,
    rowLength = 0,
  ) {
    this.residents = new Residents(directory, random, rowLength);
  }

  hit(entry: number): void;
  hit(): void {
    // Use changes nothing.
  }

  admit(entry: number, weight: number): void {
    const { directory } = this;
    while (!directory.fits(weight)) {
      const victim = this.victim();
      this.remove(victim);
      directory.evict(victim);
    }
    directory.insert(entry, weight);
    this.residents.add(entry);
  }

  remove(entry: number): void {
    this.residents.remove(entry);
  }

  protected victim(): number {
    return this.residents.entryIn(this.random.below(this.residents.count));
  }
}

export const random: EvictionDeclaration = {
  name: 'random',
  title: 'Random',
  description: 'Evicts any entry with equal chance.',
  options: options({}),
  create: (_, context) => new RandomEviction(context.directory, context.random),
};
