import { options } from '../../schema/structures';
import type { Pattern, PatternDeclaration } from './pattern';
import { Shuffle } from './shuffle';

export const shuffled: PatternDeclaration = {
  name: 'shuffled',
  description: "Every item once in random order, and then again in another, as with fio's random map.",
  options: options({}),
  create(_, { items, random }): Pattern {
    const shuffle = new Shuffle(items);
    const cursor = { used: items };
    return {
      next(): number {
        if (cursor.used === items) {
          shuffle.key = random.int32();
          cursor.used = 0;
        }
        return shuffle.at(cursor.used++);
      },
    };
  },
};
