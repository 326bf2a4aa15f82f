import { defaulted, keyOrOptions, type Options } from '../../schema/structures';
import type { Pattern, PatternDeclaration } from './pattern';
import { theta, ZipfRanks } from './zipf';

const keys = { theta: defaulted(theta, '0.99', 'The skew toward the newest.') };

export const latest: PatternDeclaration<Options<typeof keys>> = {
  name: 'latest',
  description: 'Zipf by age: the newest item is the most popular. With `inserts` the working set moves.',
  options: keyOrOptions('theta', keys),
  create(settings, { items, random }): Pattern {
    const ages = new ZipfRanks(items, settings.theta, random);
    let newest = items - 1;
    return { next: () => newest - ages.next(), grow: (inserted) => (newest = items - 1 + inserted) };
  },
};
