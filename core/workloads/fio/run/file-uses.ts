import type { Range } from '../../footprint';
import { followsJob, type TenantSpec } from '../../spec';
import type { StreamContext } from '../../stream';
import type { JobSpec } from '../job';

/** One job's part of one file. */
export interface JobFileUse {
  file: number;
  range: Range;
  layout: JobSpec['layout'];
}

export function fileUsesOf(tenant: TenantSpec, { space, spaces }: StreamContext): JobFileUse[] {
  const [{ stream }] = tenant.phases;
  if (!followsJob(tenant) || stream.kind !== 'generated') return [];
  return tenant.job.files.map(({ number, share }) => ({
    file: space + number * spaces,
    range: [stream.offset, stream.offset + Math.round(share * stream.dataset)],
    layout: tenant.job.layout,
  }));
}

/** fio lays every file out before any job starts. A job leaves alone a file that an earlier one made long enough. */
export function startOf(uses: JobFileUse[] | undefined): { lengthBytes: number; isUnwritten: boolean } {
  const start = { lengthBytes: uses ? 0 : -1, isUnwritten: false };
  for (const { range, layout } of uses ?? []) {
    if (layout === 'empty' || range[1] <= start.lengthBytes) continue;
    start.lengthBytes = range[1];
    start.isUnwritten = layout === 'allocated';
  }
  return start;
}
