import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';

export const spfsMeters: MeterTable = {
  promotions: totalMeter(
    'number',
    'Promotions',
    'Files whose syncs were frequent enough for their writes to go to persistent memory.',
  ),
  migratedBytes: totalMeter('bytes', 'Migrated bytes', 'What was copied up from the file system below.'),
  absorbedShare: seriesMeter(
    'share',
    'Share of writes absorbed',
    'The share of the bytes written that persistent memory took.',
  ),
  usedBytes: seriesMeter('bytes', 'Bytes in use', 'What it holds.'),
};
