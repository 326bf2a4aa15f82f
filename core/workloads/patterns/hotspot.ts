import { share } from '../../schema/fields';
import { defaulted, type Options, options } from '../../schema/structures';
import type { PatternDeclaration } from './pattern';
import { Zones } from './zones';

const keys = {
  requests: defaulted(share(), '80%', 'The share of requests that go to the hot part.'),
  data: defaulted(share({ min: undefined }), '20%', 'Its share of the dataset.'),
};

export const hotspot: PatternDeclaration<Options<typeof keys>> = {
  name: 'hotspot',
  description: 'A hot part at the start of the dataset, and a cold rest, each uniform.',
  options: options(keys),
  create: (hot, context) => new Zones([hot, { requests: 1 - hot.requests, data: 1 - hot.data }], context),
};
