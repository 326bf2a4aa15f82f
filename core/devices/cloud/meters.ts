import { type MeterTable, reportedOnly, seriesMeter } from '../../schema/meters';
import type { ReadWrite } from '../../schema/structures';
import { utilisationMeter } from '../meters';
import type { InstanceSpec } from './instance';
import { chargesRequests } from './tariff';
import type { VolumeOptions } from './volume-options';

/** `limitsOf` gives the lasting rate and the burst rate of each limit. */
function burstMeter<O>(limitsOf: (options: O) => (number | undefined)[][]): MeterTable<{ options: O }> {
  return reportedOnly<{ options: O }>(
    {
      words: 'where a burst rate is above the lasting one',
      holds: ({ options }) => limitsOf(options).some(([lasting = Infinity, peak = 0]) => peak > lasting),
    },
    {
      burstCredit: seriesMeter('share', 'Burst credit', 'The share of its credit that is left.'),
    },
  );
}

export const requestCostMeter = reportedOnly<{ options: { pricePerMillion?: ReadWrite } }>(
  {
    words: 'with `pricePerMillion`',
    holds: ({ options }) => chargesRequests(options.pricePerMillion),
  },
  {
    monthlyRequestCost: seriesMeter(
      'number',
      'Monthly cost of requests ($)',
      'What its requests would cost if they went on at this rate all month.',
    ),
  },
);

export const volumeMeters: MeterTable<{ options: VolumeOptions }> = {
  countedIops: seriesMeter('rate', 'Counted IOPS', 'Operations a second, as the provider counts them.'),
  ...burstMeter(({ iops, burstIops, bandwidth, burstBandwidth }: VolumeOptions) => [
    [iops, burstIops],
    [bandwidth, burstBandwidth],
  ]),
  ...requestCostMeter,
};

export const instanceMeters: MeterTable<{ options: InstanceSpec }> = {
  ...utilisationMeter,
  ...burstMeter((spec: InstanceSpec) => [
    [spec.iops, spec.burstIops],
    [spec.bandwidth, spec.burstBandwidth],
    [spec.network, spec.burstNetwork],
  ]),
};
