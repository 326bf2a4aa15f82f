import { options } from '../../schema/structures';
import type { PatternDeclaration } from './pattern';

export const uniform: PatternDeclaration = {
  name: 'uniform',
  description: 'Every item is equally likely.',
  options: options({}),
  create: (_, { items, random }) => ({ next: () => random.below(items) }),
};
