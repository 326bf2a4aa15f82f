import type { LayerPreset } from '../../shared/presets';

const MEASURED = "User time of Debian's";
const DB_BENCH = `${MEASURED} db_bench 7.8.3 on an AMD EPYC`;
const LIBRARY = `${MEASURED} LevelDB 1.23 on an AMD EPYC`;

export const lsmPresets: LayerPreset[] = [
  {
    name: 'rocksdb',
    title: 'RocksDB',
    description: "RocksDB 9.2's defaults, uncompressed, with fixed sizes of level as its db_bench has them.",
    settings: {
      rules: ['rocksdb', '`compaction_pri = kMinOverlappingRatio` in advanced_options.h'],
      memtable: ['64MiB', '`write_buffer_size` in options.h'],
      table: ['64MiB', '`target_file_size_base` in advanced_options.h'],
      level1: ['256MiB', '`max_bytes_for_level_base` in options.h'],
      slowAt: ['20', '`level0_slowdown_writes_trigger` in advanced_options.h'],
      stopAt: ['36', '`level0_stop_writes_trigger` in advanced_options.h'],
      blockCache: ['32MiB', '`cache_size` in db_bench_tool.cc, and HISTORY.md for 8.2'],
      readSize: ['2MiB', '`compaction_readahead_size` in options.h'],
      writeSize: ['1MiB', '`writable_file_max_buffer_size` in options.h'],
      putTime: ['3us', DB_BENCH],
      putRate: ['1GB/s', DB_BENCH],
      getTime: ['1us', DB_BENCH],
      tableTime: [
        '11.5us',
        "Fitted to the NVPC authors' readrandomwriterandom on Ext4, with eight threads on a Xeon 5218R",
      ],
      nextTime: ['150ns', DB_BENCH],
      blockRate: ['3GB/s', DB_BENCH],
      mergeTime: ['450ns', DB_BENCH],
      mergeRate: ['1.6GB/s', DB_BENCH],
    },
  },
  {
    name: 'leveldb',
    title: 'LevelDB',
    description: "LevelDB 1.23's defaults, uncompressed.",
    settings: {
      rules: ['leveldb', 'version_set.cc and db_impl.cc'],
      memtable: ['4MiB', '`write_buffer_size` in options.h'],
      table: ['2MiB', '`max_file_size` in options.h'],
      level1: ['10MiB', '`MaxBytesForLevel` in version_set.cc'],
      slowAt: ['8', '`kL0_SlowdownWritesTrigger` in dbformat.h'],
      stopAt: ['12', '`kL0_StopWritesTrigger` in dbformat.h'],
      blockCache: ['8MiB', '`block_cache` in options.h'],
      readSize: ['128KiB', "Linux's read-ahead, since LevelDB reads block by block"],
      writeSize: ['64KiB', '`kWritableFileBufferSize` in env_posix.cc'],
      putTime: ['2.4us', LIBRARY],
      putRate: ['1.4GB/s', LIBRARY],
      getTime: ['1us', LIBRARY],
      tableTime: ['1.4us', LIBRARY],
      nextTime: ['100ns', LIBRARY],
      blockRate: ['15GB/s', LIBRARY],
      mergeTime: ['300ns', LIBRARY],
      mergeRate: ['930MB/s', LIBRARY],
    },
  },
];
