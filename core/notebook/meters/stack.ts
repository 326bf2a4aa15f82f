// The meters of a hierarchy as a whole, and those that an experiment adds to each tenant.
import type { Cost } from '../../devices/cost';
import {
  type Condition,
  type MeterDeclaration,
  type MeterTable,
  reportedOnly,
  seriesMeter,
  totalMeter,
} from '../../schema/meters';
import type { RunSpec } from '../run-spec';

/** What decides which meters a run has. */
export type MeteredRun = Pick<
  RunSpec,
  'hierarchy' | 'workload' | 'mode' | 'asObjects' | 'record' | 'standAlone'
>;

/** The amounts serve only to tell whether they are known. */
export interface PricedRun extends MeteredRun {
  price?: number;
  layerPrice?: number;
  monthly: Cost;
}

const priced: Condition<PricedRun> = {
  words:
    'where every device has a `pricePerGB`, and the last a `capacity`; what is rented has `stack.monthlyCost`',
  holds: ({ price }) => Boolean(price),
};

const withPricedLayers: Condition<PricedRun> = {
  words: 'where some layer has a device, and each such device has a `pricePerGB`',
  holds: ({ layerPrice }) => Boolean(layerPrice),
};

const pricedByMonth: Condition<PricedRun> = {
  words: 'where each device, and any `instance`, has a size and a price',
  holds: ({ monthly }) => monthly.monthlyDollars !== undefined,
};

const chargingRequests: Condition<PricedRun> = {
  words: 'where requests are charged for',
  holds: ({ monthly }) => monthly.chargesRequests,
};

const withCores: Condition<MeteredRun> = {
  words: 'by a hierarchy that has `cores`',
  holds: ({ hierarchy }) => hierarchy.cores !== undefined,
};

const runAlone: Condition<MeteredRun> = {
  words: 'for a workload with `tenants`, under `standAlone: true`',
  holds: ({ standAlone, workload }) =>
    standAlone === true && workload.tenants.some(({ name }) => name !== ''),
};

export const stackMeters: MeterTable<PricedRun> = {
  ...reportedOnly(priced, {
    price: totalMeter('number', 'Price ($)', 'What it costs to buy.'),
    bandwidthPerDollar: seriesMeter('bandwidth', 'Bandwidth per dollar', 'Bandwidth over the price.'),
    iopsPerDollar: seriesMeter('rate', 'IOPS per dollar', 'IOPS over the price.'),
  }),
  ...reportedOnly(withPricedLayers, {
    layerPrice: totalMeter('number', 'Price of the layers ($)', 'What all but the last device cost to buy.'),
    bandwidthPerLayerDollar: seriesMeter(
      'bandwidth',
      'Bandwidth per dollar of the layers',
      'Bandwidth over the price of the layers.',
    ),
  }),
  ...reportedOnly(pricedByMonth, {
    monthlyCost: seriesMeter(
      'number',
      'Monthly cost ($)',
      'Rent, requests, and what is bought spread over its life.',
    ),
    ...reportedOnly(chargingRequests, {
      monthlyFixedCost: totalMeter(
        'number',
        'Monthly cost without requests ($)',
        'What a month costs with no requests.',
      ),
      monthlyRequestCost: seriesMeter(
        'number',
        'Monthly cost of requests ($)',
        'What the requests would cost if they went on at this rate all month.',
      ),
    }),
  }),
  ...reportedOnly(withCores, {
    cpuUtilisation: seriesMeter('share', 'CPU utilisation', 'The share of the time that the cores worked.'),
  }),
  ...reportedOnly(runAlone, {
    unfairness: seriesMeter(
      'number',
      'Unfairness',
      "The largest of the tenants' slowdowns over the smallest.",
    ),
  }),
};

export const standAloneMeters = reportedOnly(runAlone, {
  slowdown: seriesMeter('number', 'Slowdown', 'Its throughput alone, over its throughput beside the others.'),
  relativeThroughput: seriesMeter(
    'share',
    'Relative throughput',
    'Its throughput beside the others, over its throughput alone.',
  ),
});

/** The parts of `breakdown`, for these layers and devices. */
export function breakdownMeters(layers: string[], devices: string[]): MeterTable<MeteredRun> {
  const part = (name: string, where: string): [string, MeterDeclaration] => [
    name,
    seriesMeter('time', `Time: ${name}`, `The time that clients spent ${where}, for each read or write.`),
  ];
  return reportedOnly<MeteredRun>(
    { words: 'under `record: breakdown`', holds: ({ record = [] }) => record.includes('breakdown') },
    Object.fromEntries([
      ...layers.flatMap((name) => [
        part(name, "in this layer's software"),
        part(`waiting in ${name}`, 'waiting in this layer'),
      ]),
      ...devices.map((name) => part(name, 'in this device, queueing included')),
      part('flushes', 'in flushes'),
      part('other operations', 'in opens, deletions and the like'),
    ]),
  );
}
