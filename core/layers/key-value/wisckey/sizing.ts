// WiscKey in a miniature. Its tree keeps its shape, since its tables shrink with the data.
import { writesInPlace } from '../../../workloads/long-use';
import type { WorkloadFacts } from '../../shared/declaration';
import type { Store } from '../../shared/stores';
import { PAGE_BYTES, type WisckeyOptions } from './options';

/** A memtable's page settles as slowly as this many of a cache's blocks, since the tree needs several memtables. */
const SLOWNESS = 2048;
/** So many loaded keys take the memory and the time of one block in a cache. */
const KEYS_PER_UNIT = 64;

/** A miniature's upper levels have so few pages that whole ones would join up, and a drive would take them for a stream. */
export const SHORT_PAGE_BYTES = PAGE_BYTES - 64;

export const takesPuts = ({ tenants }: WorkloadFacts): boolean =>
  tenants.some(({ phases: [{ stream }] }) => stream.kind === 'generated' && writesInPlace(stream));

export function storesOf({ memtable }: WisckeyOptions, workload: WorkloadFacts): Store[] {
  if (!takesPuts(workload)) return [];
  const unitBytes = KEYS_PER_UNIT * workload.itemBytes();
  return [
    { sizeBytes: memtable, unitBytes: PAGE_BYTES, slowness: SLOWNESS, enoughUnits: 16, isLog: true },
    { sizeBytes: workload.footprintBytes(PAGE_BYTES), unitBytes, enoughUnits: 1, isLog: true },
  ];
}

export function smallerWisckey(settings: WisckeyOptions, scale: number): WisckeyOptions {
  const inPages = (sizeBytes: number): number =>
    Math.max(1, Math.round(sizeBytes / scale / PAGE_BYTES)) * PAGE_BYTES;
  return { ...settings, memtable: inPages(settings.memtable), table: inPages(settings.table) };
}
