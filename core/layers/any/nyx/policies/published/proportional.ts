// Wu 2022, Algorithm 5: Proportional Resource Allocation. The numbers are those of its lines.
import { sum } from '../../../../../engine/statistics';
import { choice, share } from '../../../../../schema/fields';
import { idleWhen, under } from '../../../../../schema/idle';
import { defaulted, type Options } from '../../../../../schema/structures';
import { type EpochOptions, type Tariff, announceEpochs } from '../budget';
import type { Controller, Routine, Slowdowns } from '../policy';
import { epoch } from './limit';

export const proportionalKeys = {
  donation: defaulted(
    choice('kind of donation', ['none', 'naive', 'interference-aware'], {
      'interference-aware': 'Interference-aware',
    }),
    'interference-aware',
    "What becomes of a share that a tenant leaves idle. `naive` gives all of it away; `interference-aware` gives it in steps, while the donor's guarantee holds.",
  ),
  donateStep: idleWhen(
    under('donation', 'none', 'naive'),
    defaulted(
      share({ min: 0.001 }),
      '10%',
      'The part of its allowance that a donor gives or takes back in one epoch (§5.2.6). Under `robust` it takes back that part of its full share.',
    ),
  ),
};
export type ProportionalOptions = Options<typeof proportionalKeys> & EpochOptions;

/** Weighted max-min fairness: nobody gets more than it desires while another wants more. What is left goes by weight. */
export function allocate(total: number, weights: number[], desired: number[]): number[] {
  const given = weights.map(() => 0);
  let [left, weightLeft] = [total, sum(weights)];
  for (const i of [...weights.keys()].sort(
    (a, b) => desired[a] / weights[a] - desired[b] / weights[b] || 0,
  )) {
    given[i] = Math.min(desired[i], (left * weights[i]) / Math.max(weights[i], weightLeft));
    left -= given[i];
    weightLeft -= weights[i];
  }
  return given.map((each, i) => each + (Math.max(0, left) * weights[i]) / sum(weights));
}

/** The refreshing that the listing omits. */
export function* keepFresh(
  nyx: Controller,
  slowdowns: Slowdowns,
  { tick, epochTicks }: EpochOptions,
): Routine {
  for (;;) {
    yield (nyx.scaled(tick) * epochTicks) / 10;
    yield* slowdowns.refresh();
  }
}

export function* proportionalAllocation(
  nyx: Controller,
  options: ProportionalOptions,
  tariff: Tariff,
): Routine {
  const { clients } = nyx;
  const { donation, donateStep } = options;
  const weights = clients.map(({ terms }) => terms.weight);
  const totalWeight = sum(weights);
  const gauges = clients.map((client) => client.gauge());
  const slowdowns = donation === 'interference-aware' ? nyx.slowdowns() : undefined;
  if (slowdowns) nyx.spawn(keepFresh(nyx, slowdowns, options));
  announceEpochs(nyx, options);
  let desiredResource = clients.map(() => Infinity);
  for (;;) {
    // 21
    const resourceAssigned = allocate(nyx.allowance, weights, desiredResource);
    for (const [i, client] of clients.entries()) client.allowance = resourceAssigned[i];
    // 2 to 7
    for (const gauge of gauges) gauge.restart();
    const spending = yield* epoch(nyx, clients, options, tariff);
    if (donation === 'none') continue;
    // 8
    desiredResource = spending.map(({ used: resourceUsed, usedUpAfter: timeUseUp }, i) => {
      const slowdown = slowdowns?.of(clients[i], gauges[i].read()) ?? 1;
      // 19, 20
      if (timeUseUp !== undefined) return resourceAssigned[i] / timeUseUp;
      // 11
      if (donation === 'naive') return resourceUsed;
      // 13 to 15
      if (slowdown < totalWeight / weights[i])
        return Math.max(resourceAssigned[i] * (1 - donateStep), resourceUsed);
      // 16 to 18
      return Math.min(resourceAssigned[i] * (1 + donateStep), (nyx.allowance * weights[i]) / totalWeight);
    });
  }
}
