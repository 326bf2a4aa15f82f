import { defaulted, keyOrOptions, type Options } from '../../schema/structures';
import { ranksIn } from './merged-ranks';
import type { Pattern, PatternDeclaration } from './pattern';
import { theta, ZipfRanks } from './zipf';

const keys = { theta: defaulted(theta, '0.99', 'The skew toward the newest.') };

export const latest: PatternDeclaration<Options<typeof keys>> = {
  name: 'latest',
  description: 'Zipf by age: the newest item is the most popular. With `inserts` the working set moves.',
  options: keyOrOptions('theta', keys),
  create(settings, context): Pattern {
    const { items, random } = context;
    const ages = ranksIn(context, (count) => new ZipfRanks(count, settings.theta, random));
    let newest = items - 1;
    return {
      next: (client) => newest - ages.next(client),
      grow: (inserted) => (newest = items - 1 + inserted),
    };
  },
};
