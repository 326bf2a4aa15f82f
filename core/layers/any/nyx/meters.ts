import {
  type Condition,
  gridMeter,
  type MeterDeclaration,
  type MeterTable,
  reportedOnly,
  seriesMeter,
  totalMeter,
} from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { nameInGroup } from './domains';
import type { NyxOptions } from './options';

type NyxInRun = LayerInRun<NyxOptions>;

const ofTenants = (table: MeterTable<NyxInRun>): MeterTable<NyxInRun> =>
  Object.fromEntries(Object.entries(table).map(([name, meter]) => [name, { ...meter, isOfTenants: true }]));

/** The policy of each group reports one of its own. */
const alsoInGroups = (meter: MeterDeclaration): MeterDeclaration<NyxInRun> => ({
  ...meter,
  names: (name, { options: { groups = [] } }) => [
    name,
    ...groups.map((group) => nameInGroup(name, group.name)),
  ],
});

const withTarget: Condition<NyxInRun> = {
  words: 'for a tenant that has an `slo` with `p99`',
  holds: ({ tenants }) => tenants.some(({ slo }) => slo?.p99 !== undefined),
};

export const nyxMeters: MeterTable<NyxInRun> = {
  ...ofTenants({
    resourceShare: seriesMeter('share', 'Resource share', 'The cost of its accesses over the time.'),
    maxIops: seriesMeter('rate', 'MaxIOPS', 'One over the mean cost of its accesses.'),
    delay: seriesMeter('time', 'Throttling delay', 'The mean time that its throttle holds an access.'),
    paused: seriesMeter('share', 'Share of time paused', 'The share of the time that it was paused.'),
    p99: seriesMeter(
      'time',
      'P99 latency by interval',
      "The P99 of each interval, and over a run their mean. `latencyP99` is the run's own.",
    ),
    ...reportedOnly(withTarget, {
      p99Target: seriesMeter('time', 'P99 target', 'The P99 that its `slo` asks for.'),
      timeOverTarget: totalMeter(
        'time',
        'Time over the target',
        'The length of the intervals whose P99 missed the target.',
      ),
    }),
  }),
  ...reportedOnly<NyxInRun>(
    { words: 'under a policy that estimates slowdowns' },
    {
      ...ofTenants({
        estimatedSlowdown: seriesMeter(
          'number',
          'Estimated slowdown',
          'What Nyx believes its slowdown to be.',
        ),
      }),
      estimatedUnfairness: alsoInGroups(
        seriesMeter(
          'number',
          'Estimated unfairness',
          'The largest of the estimated slowdowns over the smallest.',
        ),
      ),
    },
  ),
  ...reportedOnly<NyxInRun>(
    { words: 'under a policy that measures interference' },
    {
      interference: alsoInGroups(
        gridMeter(
          'share',
          'Gain from throttling',
          'How much each tenant gained when another was throttled by a step.',
        ),
      ),
    },
  ),
  profile: gridMeter('rate', 'MaxIOPS', 'The MaxIOPS of reads and writes, by size.'),
};
