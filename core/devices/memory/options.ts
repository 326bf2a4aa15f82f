import { bandwidth, bytes, choice, count, flag, number, time } from '../../schema/fields';
import { idleWhen, lacking, under } from '../../schema/idle';
import { defaulted, optional, type Options, readWrite, required } from '../../schema/structures';
import { deviceKeys } from '../device';

export const keys = {
  ...deviceKeys,
  capacity: optional(bytes({ min: 2 ** 20, max: 2 ** 44 }), 'Of each DIMM.'),
  atomicWrite: idleWhen(
    under('persistent', false),
    defaulted(bytes(), '8B', 'What a power cut cannot tear.'),
  ),
  dimms: defaulted(count({ max: 16 }), '1', 'How many DIMMs the addresses are interleaved over.'),
  interleave: required(
    bytes({ min: 64 }),
    'How much lies on one DIMM before the next. Under 1 KiB the DIMMs act as one.',
  ),
  line: required(bytes({ min: 64, max: 4096 }), 'What the media reads or writes at once.'),
  bandwidth: required(readWrite(bandwidth()), 'Of each DIMM.'),
  latency: required(time(), 'Of one random load, with nothing else going on.'),
  overlap: defaulted(
    number({ min: 1 }),
    '3.6',
    'How many random loads a core overlaps. 1 is pointer chasing. The default is near the 256 B loads of Wu 2022, Table 5.2.',
  ),
  loadRate: required(bandwidth(), 'How fast one thread loads, without prefetching.'),
  prefetch: defaulted(
    flag(),
    'true',
    "Whether the processor's prefetcher is on. It engages after a request's first 256 B.",
  ),
  prefetchRate: idleWhen(
    under('prefetch', false),
    required(bandwidth(), 'How fast one thread loads once it has.'),
  ),
  prefetchWaste: idleWhen(
    under('prefetch', false),
    required(
      bytes({ min: 0 }),
      'The furthest that it runs past the end of a random load. It stops at the end of a 4 KiB page.',
    ),
  ),
  store: defaulted(
    choice('kind of store', ['nt', 'clwb', 'plain'], { nt: 'Non-temporal', clwb: 'With clwb' }),
    'nt',
    'Non-temporal stores, or ordinary ones, which load each line first. With `clwb` those reach the DIMM in order. ' +
      '`plain` ones are evicted in any order, so none is merged.',
  ),
  ntRate: required(bandwidth(), 'How fast one thread issues non-temporal stores.'),
  clwbRate: required(
    bandwidth(),
    'The same for ordinary stores with `clwb`. Plain ones go as fast as loads.',
  ),
  writeQueue: required(bytes({ min: 0 }), 'How far a DIMM may fall behind before stores wait.'),
  mergeBuffer: defaulted(
    bytes({ min: 0, max: 2 ** 24 }),
    '0B',
    'How much of its latest writes a DIMM holds. A small store to a line that is still there costs the media nothing more.',
  ),
  writeStreams: optional(
    count(),
    'How many streams of stores at once a DIMM can merge into whole lines. Interleaved DIMMs merge this times the root of their number. No limit if left out.',
  ),
  thrash: defaulted(
    number({ min: 1 }),
    '1',
    'How many times a whole line is written for a stream past that limit.',
  ),
  readStreams: optional(
    count(),
    "How many readers at once a DIMM's read buffer holds lines for. No limit if left out.",
  ),
  reread: idleWhen(
    lacking('readStreams'),
    defaulted(number({ min: 1 }), '1', 'How many times a whole line is read for a reader past that limit.'),
  ),
  loadsPerStore: defaulted(
    number({ min: 0.01, max: 100 }),
    '2',
    "How many bytes a DIMM loads for each that it stores, while both kinds wait. The default is fitted to PerMA's PM.",
  ),
  writeTurn: defaulted(
    bytes({ min: 0 }),
    '0B',
    'The most that a DIMM stores at a stretch, while a load that has just come waits.',
  ),
  conflictTime: defaulted(
    time({ min: 0 }),
    '0ns',
    "What a load waits for a busy bank when others load at the DIMM's peak rate. Less use makes it less.",
  ),
  openRows: idleWhen(
    lacking('conflictTime'),
    defaulted(
      flag(),
      'false',
      "Whether banks keep their rows open, as DRAM's do, so that only a random access waits for one.",
    ),
  ),
  turnaround: defaulted(time({ min: 0 }), '0ns', 'What a DIMM loses in going from writing to reading.'),
  ntLatency: defaulted(
    time({ min: 0 }),
    '0ns',
    'How long a non-temporal store takes to reach the DIMM. A flush waits for that.',
  ),
  ntDelay: idleWhen(
    lacking('ntLatency'),
    defaulted(time({ min: 0 }), '0ns', 'How much longer that takes when the DIMM works at its peak rate.'),
  ),
  clwbLatency: defaulted(
    time({ min: 0 }),
    '0ns',
    'How long a line that `clwb` writes back takes to reach the DIMM.',
  ),
  fenceTime: required(time(), 'The least that a flush costs.'),
};
export type MemoryOptions = Options<typeof keys>;
