// The meters that several systems report, and the conditions that they share.
import { type Condition, type MeterTable, reportedOnly, seriesMeter, totalMeter } from '../../schema/meters';
import type { LayerInRun } from './declaration';

export const whenTimed: Condition<LayerInRun> = {
  words: 'where time is simulated, which `mode: hits` does not do',
  holds: ({ mode }) => mode !== 'hits',
};

/** What `Lookups` reports. */
export const hitMeters: MeterTable = {
  hits: totalMeter('number', 'Hits', 'Blocks or objects that were found in it.'),
  misses: totalMeter('number', 'Misses', 'Blocks or objects that were not.'),
  hitRatio: seriesMeter('share', 'Hit ratio', 'Hits over hits and misses.'),
  hitBytes: totalMeter('bytes', 'Bytes that hit', 'The bytes of the hits.'),
  missBytes: totalMeter('bytes', 'Bytes that missed', 'The bytes of the misses.'),
};

export const evictionMeters: MeterTable = {
  evictions: totalMeter('number', 'Evictions', 'Blocks or objects that left to make room.'),
  writeBacks: totalMeter('number', 'Write-backs', 'Dirty blocks or objects that were written below.'),
};

/** What `reportModel` reports. */
export const modelMeters = reportedOnly<LayerInRun>(
  { words: 'by the layer just above the last device', holds: ({ isLowest }) => isLowest },
  {
    modelOne: seriesMeter(
      'bandwidth',
      'Model (one request)',
      "The bandwidth that Wu's equations give for one request at a time.",
    ),
    modelMany: seriesMeter(
      'bandwidth',
      'Model (many)',
      'The bandwidth that they give for many requests at once.',
    ),
    modelCombined: seriesMeter('bandwidth', 'Sum of the peaks', "The two devices' peak bandwidths together."),
  },
);

export const fastShareMeter: MeterTable = {
  fastShare: seriesMeter(
    'share',
    'Share on the fast device',
    "The share of clients' bytes that the fast device served.",
  ),
};

/** Of a store that is built on an LSM tree. */
export const treeMeters: MeterTable = {
  writeAmplification: seriesMeter(
    'number',
    'Write amplification',
    'The bytes of log, flushes and compactions, over those that were put.',
  ),
  logBytes: totalMeter('bytes', 'Log bytes', 'What was written to the log.'),
  flushedBytes: totalMeter('bytes', 'Flushed bytes', 'What was written to level 0.'),
  compactions: totalMeter('number', 'Compactions', 'Compactions that rewrote tables.'),
  compactionBytesRead: totalMeter('bytes', 'Bytes read by compaction', 'What compactions read.'),
  compactionBytesWritten: totalMeter('bytes', 'Bytes written by compaction', 'What compactions wrote.'),
  stalls: totalMeter('number', 'Stalls', 'How often puts had to wait.'),
};
