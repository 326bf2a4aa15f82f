// SIEVE: Zhang et al., NSDI 2024, as published.
import { options } from '../schema/structures';
import { Entry } from './directory';
import { Fifo } from './fifo';
import type { EvictionDeclaration } from './policy';

class Sieve extends Fifo {
  private hand: number = Entry.None;

  override hit(entry: number): void {
    this.directory.setCounter(entry, 1);
  }

  override remove(entry: number): void {
    if (entry === this.hand) this.hand = this.queue.newerThan(entry);
    this.queue.remove(entry);
  }

  protected override victim(): number {
    const { directory, queue } = this;
    let entry = this.hand || queue.oldest;
    while (directory.counter(entry) > 0) {
      directory.setCounter(entry, 0);
      entry = queue.newerThan(entry) || queue.oldest;
    }
    return (this.hand = entry);
  }
}

export const sieve: EvictionDeclaration = {
  name: 'sieve',
  title: 'SIEVE',
  description:
    'A hand moves from old to new and evicts what was not used since it last passed. Survivors stay in place.',
  options: options({}),
  create: (_, { directory }) => new Sieve(directory),
};
