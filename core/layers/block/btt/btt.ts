import { type Options, options } from '../../../schema/structures';
import { type LayerDeclaration, volumeUnder } from '../../shared/declaration';
import { driverTraits } from '../../shared/driver/block-driver';
import { recoverArena } from './arena';
import { bttMeters } from './meters';
import { bttKeys } from './options';
import { Translator } from './translator';

export const btt: LayerDeclaration<Options<typeof bttKeys>> = {
  name: 'btt',
  title: 'BTT',
  description:
    "Linux's Block Translation Table, which makes 4 KiB writes to persistent memory atomic: each goes to a free block, " +
    'is logged, and is then mapped.',
  options: options(bttKeys),
  meters: bttMeters,
  ...driverTraits,
  create: (settings, context) => new Translator(settings, context),
  recover: (_, { below, above }) => recoverArena(below, volumeUnder(above)),
};
