import { sum } from '../engine/statistics';
import { Registry } from '../schema/structures';

/** A well-known workload, as the keys that a user would write. Any of them can be overridden. */
export interface WorkloadPreset {
  name: string;
  title?: string;
  description: string;
  keys: Record<string, unknown>;
}

function ycsb(letter: string, mix: string, keys: object): WorkloadPreset {
  const common = { as: 'objects', size: '1KiB', pattern: { zipf: 0.99 } };
  return {
    name: `ycsb-${letter}`,
    title: `YCSB-${letter.toUpperCase()}`,
    description: `YCSB ${letter.toUpperCase()} (Cooper et al., SoCC 2010): ${mix}.`,
    keys: { ...common, ...keys },
  };
}

function dbBench(name: string, what: string, keys: object): WorkloadPreset {
  return {
    name,
    title: name,
    description: `The \`${name}\` of LevelDB's or RocksDB's db_bench, at its default sizes: ${what}.`,
    keys: { as: 'objects', size: '100B', dataset: '1M objects', ...keys },
  };
}

function twitter(name: string, keyBytes: number, valueBytes: number, gets: number): WorkloadPreset {
  return {
    name: `twitter-${name.toLowerCase()}`,
    title: `Twitter ${name}`,
    description: `The mean sizes and mix of Twitter's ${name} cache (Wu 2022, Table 5.3). Its popularity is assumed.`,
    keys: { as: 'objects', size: `${keyBytes + valueBytes}B`, reads: `${gets}%`, pattern: { zipf: 0.99 } },
  };
}

/** The heat of ZippyDB's key ranges, as db_bench's `mixgraph` is set for it (Cao et al., FAST 2020). */
function zippyRanges(count: number): object[] {
  const heats = Array.from(
    { length: count },
    (_, i) => 14.18 * Math.exp(-2.917 * (i + 1)) + 0.0164 * Math.exp(-0.08082 * (i + 1)),
  );
  const total = sum(heats);
  return heats.map((heat) => ({ requests: heat / total, data: 1 / count, zipf: 1 - 0.3467 }));
}

/**
 * Filebench's own time is what passes between its timed steps in the NVPC authors' Webproxy logs. Each thread copies
 * at random places of a buffer of megabytes, which goes at one thread's rate of stores to DRAM (OptaneStudy).
 */
const FILEBENCH_COSTS = { stepCost: '3us', bufferRate: '4.3GB/s' };

function filebench(name: string, what: string, keys: object): WorkloadPreset {
  return {
    name,
    description: `Filebench's ${name}, at its default sizes: ${what}.`,
    keys: { ...FILEBENCH_COSTS, ...keys },
  };
}

const gamma = (mean: string): object => ({ gamma: { mean, shape: 1.5 } });
const upTo16KiB = { uniform: { min: '1B', max: '16KiB' } };
const append = { append: upTo16KiB };
const repeat = (times: number, ...flow: unknown[]): object => ({ repeat: times, flow });

export const workloadPresets = new Registry<WorkloadPreset>('preset', [
  ycsb('a', 'half reads, half updates', { reads: '50%' }),
  ycsb('b', '95% reads, 5% updates', { reads: '95%' }),
  ycsb('c', 'only reads', {}),
  ycsb('d', '95% reads of recent records, 5% inserts', { inserts: '5%', pattern: 'latest' }),
  ycsb('e', '95% scans of up to 100 records, 5% inserts', { scans: '95%', inserts: '5%' }),
  ycsb('f', 'half reads, half read-modify-writes', { readModifyWrites: '50%' }),
  dbBench('fillseq', 'one put of each key, in order', { reads: '0%', pattern: 'sequential', passes: 1 }),
  dbBench('fillrandom', 'as many puts as keys, each of any key', { reads: '0%', passes: 1 }),
  dbBench('overwrite', 'puts of any key', { reads: '0%' }),
  dbBench('readseq', 'each client goes through the keys with an iterator', {
    scans: '100%',
    scanLength: 1,
    pattern: { sequential: { streams: 64 } },
  }),
  dbBench('readrandom', 'gets of any key', {}),
  dbBench('readhot', 'gets within the first 1% of the keys', {
    pattern: { hotspot: { requests: '100%', data: '1%' } },
  }),
  dbBench('readrandomwriterandom', '90% gets and 10% puts of any key', { reads: '90%' }),
  {
    name: 'zippydb',
    title: 'ZippyDB',
    description:
      "Facebook's ZippyDB as Wu 2022, §4.5.3, runs it: 85% gets, 14% puts and 1% scans of 16 KiB values in six key " +
      'ranges, with a day sped up 1,000 times. The load at night and the length of a scan are assumed.',
    keys: {
      as: 'objects',
      clients: 32,
      reads: '85%',
      scans: '1%',
      scanLength: 30,
      size: { pareto: { mean: '16KiB', shape: 0.2615 } },
      pattern: { zones: zippyRanges(6) },
      diurnal: { period: '86.4s', low: '10%' },
    },
  },
  filebench('fileserver', 'whole files are written, appended to, read and deleted', {
    clients: 50,
    files: 10_000,
    fileSize: gamma('128KiB'),
    existing: '80%',
    flow: ['create', 'write', 'open', append, 'open', 'read', 'delete', 'stat'],
  }),
  filebench('varmail', 'small files with an fsync after every append', {
    clients: 16,
    files: 1000,
    fileSize: gamma('16KiB'),
    existing: '80%',
    flow: ['delete', 'create', append, 'fsync', 'open', 'read', append, 'fsync', 'open', 'read'],
  }),
  filebench('webserver', 'ten whole-file reads to each append to a log', {
    clients: 100,
    files: 1000,
    fileSize: gamma('16KiB'),
    flow: [repeat(10, 'open', 'read'), { log: upTo16KiB }],
  }),
  filebench('webproxy', 'five whole-file reads to each file replaced', {
    clients: 100,
    files: 10_000,
    existing: '80%',
    flow: ['delete', 'create', append, repeat(5, 'open', 'read')],
  }),
  filebench(
    'oltp',
    "2 KiB reads with synchronous writes and a log. Its clients do the writers' work too, in the proportions that its semaphores set",
    {
      clients: 200,
      files: 10,
      fileSize: '10MiB',
      flow: [
        repeat(320, repeat(10, 'open', { read: '2KiB' }), 'open', { write: '2KiB' }, 'fsync'),
        { log: '256KiB' },
        'fsync',
      ],
    },
  ),
  twitter('S1', 36, 799, 86),
  twitter('C1', 67, 2439, 93),
  twitter('C2', 18, 67_485, 52),
]);
