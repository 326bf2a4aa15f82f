import { allIdleWhen, untimed } from '../../../schema/idle';
import { options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { Ext4 } from './file-system';
import { mount } from './layout';
import { ext4Meters } from './meters';
import { ext4Keys, type Ext4Options, isPreallocated, smallerExt4 } from './options';

export const ext4: LayerDeclaration<Ext4Options> = {
  name: 'ext4',
  title: 'Ext4',
  description:
    'A file system with extents and an ordered journal. With no page cache above it, all I/O is direct.',
  options: options(allIdleWhen(untimed, ext4Keys)),
  meters: ext4Meters,
  kernelPart: 'file system',
  makesBlocks: true,
  understands: { names: true, syncWrites: true },
  smaller: smallerExt4,
  create: (settings, context) => new Ext4(settings, context),
  // Moving blocks changes no hit or miss, and the journal needs timing.
  createUntimed: (_, __, below) => below ?? { access: () => undefined },
  recover: (settings, survivors) => mount(survivors, isPreallocated(settings, survivors.workload)),
};
