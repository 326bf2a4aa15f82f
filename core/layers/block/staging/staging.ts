import { allIdleWhen, under } from '../../../schema/idle';
import { defaulted, memberOf, type Options, options, Registry } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { BLOCK_BYTES } from '../../shared/driver/block-driver';
import { bufferKeys, bufferTraits, slotCountOf } from '../../shared/driver/buffer-options';
import { WriteBuffer } from '../../shared/driver/write-buffer';
import { coActive } from './co-active';
import { lru } from './lru';
import { pmbd } from './pmbd';
import { pmbd70, pmbd70Keys } from './pmbd-70';
import type { StagingPolicy } from './policy';
import { BULK_SLOWNESS, divisionOf, subBufferKeys, validateSubBuffers } from './sub-buffers';

const stagingPolicies = new Registry<StagingPolicy>('staging policy', [pmbd, pmbd70, lru, coActive]);

const keys = {
  ...bufferKeys,
  policy: defaulted(
    memberOf(stagingPolicies),
    'lru',
    stagingPolicies.all.map(({ name, description }) => `\`${name}\` ${description}`).join(' '),
  ),
  ...allIdleWhen(under('policy', lru.name, coActive.name), subBufferKeys),
  ...allIdleWhen(under('policy', pmbd.name, lru.name, coActive.name), pmbd70Keys),
};

export const staging: LayerDeclaration<Options<typeof keys>> = {
  name: 'staging',
  description:
    'A write cache that keeps blocks until it needs room or is flushed: the rivals of Caiti (Xu 2024, §5).',
  options: options(keys),
  ...bufferTraits,
  validate(settings) {
    bufferTraits.validate(settings);
    if (stagingPolicies.get(settings.policy).hasSubBuffers) validateSubBuffers(settings);
  },
  stores(settings, workload) {
    const stores = bufferTraits.stores(settings, workload);
    const { hasSubBuffers } = stagingPolicies.get(settings.policy);
    return hasSubBuffers ? stores.map((store) => ({ ...store, ...BULK_SLOWNESS })) : stores;
  },
  smaller: (settings, scale) => ({
    ...bufferTraits.smaller(settings, scale),
    stride: Math.max(1, Math.round(settings.stride / BLOCK_BYTES / scale)) * BLOCK_BYTES,
    batch: Math.ceil(settings.batch / scale),
  }),
  create(settings, context) {
    const policy = stagingPolicies.get(settings.policy);
    const slotCount = slotCountOf(settings, context.workload);
    return new WriteBuffer(settings, context, {
      createPolicy: policy.create(settings, context.simulation),
      enqueueNs: 0,
      division: policy.hasSubBuffers ? divisionOf(settings, slotCount, context) : undefined,
    });
  },
};
