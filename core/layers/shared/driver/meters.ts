import { type MeterDeclaration, type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';
import { hitMeters } from '../meters';

/** For each way that a write can be served, the writes of that kind. */
const OUTCOMES = {
  cached: 'found a slot with no wait',
  stalled: 'waited for room',
  held: 'waited for a flush',
  bypassed: 'went past the buffer',
};

const outcomeMeters = Object.entries(OUTCOMES).flatMap(([kind, did]): [string, MeterDeclaration][] => [
  [
    `${kind}Latency`,
    seriesMeter('time', `Latency of ${kind} writes`, `The mean time of the writes that ${did}.`),
  ],
  [
    `${kind}TimePerWrite`,
    seriesMeter(
      'time',
      `Time in ${kind} writes`,
      `The total time of the writes that ${did}, over all writes.`,
    ),
  ],
]);

export const bufferMeters: MeterTable = {
  ...hitMeters,
  writeBacks: totalMeter('number', 'Write-backs', 'Blocks that were written below.'),
  writeBackLatency: seriesMeter('time', 'Write-back latency', 'The mean time of an eviction.'),
  dirtyShare: seriesMeter('share', 'Dirty share', 'The share of the slots that wait to be written below.'),
  stalls: totalMeter('number', 'Stalls', 'Writes that waited for room or for a flush.'),
  stallRatio: seriesMeter(
    'share',
    'Share of writes stalled',
    'Writes that waited for room or for a flush, over all writes.',
  ),
  bypasses: totalMeter('number', 'Bypasses', 'Writes that went past the buffer.'),
  bypassRatio: seriesMeter(
    'share',
    'Share of writes bypassed',
    'Writes that went past the buffer, over all writes.',
  ),
  ...Object.fromEntries(outcomeMeters),
};
