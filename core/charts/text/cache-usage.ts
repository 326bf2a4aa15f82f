import type { CacheFolder, CacheUsage } from '../../experiments/cache-folder';
import { formatCapacity, plural } from '../../schema/units';

type Place = Pick<CacheFolder, 'path' | 'limitBytes'>;

const contentsOf = ({ results, traces }: CacheUsage): string =>
  `${plural(results.count, 'result')} (${formatCapacity(results.bytes)}) and ${plural(traces.count, 'parsed trace')} (${formatCapacity(traces.bytes)})`;

export const describeCache = ({ path, limitBytes }: Place, usage: CacheUsage): string =>
  `The cache in ${path} holds ${contentsOf(usage)}. Its limit is ${formatCapacity(limitBytes)}.`;

export const describeClearing = ({ path }: Place, removed: CacheUsage): string =>
  `Removed ${contentsOf(removed)} from ${path}.`;
