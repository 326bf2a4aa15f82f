import { count } from '../../schema/fields';
import { defaulted, type Options, options } from '../../schema/structures';
import type { Pattern, PatternDeclaration } from './pattern';

const keys = {
  streams: defaulted(
    count({ max: 65_536 }),
    '1',
    'How many evenly spaced positions the clients are dealt to.',
  ),
};

class Sequential implements Pattern {
  private readonly cursors: Float64Array;

  constructor(
    private readonly items: number,
    streams: number,
  ) {
    this.cursors = Float64Array.from({ length: streams }, (_, stream) =>
      Math.floor((stream * items) / streams),
    );
  }

  next(client: number): number {
    const stream = client % this.cursors.length;
    const item = this.cursors[stream];
    this.cursors[stream] = item + 1 === this.items ? 0 : item + 1;
    return item;
  }
}

export const sequential: PatternDeclaration<Options<typeof keys>> = {
  name: 'sequential',
  description: 'One item after another, starting again at the end.',
  options: options(keys),
  leastItems: ({ streams }) => 1024 * streams,
  create: ({ streams }, { items }) => new Sequential(items, streams),
};
