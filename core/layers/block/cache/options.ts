import type { DeviceOptions, DeviceSpec } from '../../../devices/device';
import { admissionFilters } from '../../../eviction/admission';
import { evictionPolicies } from '../../../eviction/registry';
import { bytes, choice, flag, quantity, share } from '../../../schema/fields';
import { type IdleRule, idleWhen, onObjects, under, untimed } from '../../../schema/idle';
import { defaulted, memberOf, optional, type Options, variant } from '../../../schema/structures';
import { deviceReference } from '../../shared/declaration';
import { presetKey } from '../../shared/presets';
import { balancerKeys, balancers } from './balance/registry';
import { cleaningKeys } from './cleaning/options';
import { cutoffKeys } from './cutoff';
import { prefetchKeys } from './prefetch';
import { cachePresets } from './presets';

const onVolatileDevice: IdleRule<{ device?: DeviceSpec }> = ({ options: { device } }) =>
  (device?.options as DeviceOptions | undefined)?.persistent === false &&
  'on a device that is not persistent';

export const cacheKeys = {
  preset: presetKey(cachePresets),
  device: optional(deviceReference(), 'Where the cached data lives. `mode: hits` does without.'),
  size: optional(
    quantity(['bytes', 'objects', 'share']),
    "Bytes, a count such as `5000 objects`, or a share of the workload's footprint. Give it here or in a sweep.",
  ),
  block: idleWhen(
    onObjects,
    defaulted(
      bytes({ min: 64, max: 2 ** 30 }),
      '4KiB',
      'The unit that is cached, unless requests are objects.',
    ),
  ),
  eviction: defaulted(variant(evictionPolicies), 'lru', 'What leaves when room is needed.'),
  admission: optional(variant(admissionFilters), 'Keeps some misses out. All are admitted if left out.'),
  sample: defaulted(
    share({ min: 0.0001 }),
    '100%',
    'In `mode: hits`, simulates only this share of the keys in a cache scaled to match, and estimates the rest.',
  ),
  write: defaulted(
    choice('write policy', ['around', 'through', 'back'], {
      around: 'Write-around',
      through: 'Write-through',
      back: 'Write-back',
    }),
    'back',
    '`back` writes to the cache, and below on eviction or cleaning. `through` writes to both. ' +
      '`around` writes below, and updates the cached copy only if there is one.',
  ),
  fill: idleWhen(
    untimed,
    defaulted(
      choice('fill', ['background', 'foreground']),
      'background',
      'Whether a read miss completes as soon as its data arrives, or only once that is in the cache.',
    ),
  ),
  metadata: idleWhen(
    [untimed, under('write', 'around', 'through'), onVolatileDevice],
    optional(
      flag(),
      'Whether a write-back cache on a persistent device records which frames are dirty, with the writes and flushes that takes. ' +
        'Without that it loses them in a power cut. On only in `mode: crash` if left out.',
    ),
  ),
  ...cleaningKeys,
  ...cutoffKeys,
  ...prefetchKeys,
  balance: defaulted(memberOf(balancers), 'classic', 'How reads are shared with the level below.'),
  ...balancerKeys,
};

export type CacheOptions = Options<typeof cacheKeys>;
