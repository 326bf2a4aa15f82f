// I/O transit caching: Xu, Jiang and Wang, JSA 2024, §4. The slots and their states are in shared/driver.
import { count, flag } from '../../../schema/fields';
import { idleWhen, under } from '../../../schema/idle';
import { defaulted, optional, type Options, options } from '../../../schema/structures';
import { cost } from '../../shared/costs';
import type { LayerDeclaration } from '../../shared/declaration';
import { threadsFor } from '../../shared/driver/block-driver';
import { bufferKeys, bufferTraits } from '../../shared/driver/buffer-options';
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';
import { WriteBuffer } from '../../shared/driver/write-buffer';

const keys = {
  ...bufferKeys,
  eagerEviction: defaulted(flag(), 'true', 'Whether a block is written back as soon as it is in its slot.'),
  bypass: defaulted(
    flag(),
    'true',
    'Whether a write that finds the cache full goes straight below, or waits.',
  ),
  threads: optional(
    count({ max: 4096 }),
    "The pool that writes blocks back. One for each of the hierarchy's `cores` if left out, up to 256.",
  ),
  enqueue: idleWhen(
    under('eagerEviction', false),
    cost('940ns', "Queueing a slot and waking a thread for it. Fitted: what is left of Table 1's 4.4 µs."),
  ),
};
type CaitiOptions = Options<typeof keys>;

function transit(
  { eagerEviction, bypass }: CaitiOptions,
  threads: number,
  buffer: BufferState,
): BufferPolicy {
  return {
    bypasses: bypass,
    writeBacksWanted: () =>
      eagerEviction || buffer.isFlushing ? threads : Math.min(threads, buffer.stalled),
  };
}

export const caiti: LayerDeclaration<CaitiOptions> = {
  name: 'caiti',
  title: 'Caiti',
  description:
    'A write cache that holds blocks only in transit (Xu et al., JSA 2024): background threads evict each at once, ' +
    'and a write that finds it full goes past it.',
  options: options(keys),
  ...bufferTraits,
  create(settings, context) {
    const threads = settings.threads ?? threadsFor(context.simulation);
    const enqueueNs = settings.eagerEviction ? settings.enqueue : 0;
    return new WriteBuffer(settings, context, {
      createPolicy: (buffer) => transit(settings, threads, buffer),
      enqueueNs,
    });
  },
};
