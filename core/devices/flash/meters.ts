import { having, type MeterTable, reportedOnly, seriesMeter, totalMeter } from '../../schema/meters';
import type { FlashOptions } from './options';

export const flashMeters: MeterTable<{ options: FlashOptions }> = {
  writeAmplification: seriesMeter(
    'number',
    'Write amplification',
    'What the dies write, over what the host does.',
  ),
  mediaBytesWritten: totalMeter('bytes', 'Bytes written to flash', 'What the dies write.'),
  driveWritesPerDay: seriesMeter(
    'number',
    'Drive writes per day',
    "The host's writes in a day at this rate, over the capacity.",
  ),
  lifetimeYears: seriesMeter(
    'number',
    'Lifetime (years)',
    'How long the cells last at this rate, day and night. It is 1,000 at most.',
  ),
  ...reportedOnly(having('slcCache'), {
    slcShare: seriesMeter('share', 'Share of writes in SLC', 'The share of writes that the SLC cache took.'),
  }),
};
