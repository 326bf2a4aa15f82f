import type { Random } from '../../engine/random';
import { flag, number } from '../../schema/fields';
import { defaulted, keyOrOptions, type Options } from '../../schema/structures';
import { type Ranks, ranksIn } from './merged-ranks';
import type { Pattern, PatternDeclaration } from './pattern';
import { Shuffle } from './shuffle';

/**
 * Draws rank k, from 0, in proportion to (k + 1)^-θ: exactly, and in constant memory for any count.
 * The method is rejection-inversion (Hörmann and Derflinger, ACM TOMACS 1996).
 */
export class ZipfRanks implements Ranks {
  private readonly lowestArea: number;
  private readonly highestArea: number;
  /** A draw this close to its rank is accepted without the exact test. */
  private readonly squeeze: number;

  constructor(
    private readonly count: number,
    private readonly theta: number,
    private readonly random: Random,
  ) {
    this.lowestArea = this.area(1.5) - 1;
    this.highestArea = this.area(count + 0.5);
    this.squeeze = 2 - this.position(this.area(2.5) - 2 ** -theta);
  }

  next(): number {
    for (;;) {
      const area = this.lowestArea + this.random.fineFraction() * (this.highestArea - this.lowestArea);
      const position = this.position(area);
      const rank = Math.min(this.count, Math.max(1, Math.floor(position + 0.5)));
      if (rank - position <= this.squeeze || area >= this.area(rank + 0.5) - rank ** -this.theta)
        return rank - 1;
    }
  }

  shareBelow(rank: number): number {
    return rank === 0 ? 0 : (this.area(rank + 0.5) - this.lowestArea) / (this.highestArea - this.lowestArea);
  }

  /** The integral of x^-θ from 1 to `position`. */
  private area(position: number): number {
    const power = 1 - this.theta;
    return power === 0 ? Math.log(position) : Math.expm1(power * Math.log(position)) / power;
  }

  private position(area: number): number {
    const power = 1 - this.theta;
    return Math.exp(power === 0 ? area : Math.log1p(Math.max(-1, power * area)) / power);
  }
}

export const theta = number({ min: 0, max: 10 });

const keys = {
  theta: defaulted(theta, '0.99', 'The skew: 0 is uniform.'),
  scatter: defaulted(
    flag(),
    'true',
    'Whether popular items are spread over the dataset, or packed at its start.',
  ),
};

export const zipf: PatternDeclaration<Options<typeof keys>> = {
  name: 'zipf',
  description:
    'The item of rank k is used in proportion to 1/k^θ. `{zipf: 0.9}` is short for `{zipf: {theta: 0.9}}`.',
  options: keyOrOptions('theta', keys),
  create(settings, context): Pattern {
    const ranks = ranksIn(context, (count) => new ZipfRanks(count, settings.theta, context.random));
    const shuffle = new Shuffle(context.items);
    return settings.scatter ? { next: (client) => shuffle.at(ranks.next(client)) } : ranks;
  },
};
