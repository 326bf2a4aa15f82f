import { type MeterTable, reportedOnly, seriesMeter, totalMeter } from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { evictionMeters, hitMeters, whenTimed } from '../../shared/meters';

export const pageCacheMeters: MeterTable<LayerInRun> = {
  ...hitMeters,
  ...evictionMeters,
  ...reportedOnly(whenTimed, {
    readAheadBytes: totalMeter('bytes', 'Read-ahead bytes', 'What was read before it was asked for.'),
    dirtyBytes: seriesMeter('bytes', 'Dirty bytes', 'What waits to be written back, or is being written.'),
    stalls: totalMeter(
      'number',
      'Stalls',
      'Calls that were held at the dirty limit, or found no page to reclaim.',
    ),
  }),
};
