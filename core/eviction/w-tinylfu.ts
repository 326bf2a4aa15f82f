// W-TinyLFU: Einziger, Friedman and Manes, ACM TOS 2017, with no doorkeeper. The algorithm is in w-tinylfu-queues.ts.
// Its window is fixed, as in that paper and libCacheSim, unless the one in adaptive-window.ts is asked for.
import { type Field, field, infoOf, parseWith, Rejection, share, withInfo } from '../schema/fields';
import { defaulted, optional, type Options, options } from '../schema/structures';
import { quote } from '../schema/suggest';
import { AdaptiveWindow } from './adaptive-window';
import type { EvictionDeclaration } from './policy';
import { WindowTinyLfu } from './w-tinylfu-queues';

const USUAL_WINDOW = 0.01;
const FIXED_NOTE =
  "`w-tinylfu` ran with a fixed window of 1%; for one that adapts, as Caffeine's does, write `{ w-tinylfu: { window: adaptive } }`";
const WINDOW_FORM = 'a share such as `1%`, or `adaptive`';

const windowField: Field<number | 'adaptive'> = withInfo(
  field(WINDOW_FORM, (input) => {
    if (typeof input !== 'string' || !/^[a-z]/i.test(input)) return parseWith(share(), input);
    if (input.toLowerCase() === 'adaptive') return 'adaptive';
    throw new Rejection(`must be ${WINDOW_FORM}, not ${quote(input)}`);
  }),
  { ...infoOf(share()), form: WINDOW_FORM, words: ['adaptive'] },
);

const keys = {
  window: optional(
    windowField,
    "The LRU window's share of the cache, a fixed 1% if left out. `adaptive` starts there and follows the hit ratio, as Caffeine's does. The window always holds the newest entry.",
  ),
  protected: defaulted(share(), '80%', 'The share of the rest that is kept for data that has hit there.'),
};

export const wTinyLfu: EvictionDeclaration<Options<typeof keys>> = {
  name: 'w-tinylfu',
  title: 'W-TinyLFU',
  description:
    "A small LRU window, and a segmented LRU that admits only what a sketch finds more popular than its victim. For Caffeine's, give `window: adaptive`.",
  options: options(keys),
  create({ window, protected: kept }, context) {
    if (window === 'adaptive') return new AdaptiveWindow(context, { window: USUAL_WINDOW, protected: kept });
    if (window === undefined) context.note?.(() => FIXED_NOTE);
    return new WindowTinyLfu(context.directory, { window: window ?? USUAL_WINDOW, protected: kept });
  },
};
