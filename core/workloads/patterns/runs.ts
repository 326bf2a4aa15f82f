import { count } from '../../schema/fields';
import { keyOrOptions, type Options, required } from '../../schema/structures';
import type { Pattern, PatternDeclaration } from './pattern';

const keys = { length: required(count(), 'How many neighbouring items make a run.') };

export const runs: PatternDeclaration<Options<typeof keys>> = {
  name: 'runs',
  description: 'Short sequential runs at random places, each aligned to its own length.',
  options: keyOrOptions('length', keys),
  leastItems: ({ length }) => 1024 * length,
  create(settings, { items, random }): Pattern {
    const length = Math.min(settings.length, items);
    const cursor = { start: 0, used: length };
    return {
      next(): number {
        if (cursor.used === length) {
          cursor.start = random.below(Math.floor(items / length)) * length;
          cursor.used = 0;
        }
        return cursor.start + cursor.used++;
      },
    };
  },
};
