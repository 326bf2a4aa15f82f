import { choice } from '../../../schema/fields';
import { allIdleWhen, under } from '../../../schema/idle';
import { defaulted, type Options, options, Registry } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { bufferKeys, bufferTraits } from '../../shared/driver/buffer-options';
import { WriteBuffer } from '../../shared/driver/write-buffer';
import { coActive } from './co-active';
import { lru } from './lru';
import { pmbd } from './pmbd';
import { pmbd70, pmbd70Keys } from './pmbd-70';
import type { StagingPolicy } from './policy';

const stagingPolicies = new Registry<StagingPolicy>('staging policy', [pmbd, pmbd70, lru, coActive]);

const keys = {
  ...bufferKeys,
  policy: defaulted(
    choice(stagingPolicies.what, stagingPolicies.names),
    'lru',
    stagingPolicies.all.map(({ name, description }) => `\`${name}\` ${description}`).join(' '),
  ),
  ...allIdleWhen(under('policy', pmbd.name, lru.name, coActive.name), pmbd70Keys),
};

export const staging: LayerDeclaration<Options<typeof keys>> = {
  name: 'staging',
  description:
    'A write cache that keeps blocks until it needs room or is flushed: the rivals of Caiti (Xu 2024, §5).',
  options: options(keys),
  ...bufferTraits,
  create(settings, context) {
    const policy = stagingPolicies.get(settings.policy);
    return new WriteBuffer(
      settings,
      context,
      (buffer) => policy.create(buffer, settings, context.simulation),
      0,
    );
  },
};
