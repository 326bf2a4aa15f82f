// Hyperbolic caching: Blankstein, Sen and Freedman, USENIX ATC 2017, with time counted in lookups.
// As in libCacheSim, the paper's extensions for size, cost and expiry are left out.
import { type Options, options } from '../schema/structures';
import type { EvictionDeclaration, PolicyContext } from './policy';
import { RandomEviction } from './random';
import { samplesKey } from './residents';

const keys = { samples: samplesKey(64) };

const enum Row {
  Uses,
  AdmittedAt,
  Length,
}

class Hyperbolic extends RandomEviction {
  private now = 0;

  constructor(
    { directory, random }: PolicyContext,
    private readonly samples: number,
  ) {
    super(directory, random, Row.Length);
  }

  override hit(entry: number): void {
    this.now++;
    this.residents.rows[this.residents.slotOf(entry) * Row.Length + Row.Uses]++;
  }

  override admit(entry: number, weight: number): void {
    this.now++;
    super.admit(entry, weight);
    const row = this.residents.slotOf(entry) * Row.Length;
    this.residents.rows[row + Row.Uses] = 1;
    this.residents.rows[row + Row.AdmittedAt] = this.now;
  }

  bypass(): void {
    this.now++;
  }

  protected override victim(): number {
    const { residents, now } = this;
    const count = residents.draw(this.samples);
    const { drawn, rows } = residents;
    let victim = 0;
    let lowest = Infinity;
    for (let i = 0; i < count; i++) {
      const row = drawn[i] * Row.Length;
      const priority = rows[row + Row.Uses] / (now - rows[row + Row.AdmittedAt]);
      if (priority >= lowest) continue;
      lowest = priority;
      victim = drawn[i];
    }
    return residents.entryIn(victim);
  }
}

export const hyperbolic: EvictionDeclaration<Options<typeof keys>> = {
  name: 'hyperbolic',
  title: 'Hyperbolic',
  description: 'Of a random sample, evicts the entry with the fewest uses for its time in the cache.',
  options: options(keys),
  create: ({ samples }, context) => new Hyperbolic(context, samples),
};
