import { admissionFilters } from '../../../eviction/admission';
import { evictionPolicies } from '../../../eviction/registry';
import { Rejection } from '../../../schema/fields';
import { options, type Variant } from '../../../schema/structures';
import { formatQuantity } from '../../../schema/units';
import type { LayerDeclaration } from '../../shared/declaration';
import { smaller, storeOf } from '../../shared/stores';
import { smallerCleaning } from './cleaning/options';
import { recoverDirtyFrames } from './labels';
import { cacheMeters } from './meters';
import { cacheKeys, type CacheOptions } from './options';
import { cachePresets } from './presets';
import { TimedCache } from './timed-cache';
import { UntimedCache } from './untimed-cache';

function smallerFilter({ kind, options: own }: Variant, scale: number): Variant {
  return { kind, options: admissionFilters.get(kind).smaller?.(own, scale) ?? own };
}

export const cache: LayerDeclaration<CacheOptions> = {
  name: 'cache',
  description:
    'Keeps copies of some data on a faster device, classically or with non-hierarchical caching (NHC).',
  options: options(cacheKeys),
  meters: cacheMeters,
  presets: cachePresets,
  isCache: true,

  validate({ device, size, block, sample, eviction, prefetch }, { mode, asObjects }): void {
    if (size === undefined) throw new Rejection('needs a `size`, such as `1GiB`, `5000 objects` or `10%`');
    if (mode !== 'hits' && device === undefined) {
      throw new Rejection('needs a `device` to be timed; name one, or use `mode: hits`');
    }
    if (mode !== 'hits' && sample < 1)
      throw new Rejection('needs `mode: hits`, since timing depends on every request', ['sample']);
    if (size.kind === 'bytes' && size.value < block && !asObjects) {
      throw new Rejection(`must hold at least one ${formatQuantity(block, 'bytes')} block`, ['size']);
    }
    if (prefetch > 0 && !asObjects && evictionPolicies.get(eviction.kind).needsFuture)
      throw new Rejection(`must be \`0B\` with \`${eviction.kind}\`, which foresees only what is asked for`, [
        'prefetch',
      ]);
  },

  needsFuture: ({ eviction }) => evictionPolicies.get(eviction.kind).needsFuture === true,
  impliesObjects: ({ size }) => size?.kind === 'objects',
  stores({ size, block }, workload) {
    if (size === undefined) return [];
    const unitBytes = workload.asObjects ? workload.itemBytes() : block;
    const sizeBytes =
      size.kind === 'objects' ? size.value * unitBytes : storeOf(size, block, workload).sizeBytes;
    return [{ sizeBytes, unitBytes }];
  },
  // A miniature is small already, and its keys are too few and too hot to sample.
  smaller: (settings, scale) => ({
    ...settings,
    ...smallerCleaning(settings, scale),
    sample: 1,
    admission: settings.admission && smallerFilter(settings.admission, scale),
    size: settings.size && smaller(settings.size, scale),
  }),
  create: (settings, context) => new TimedCache(settings, context),
  recover: (_, { devices: [device], below }) => recoverDirtyFrames(device, below),
  createUntimed: (settings, context, below) => new UntimedCache(settings, context, below),
};
