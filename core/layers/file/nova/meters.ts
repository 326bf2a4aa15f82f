import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';

export const novaMeters: MeterTable = {
  copiedBytes: totalMeter(
    'bytes',
    'Copied bytes',
    'Old data that was copied, because a write covered only part of a page.',
  ),
  logBytes: seriesMeter('bytes', 'Log bytes', "What the inodes' logs take."),
};
