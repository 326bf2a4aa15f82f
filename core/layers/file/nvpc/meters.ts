import { type MeterTable, reportedOnly, seriesMeter, totalMeter } from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { whenTimed } from '../../shared/meters';
import { pageCacheMeters } from '../page-cache/meters';

export const nvpcMeters: MeterTable<LayerInRun> = {
  ...pageCacheMeters,
  ...reportedOnly(whenTimed, {
    transactions: totalMeter('number', 'Log transactions', 'Transactions of the sync log.'),
    inPlaceEntries: totalMeter(
      'number',
      'In-place entries',
      'Log entries that hold their own data, for part of a page.',
    ),
    outOfPlaceEntries: totalMeter(
      'number',
      'Out-of-place entries',
      'Log entries that point to a whole page.',
    ),
    growthEntries: totalMeter('number', 'Growth entries', "Log entries that give a file's new length."),
    writeBackRecords: totalMeter(
      'number',
      'Write-back records',
      'Log entries that say that a page has reached the disk.',
    ),
    activeWrites: totalMeter(
      'number',
      'Active-sync writes',
      'Writes that active sync logged ahead of their fsync.',
    ),
    fallbacks: totalMeter(
      'number',
      'Syncs to the disk',
      'Syncs that the log could not take, and that went to the disk.',
    ),
    collectedBytes: totalMeter(
      'bytes',
      'Collected bytes',
      'The room in the log that garbage collection freed.',
    ),
    logBytes: seriesMeter('bytes', 'Log bytes', 'What the log takes of the persistent memory.'),
    nvmCacheBytes: seriesMeter(
      'bytes',
      'Bytes cached in PM',
      'What the colder pages take of the persistent memory.',
    ),
    nvmHits: totalMeter('number', 'Hits in PM', 'Hits on pages in the persistent memory.'),
    demotions: totalMeter('number', 'Demotions', 'Pages that moved from DRAM to the persistent memory.'),
    promotions: totalMeter('number', 'Promotions', 'Pages that moved from the persistent memory to DRAM.'),
  }),
};
