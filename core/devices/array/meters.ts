import { type MeterTable, reportedOnly, seriesMeter } from '../../schema/meters';
import type { DevicePart } from '../device';
import { utilisationMeter } from '../meters';
import { Health } from './health';
import { nameOfPart } from './names';
import type { ArrayOptions } from './options';

interface WithOptions {
  options: ArrayOptions;
}

export const arrayMeters: MeterTable<WithOptions> = {
  memberRequests: seriesMeter(
    'number',
    'Member requests per request',
    'The reads and writes of its members, for each one that it was sent.',
  ),
  writeAmplification: seriesMeter(
    'number',
    'Write amplification',
    'What its members were sent to write, over what it was.',
  ),
  ...reportedOnly<WithOptions>(
    { words: 'by RAID 5 and 6', holds: ({ options }) => options.parities > 0 },
    {
      fullStripeShare: seriesMeter(
        'share',
        'Share of full-stripe writes',
        'The share of stripe writes that needed no read.',
      ),
      reconstructWriteShare: seriesMeter(
        'share',
        'Share of reconstruct-writes',
        "The share of stripe writes that read the rest of the stripe's data.",
      ),
      readModifyWriteShare: seriesMeter(
        'share',
        'Share of read-modify-writes',
        'The share of stripe writes that read the old data and parity.',
      ),
      stripeCacheInUse: seriesMeter(
        'number',
        'Stripe cache in use',
        'The entries of the stripe cache that are taken.',
      ),
    },
  ),
  ...reportedOnly<WithOptions>(
    { words: 'with `failed` and `rebuild`', holds: ({ options }) => new Health(options).hasSpares },
    {
      rebuildRate: seriesMeter('bandwidth', 'Rebuild rate', 'Bytes a second that are built on each spare.'),
      rebuildTime: seriesMeter(
        'time',
        'Rebuild time',
        'How long a whole member takes at the rate of the rebuild, at its real size.',
      ),
      rebuilt: seriesMeter('share', 'Share rebuilt', 'The share of each spare that is built.'),
    },
  ),
};

const controllerMeters: MeterTable<WithOptions> = {
  ...utilisationMeter,
  ...reportedOnly<WithOptions>(
    {
      words: 'by a controller that has a `cache`',
      holds: ({ options }) => Boolean(options.controller?.cache),
    },
    {
      dirtyBytes: seriesMeter('bytes', 'Dirty bytes', "What the controller's cache has yet to write."),
    },
  ),
};

export function partsOfArray(options: ArrayOptions, array: string): DevicePart[] {
  const { of, count, journal, controller } = options;
  const health = new Health(options);
  const members = Array.from({ length: count }, (_, member) => member).filter((each) =>
    health.isPresent(each),
  );
  return [
    ...members.map((member) => ({ name: nameOfPart(array, member), device: of })),
    ...(journal ? [{ name: nameOfPart(array, 'journal'), device: journal }] : []),
    ...(controller ? [{ name: nameOfPart(array, 'controller'), meters: controllerMeters }] : []),
  ];
}
