import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';
import { fastShareMeter } from '../../shared/meters';

export const tieringMeters: MeterTable = {
  ...fastShareMeter,
  promotedBytes: totalMeter('bytes', 'Promoted bytes', 'What was copied up to the fast tier.'),
  demotedBytes: totalMeter('bytes', 'Demoted bytes', 'What was copied down from it.'),
  migratedBytes: totalMeter(
    'bytes',
    'Migrated bytes',
    'What was copied either way, mirroring and cleaning included.',
  ),
  migrationRate: seriesMeter('bandwidth', 'Migration rate', 'What was copied either way, each second.'),
  mirroredBytes: seriesMeter('bytes', 'Mirrored bytes', 'What MOST keeps on both tiers.'),
  offloadRatio: seriesMeter(
    'share',
    'Offload ratio',
    'The share of the requests for mirrored data that MOST sends below.',
  ),
  commits: totalMeter('number', 'Commits', 'Commits of the placement log.'),
};
