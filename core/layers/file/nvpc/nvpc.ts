// "NVPC: A Transparent NVM Page Cache", later published as NVLog. Section numbers in this folder are its.
import { allIdleWhen, untimed } from '../../../schema/idle';
import { options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { smaller } from '../../shared/stores';
import { pagesOf, pageStoreOf, smallerPageCache, validateSize } from '../page-cache/options';
import { untimedPages } from '../page-cache/untimed';
import { replay } from './layout';
import { nvpcMeters } from './meters';
import { NvmPageCache } from './nvm-page-cache';
import { nvpcKeys, type NvpcOptions } from './options';

export const nvpc: LayerDeclaration<NvpcOptions> = {
  name: 'nvpc',
  title: 'NVPC',
  description:
    'A page cache that absorbs syncs in a log on persistent memory, and keeps its colder pages in the rest of it.',
  options: options(
    allIdleWhen(untimed, nvpcKeys, ['device', 'size', 'reserved', 'nvm', 'nvmSize', 'extendCache']),
  ),
  meters: nvpcMeters,
  isCache: true,
  kernelPart: 'file cache',
  makesBlocks: true,
  understands: { names: true, syncWrites: true, writeBack: true },

  validate({ size, reserved, nvmSize }): void {
    validateSize(size, 'size', reserved);
    validateSize(nvmSize, 'nvmSize');
  },

  stores: ({ size, reserved, nvmSize }, workload) => [
    pageStoreOf(size, workload, reserved),
    pageStoreOf(nvmSize, workload),
  ],
  smaller: (settings, scale) => ({
    ...smallerPageCache(settings, scale),
    nvmSize: smaller(settings.nvmSize, scale, PAGE_BYTES),
    collectEvery: settings.collectEvery / scale,
  }),
  create: (settings, context) => new NvmPageCache(settings, context),

  createUntimed({ size, reserved, nvmSize, extendCache }, context, below) {
    const { workload } = context;
    return untimedPages(
      pagesOf(size, workload, reserved) + (extendCache ? pagesOf(nvmSize, workload) : 0),
      context,
      below,
    );
  },

  recover: (_, { below, devices: [, nvm] }) => replay(nvm, below),
};
