import { bytes, flag, time } from '../../../schema/fields';
import { defaulted, optional, type Options } from '../../../schema/structures';
import { cost, systemCallKeys } from '../../shared/costs';
import type { WorkloadFacts } from '../../shared/declaration';

export const ext4Keys = {
  preallocated: optional(
    flag(),
    "Whether the files that exist at the start are allocated but unwritten, so that a block's first write must " +
      'be journalled. If left out they are laid out as fio would: so for a job without `overwrite`, or a generated workload, that only writes.',
  ),
  journal: defaulted(bytes({ min: 2 ** 16, max: 2 ** 36 }), '128MiB', 'When it is full, it is checkpointed.'),
  commitEvery: defaulted(
    time({ min: 1e-6 }),
    '5s',
    "A transaction that nobody syncs is committed after this long. The default is Linux's.",
  ),
  timestampTick: defaulted(
    time(),
    '4ms',
    "A write changes its file's timestamp, which fsync must journal, once in this long: a tick at 250 Hz.",
  ),
  ...systemCallKeys,
  mapCost: cost('300ns', 'Looking up the extents of a read or write. Assumed.'),
  allocateCost: cost('3us', 'Allocating an extent, or converting an unwritten one. Assumed.'),
  commitCost: cost(
    '23us',
    "A commit, with waking its thread and its waiters. Fitted to the NVPC authors' 4 KiB O_SYNC writes.",
  ),
  journalBlockCost: cost('1us', 'Copying a block of metadata for the journal. Assumed: as writing a page.'),
  openCost: cost('2us', 'An open with its close, or a stat. Assumed.'),
  linkCost: cost(
    '11.1us',
    "A creation or an unlink, which holds the directory's lock. From the NVPC authors' Webproxy logs, whose rate that lock sets.",
  ),
};

export type Ext4Options = Options<typeof ext4Keys>;

/** fio fills the file of a job that reads or has `overwrite`, and only calls fallocate for any other. */
export function isPreallocated(
  { preallocated }: Ext4Options,
  workload: WorkloadFacts,
): (file: number) => boolean {
  return (file) =>
    preallocated ??
    workload.isUnwritten?.(file) ??
    workload.tenants.every(({ phases }) =>
      phases.every(
        ({ stream }) =>
          stream.kind === 'generated' && stream.reads + stream.scans + stream.readModifyWrites === 0,
      ),
    );
}

/** A smaller journal than this would be checkpointed for every few commits. */
const LEAST_JOURNAL_BYTES = 2 ** 22;

/** The journal keeps its share of the device. Commits have a cost of their own, so they come no more often. */
export function smallerExt4<O extends Ext4Options>(settings: O, scale: number): O {
  const { journal } = settings;
  return {
    ...settings,
    journal: Math.max(Math.min(journal, LEAST_JOURNAL_BYTES), Math.round(journal / scale)),
  };
}
