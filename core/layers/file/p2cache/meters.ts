import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { pageCacheMeters } from '../page-cache/meters';

export const p2cacheMeters: MeterTable<LayerInRun> = {
  ...pageCacheMeters,
  checkpoints: totalMeter('number', 'Checkpoints', "How often it wrote its log's contents below."),
  logBytes: seriesMeter('bytes', 'Log bytes', 'What its log holds.'),
};
