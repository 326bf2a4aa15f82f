import { count } from '../../schema/fields';
import { keyOrOptions, type Options, required } from '../../schema/structures';
import type { Pattern, PatternDeclaration } from './pattern';

const keys = {
  stride: required(count(), 'From the start of one request to the next, in items. 1 is sequential.'),
};

export const strided: PatternDeclaration<Options<typeof keys>> = {
  name: 'strided',
  description: 'Every so many items. At the end it starts again one item further on, so that all are used.',
  options: keyOrOptions('stride', keys),
  leastItems: ({ stride }) => 64 * stride,
  create({ stride }, { items }): Pattern {
    const cursor = { item: -stride, lap: 0 };
    return {
      next(): number {
        cursor.item += stride;
        if (cursor.item >= items) cursor.item = cursor.lap = (cursor.lap + 1) % Math.min(stride, items);
        return cursor.item;
      },
    };
  },
};
