import { share } from '../../schema/fields';
import { defaulted, keyOrOptions, type Options } from '../../schema/structures';
import { ranksIn } from './merged-ranks';
import type { Pattern, PatternDeclaration } from './pattern';
import { Shuffle } from './shuffle';

const keys = {
  hot: defaulted(
    share({ min: 0.001, max: 0.999 }),
    '20%',
    'This share of the items gets the rest of the requests: 20% get 80%.',
  ),
};

export const pareto: PatternDeclaration<Options<typeof keys>> = {
  name: 'pareto',
  description: "The 80:20 rule at every scale, as in fio's `pareto:0.2`, spread over the dataset.",
  options: keyOrOptions('hot', keys),
  create({ hot }, context): Pattern {
    const power = Math.log(hot) / Math.log(1 - hot);
    const ranks = ranksIn(context, (count) => ({
      next: () => Math.min(count - 1, Math.floor(count * context.random.fineFraction() ** power)),
      shareBelow: (rank) => (rank / count) ** (1 / power),
    }));
    const shuffle = new Shuffle(context.items);
    return { next: (client) => shuffle.at(ranks.next(client)) };
  },
};
