import { bytes, count, flag, quantity, Rejection, share, time } from '../../../schema/fields';
import { defaulted, type Options, required } from '../../../schema/structures';
import type { Quantity } from '../../../schema/units';
import { cost, systemCallKeys } from '../../shared/costs';
import { deviceReference, type WorkloadFacts } from '../../shared/declaration';
import { PAGE_BYTES, pageAt } from '../../shared/files';
import { smaller, type Store } from '../../shared/stores';

const FITTED = "Fitted to the NVPC authors'";

export const pageCacheKeys = {
  device: required(deviceReference(), 'The memory that holds the pages.'),
  size: required(quantity(['bytes', 'share']), "Bytes, or a share of the workload's footprint."),
  reserved: defaulted(
    bytes({ min: 0 }),
    '0B',
    'How much of `size` the kernel and programs take. It is paid for, but caches nothing.',
  ),
  warm: defaulted(
    flag(),
    'false',
    "Whether the files that exist at the start are already cached, as far as `size` goes. A trace's are not.",
  ),
  readAhead: defaulted(
    bytes({ min: 0, max: 2 ** 24 }),
    '128KiB',
    "The largest window read ahead of a sequential reader. The default is Linux's, as are the next four.",
  ),
  dirtyBackground: defaulted(share(), '10%', 'Write-back starts when this share of the cache is dirty.'),
  dirtyLimit: defaulted(share(), '20%', 'Writers wait when this share is dirty or being written.'),
  dirtyExpiry: defaulted(time({ min: 0 }), '30s', 'A file that has been dirty this long is written back.'),
  writeBackEvery: defaulted(time({ min: 1e-6 }), '5s', 'How often such files are looked for.'),
  writeBackDepth: defaulted(
    count({ max: 4096 }),
    '16',
    'How many writes background write-back keeps in flight. Assumed.',
  ),
  ...systemCallKeys,
  readPageCost: cost('340ns', `Finding a page to read, besides the copy. ${FITTED} warm reads.`),
  writeCost: cost('680ns', `What a write call costs beyond a read call. ${FITTED} warm writes.`),
  writePageCost: cost('170ns', `Finding and dirtying a page, besides the copy. ${FITTED} warm writes.`),
  allocateCost: cost('600ns', `Adding a page to the cache, or deleting one. ${FITTED} cold writes.`),
  writeBackCost: cost('500ns', 'Preparing a page for the disk. Assumed.'),
};

export type PageCacheOptions = Options<typeof pageCacheKeys>;

export function validateSize({ kind, value }: Quantity, key: string, reservedBytes = 0): void {
  if (kind === 'bytes' && value - reservedBytes < PAGE_BYTES) {
    const rest = reservedBytes > 0 ? ' besides what is `reserved`' : '';
    throw new Rejection(`must hold at least one 4KiB page${rest}`, [key]);
  }
}

export function pagesOf({ kind, value }: Quantity, workload: WorkloadFacts, reservedBytes = 0): number {
  const sizeBytes = kind === 'share' ? value * workload.footprintBytes(PAGE_BYTES) : value;
  return Math.max(1, pageAt(sizeBytes - reservedBytes));
}

export function pageStoreOf(size: Quantity, workload: WorkloadFacts, reservedBytes = 0): Store {
  return { sizeBytes: pagesOf(size, workload, reservedBytes) * PAGE_BYTES, unitBytes: PAGE_BYTES };
}

/** A page must expire after as large a share of the cache has been dirtied as in life. */
export function smallerPageCache<O extends PageCacheOptions>(settings: O, scale: number): O {
  return {
    ...settings,
    size: smaller(settings.size, scale, PAGE_BYTES),
    reserved: settings.reserved / scale,
    dirtyExpiry: settings.dirtyExpiry / scale,
    writeBackEvery: Math.max(1, Math.round(settings.writeBackEvery / scale)),
  };
}
