import { allIdleWhen, untimed } from '../../../schema/idle';
import { options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { BufferedIo } from './buffered-io';
import { attachMemory, PageMemory } from './memory';
import { pageCacheMeters } from './meters';
import {
  pageCacheKeys,
  type PageCacheOptions,
  pagesOf,
  pageStoreOf,
  smallerPageCache,
  validateSize,
} from './options';
import { CachedFile } from './pages';
import { untimedPages } from './untimed';

export const pageCache: LayerDeclaration<PageCacheOptions> = {
  name: 'page-cache',
  description:
    "Linux's page cache: buffered reads and writes, read-ahead, dirty limits and background write-back.",
  options: options(allIdleWhen(untimed, pageCacheKeys, ['device', 'size', 'reserved'])),
  meters: pageCacheMeters,
  isCache: true,
  kernelPart: 'file cache',
  makesBlocks: true,
  understands: { names: true, syncWrites: true, writeBack: true },
  validate: ({ size, reserved }) => validateSize(size, 'size', reserved),
  stores: ({ size, reserved }, workload) => [pageStoreOf(size, workload, reserved)],
  smaller: smallerPageCache,

  create(settings, context) {
    const capacityPages = pagesOf(settings.size, context.workload, settings.reserved);
    const device = attachMemory(settings.device, capacityPages, context);
    return new BufferedIo(settings, context, {
      createFile: () => new CachedFile(),
      createMemory: (pages) => new PageMemory(pages, device, capacityPages),
    });
  },

  createUntimed: ({ size, reserved }, context, below) =>
    untimedPages(pagesOf(size, context.workload, reserved), context, below),
  // Even on persistent memory, nothing says which page is which.
  recover: (_, { below }) => below,
};
