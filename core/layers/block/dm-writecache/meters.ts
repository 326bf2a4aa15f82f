import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';
import { hitMeters } from '../../shared/meters';

export const writeCacheMeters: MeterTable = {
  ...hitMeters,
  commits: totalMeter('number', 'Commits', 'How often it made its new entries durable.'),
  writeBacks: totalMeter('number', 'Write-backs', 'Blocks that were written below.'),
  usedBytes: seriesMeter('bytes', 'Bytes in use', 'What it holds.'),
};
