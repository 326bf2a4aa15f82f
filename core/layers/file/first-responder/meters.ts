import {
  type Condition,
  type MeterDeclaration,
  type MeterTable,
  reportedOnly,
  seriesMeter,
  totalMeter,
} from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { hitMeters } from '../../shared/meters';
import type { FirstResponderOptions } from './options';
import { WRITE_CASES } from './protocol';

const whenStatic: Condition<LayerInRun<FirstResponderOptions>> = {
  words: 'with `index: static`',
  holds: ({ options }) => options.index === 'static',
};

const caseMeters = WRITE_CASES.map((name): [string, MeterDeclaration] => [
  `case${name}`,
  totalMeter('number', `Case ${name}`, `Chunks that were written by case ${name} of the paper's Figure 3.`),
]);

export const firstResponderMeters: MeterTable<LayerInRun<FirstResponderOptions>> = {
  ...hitMeters,
  forcedFlushes: totalMeter(
    'number',
    'Forced flushes',
    'Chunks that were written below to make room for another.',
  ),
  forcedFlushShare: seriesMeter(
    'share',
    'Share of forced flushes',
    'Forced flushes over the chunks that were read or written.',
  ),
  periodicFlushes: totalMeter('number', 'Periodic flushes', 'Chunks that the periodic flush wrote below.'),
  statFlushes: totalMeter(
    'number',
    'Flushes for stat',
    'Chunks that were written below because of a `stat`.',
  ),
  heldChunks: totalMeter('number', 'Held chunks', 'Copies to the holding area.'),
  copies: totalMeter('number', 'Copies within slots', 'Copies from one chunk of a slot to the other.'),
  unflushedBytes: seriesMeter('bytes', 'Unflushed bytes', 'What has yet to be written below.'),
  ...reportedOnly(whenStatic, {
    collisions: totalMeter('number', 'Collisions', 'Chunks that came to a slot which held another.'),
    wrapArounds: seriesMeter(
      'number',
      'Wrap-arounds',
      'The latest key over the number of slots, from the start of the run.',
    ),
    keyedFiles: seriesMeter('number', 'Files with a key', 'How many keys have been given to files.'),
    meanStride: seriesMeter('bytes', 'Mean stride', 'The mean distance between the keys of two files.'),
    ...Object.fromEntries(caseMeters),
  }),
};
