// Whether a write-back cache on a persistent device records its dirty frames, and what a result says of that.
import { deviceModels } from '../../../devices/registry';
import type { LayerContext } from '../../shared/declaration';
import type { DataPath } from './data-path';
import type { CacheOptions } from './options';

function noteOf(name: string, given: boolean | undefined, isKept: boolean): string {
  if (given === undefined && isKept)
    return `${name} ran with \`metadata\`, as it does by default only in \`mode: crash\`; to time this same design, give it \`metadata: true\``;
  if (isKept) return `${name} ran with \`metadata\`, so its flushed writes would survive a power cut`;
  const remedy = given === undefined ? '; `metadata: true` is the durable form' : '';
  return `${name} ran without \`metadata\`, so a power cut would lose its dirty data${remedy}`;
}

/** `hasWritten` says whether any data has become dirty. Until then the two forms are the same. */
export function setUpMetadata(
  { metadata, device }: CacheOptions,
  path: DataPath,
  context: LayerContext,
  hasWritten: () => boolean,
): void {
  const { simulation, meters, name } = context;
  const isKept = metadata ?? simulation.carriesData;
  simulation.finalNotes.push(() => (hasWritten() ? [noteOf(name, metadata, isKept)] : []));
  if (!isKept || device === undefined) return;
  // A device with a volatile cache promises nothing before a flush, so its labels can wait for one too.
  const { maxBytes = 0, maxWrites = 0 } = deviceModels.get(device.model).writeCache?.(device.options) ?? {};
  const committer = path.keepLabels(context, maxBytes + maxWrites > 0);
  meters.total('metadataCommits', 'number', () => committer.commits);
  meters.total('metadataWrites', 'number', () => committer.labels.writes);
}
