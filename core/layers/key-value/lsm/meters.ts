import { type MeterTable, seriesMeter, totalMeter } from '../../../schema/meters';
import { treeMeters } from '../../shared/meters';

export const lsmMeters: MeterTable = {
  ...treeMeters,
  readAmplification: seriesMeter(
    'number',
    'Read amplification',
    'The bytes of blocks that gets and scans read, over those that they asked for.',
  ),
  spaceAmplification: seriesMeter(
    'number',
    'Space amplification',
    'The size of the tables, over that of the live keys and values in them.',
  ),
  blockBytesRead: totalMeter('bytes', 'Block bytes read', 'What gets and scans read from below.'),
  trivialMoves: totalMeter('number', 'Trivial moves', 'Compactions that only moved a table.'),
  logSyncs: totalMeter('number', 'Log syncs', 'Syncs of the log.'),
  putsPerGroup: seriesMeter('number', 'Puts per group', 'How many puts share a write of the log.'),
  stalledShare: seriesMeter(
    'share',
    'Share of time stalled',
    'The share of the time that puts were slowed or stopped.',
  ),
  blocksPerGet: seriesMeter('number', 'Blocks per get', 'The blocks that a get searches.'),
  foundShare: seriesMeter('share', 'Share of gets found', 'The share of gets that found an entry.'),
  blockCacheHitRatio: seriesMeter(
    'share',
    'Block cache hit ratio',
    'The share of blocks that were in the block cache.',
  ),
  scanRate: seriesMeter('rate', 'Scan rate', 'Scans a second.'),
  scanLatencyMean: seriesMeter('time', 'Mean scan latency', 'From the start of a scan to its end.'),
  level0Tables: seriesMeter('number', 'Tables in level 0', 'How many tables level 0 has.'),
  tableBytes: seriesMeter('bytes', 'Size of the tables', 'Of all levels together.'),
  debtBytes: seriesMeter(
    'bytes',
    'Compaction debt',
    'What compaction must rewrite to bring each level under its limit.',
  ),
};
