import { bytes, count, time } from '../../../schema/fields';
import { defaulted, type Options } from '../../../schema/structures';

/** What the store reads at least, and the size of a table's blocks. */
export const PAGE_BYTES = 4096;

/** The files that it makes below, numbered clear of a workload's. Loaded values lie in the workload's own. */
export const LOG_FILE = 2 ** 24;
export const TREE_FILE = LOG_FILE + 1;

export const wisckeyKeys = {
  keySize: defaulted(
    bytes({ max: 2048 }),
    '16B',
    'As in Wu 2022, §4.5.2. A request gives the size of the value.',
  ),
  memtable: defaulted(
    bytes({ min: PAGE_BYTES, max: 2 ** 30 }),
    '4MiB',
    "How many keys and pointers gather before they are written as a table. LevelDB's default.",
  ),
  table: defaulted(
    bytes({ min: PAGE_BYTES, max: 2 ** 28 }),
    '2MiB',
    'The size of a table. Level 1 holds five, and each further level ten times as many, as in LevelDB.',
  ),
  bloomBits: defaulted(
    count({ min: 0, max: 64 }),
    '0',
    "For each key, in a filter that lets a get skip tables. Orthus-KV's scripts set none.",
  ),
  logBuffer: defaulted(
    bytes({ max: 2 ** 26 }),
    '300KiB',
    "How much of the value log gathers before it is written (from Orthus-KV's code).",
  ),
  getTime: defaulted(
    time({ min: 0 }),
    '38us',
    "A get's software time. The Orthus-KV authors' logs of one thread with no cache show 48 µs on Optane and 120 µs on flash, which is this and one read.",
  ),
  putTime: defaulted(time({ min: 0 }), '2.5us', "A put's software time: `fillrandom` in LevelDB's README."),
};

export type WisckeyOptions = Options<typeof wisckeyKeys>;
