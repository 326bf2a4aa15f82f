import { bandwidth, bytes, choice, count, flag, rate, share, time } from '../../schema/fields';
import { defaulted, type Options, readWrite, required } from '../../schema/structures';
import { deviceKeys } from '../device';

/** The unit of address mapping. */
export const CHUNK_BYTES = 4096;

export const flashKeys = {
  ...deviceKeys,
  capacity: required(
    bytes({ min: 2 ** 26, max: 2 ** 50 }),
    'Scale it down to reach garbage collection sooner.',
  ),
  maxIops: required(readWrite(rate()), 'How many requests the controller can start each second.'),
  bandwidth: required(readWrite(bandwidth()), 'Of the host link.'),
  duplex: defaulted(
    flag(),
    'true',
    'Whether the link carries reads and writes at once, as PCIe does and SATA does not.',
  ),
  overhead: required(
    readWrite(time({ min: 0 })),
    'What every request spends in the driver and firmware, holding nothing.',
  ),
  dies: required(count({ max: 1024 }), 'How many dies, or planes, work independently.'),
  channels: required(count({ max: 1024 }), 'How many buses they share.'),
  channelBandwidth: required(bandwidth(), 'Of each bus.'),
  page: defaulted(
    bytes({ min: CHUNK_BYTES, max: 2 ** 20 }),
    '16KiB',
    'What a die reads at once. The log moves to the next die after each.',
  ),
  readTime: required(time(), 'How long a die takes to read a page.'),
  lookupTime: required(
    time({ min: 0 }),
    'What address translation and error correction add to that, holding nothing.',
  ),
  prefetch: defaulted(
    bytes({ min: 0, max: 2 ** 22 }),
    '256KiB',
    'How far it reads ahead of a sequential stream.',
  ),
  programSize: required(bytes({ min: CHUNK_BYTES, max: 2 ** 24 }), 'What a die writes in one go.'),
  programTime: required(time(), 'How long that takes, with its share of erasing. Reads of that die wait.'),
  buffer: required(
    bytes(),
    'Writes complete once they are in it. It holds at least two programs for each die.',
  ),
  flushTime: required(
    time({ min: 0 }),
    'What a flush costs once the buffer is written out. 0 means power-loss protection: no waiting at all.',
  ),
  overprovisioning: required(
    share({ min: 0.01, max: 4 }),
    'The spare room that garbage collection has, as a share of `capacity`.',
  ),
  state: defaulted(
    choice('state', ['fresh', 'steady']),
    'fresh',
    '`fresh` is trimmed. `steady` is full after long random writing, so garbage collection is already at work.',
  ),
};

export type FlashOptions = Options<typeof flashKeys>;
