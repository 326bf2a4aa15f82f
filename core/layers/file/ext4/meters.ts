import { type MeterTable, reportedOnly, totalMeter } from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { whenTimed } from '../../shared/meters';

export const ext4Meters: MeterTable<LayerInRun> = {
  ...reportedOnly(whenTimed, {
    syncs: totalMeter('number', 'Syncs', 'The syncs that reached it.'),
    commits: totalMeter('number', 'Commits', 'Commits of the journal.'),
    flushes: totalMeter('number', 'Flushes', 'The flushes that it sent to the device.'),
    checkpoints: totalMeter(
      'number',
      'Checkpoints',
      'How often it wrote journalled blocks to their homes, to free the journal.',
    ),
    journalBytes: totalMeter('bytes', 'Journal bytes', 'What was written to the journal.'),
  }),
};
