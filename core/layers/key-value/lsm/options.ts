import { valuesOf } from '../../../devices/presets/preset';
import {
  bandwidth,
  bytes,
  choice,
  count,
  type Field,
  flag,
  number,
  share,
  time,
} from '../../../schema/fields';
import { type IdleRule, idleWhen, under } from '../../../schema/idle';
import { defaulted, optional, type Options } from '../../../schema/structures';
import { presetKey } from '../../shared/presets';
import { lsmPresets } from './presets';

const [ROCKSDB] = lsmPresets;

/** A key that each preset sets. */
const ofPreset = <T>(key: string, field: Field<T>, description: string): Field<T> =>
  defaulted(field, valuesOf(ROCKSDB)[key] as string, description);

const softwareTime = time({ min: 0, max: 1 });
const softwareRate = bandwidth({ min: 1e3 });
const ioSize = bytes({ min: 4096, max: 2 ** 26 });
const tableCount = count({ max: 1024 });

const onlyRocksDb = under('rules', 'leveldb');
const inCrashRuns: IdleRule = ({ mode }) => mode === 'crash' && 'in `mode: crash`';

export const lsmKeys = {
  preset: presetKey(lsmPresets, ROCKSDB.name),
  loaded: optional(
    flag(),
    "Whether the store starts with the workload's dataset, or empty. If left out it is empty only for a fill, " +
      'which is a workload that only writes and has `passes`.',
  ),
  aged: idleWhen(
    ({ options }: { options: { loaded?: boolean } }) => options.loaded === false && 'with `loaded: false`',
    optional(
      flag(),
      'Whether the loaded levels overlap, as random puts leave them, or hold each key once, as `fillseq` does. ' +
        'If left out they overlap in a steady start whose workload overwrites at random.',
    ),
  ),
  sync: defaulted(
    flag(),
    'false',
    'Whether every put waits until the log is synced. Otherwise only those do that the workload syncs.',
  ),
  keySize: defaulted(
    bytes({ max: 65_536 }),
    '16B',
    "A request gives the size of the value. The default is db_bench's.",
  ),
  compressTo: idleWhen(
    inCrashRuns,
    defaulted(
      share({ min: 0.01 }),
      '100%',
      "What compression leaves of a table's blocks. db_bench's values shrink to 50% if Snappy is built in.",
    ),
  ),
  memtable: ofPreset(
    'memtable',
    bytes({ min: 4096, max: 2 ** 30 }),
    'How much gathers in memory before it is written as a table of level 0.',
  ),
  memtables: defaulted(
    count({ min: 2, max: 64 }),
    '2',
    'Puts wait when so many are full and unwritten. Both systems have two.',
  ),
  table: ofPreset(
    'table',
    bytes({ min: 4096, max: 2 ** 29 }),
    'The size of the tables that compaction writes.',
  ),
  level1: ofPreset('level1', bytes({ min: 4096 }), 'What level 1 holds before it is compacted.'),
  levelFactor: defaulted(
    number({ min: 2, max: 1000 }),
    '10',
    'How many times more each further level holds, as in both systems.',
  ),
  dynamicLevels: defaulted(
    flag(),
    'false',
    "Whether the levels' sizes follow the last one's, with `level1` as the least. " +
      "That is the default of RocksDB's library since 8.4, but not of its db_bench.",
  ),
  block: defaulted(
    bytes({ min: 256, max: 2 ** 24 }),
    '4KiB',
    'What a table is read and cached in, before compression, as in both systems. A block holds whole values.',
  ),
  blockCache: ofPreset(
    'blockCache',
    bytes({ min: 0 }),
    'The LRU cache of blocks that gets and scans have read.',
  ),
  bloomBits: defaulted(
    count({ min: 0, max: 64 }),
    '0',
    'For each key, in a filter that lets a get skip tables. Neither system has one by default; 10 is usual.',
  ),
  rules: ofPreset(
    'rules',
    choice('system', ['rocksdb', 'leveldb'], { rocksdb: 'RocksDB', leveldb: 'LevelDB' }),
    'Whose algorithms choose compactions, cut their tables and slow the puts.',
  ),
  compactionThreads: defaulted(
    count({ max: 256 }),
    '1',
    'How many compactions can run at once. Both systems start with one.',
  ),
  compactAt: defaulted(
    tableCount,
    '4',
    'Level 0 is compacted when it has so many tables, as in both systems.',
  ),
  slowAt: ofPreset('slowAt', tableCount, 'Puts are slowed when it has so many.'),
  stopAt: ofPreset('stopAt', tableCount, 'Puts stop when it has so many.'),
  slowAtDebt: idleWhen(
    onlyRocksDb,
    defaulted(
      bytes(),
      '64GiB',
      "Puts are also slowed when compaction is so far behind: RocksDB's `soft_pending_compaction_bytes_limit`.",
    ),
  ),
  stopAtDebt: idleWhen(
    onlyRocksDb,
    defaulted(bytes(), '256GiB', 'And they stop at this: `hard_pending_compaction_bytes_limit`.'),
  ),
  slowRate: idleWhen(
    onlyRocksDb,
    defaulted(
      bandwidth({ min: 16_384 }),
      '16MiB/s',
      "The most that slowed puts are given: RocksDB's `delayed_write_rate`. Its db_bench sets 8 MiB/s.",
    ),
  ),
  readSize: ofPreset('readSize', ioSize, 'What a compaction reads of a table at a time.'),
  writeSize: ofPreset('writeSize', ioSize, 'What is written of a table at a time.'),
  putTime: ofPreset('putTime', softwareTime, "A put's software time, with its insertion in the memtable."),
  putRate: ofPreset('putRate', softwareRate, 'How fast its bytes are copied and checksummed.'),
  getTime: ofPreset(
    'getTime',
    softwareTime,
    'The software time of a get or a seek, before it comes to the tables.',
  ),
  tableTime: ofPreset('tableTime', softwareTime, 'Searching the index and a block of one table.'),
  nextTime: ofPreset('nextTime', softwareTime, "A scan's step to the next key."),
  blockRate: ofPreset('blockRate', softwareRate, 'How fast a block that was read is checked and cached.'),
  mergeTime: ofPreset(
    'mergeTime',
    softwareTime,
    'What a flush or a compaction spends on each entry that it takes in.',
  ),
  mergeRate: ofPreset('mergeRate', softwareRate, "How fast it gets through those entries' bytes."),
};

export type LsmOptions = Options<typeof lsmKeys>;
