// Proportional resource allocation: Wu 2022, Algorithm 5.
import { sum } from '../../../../engine/statistics';
import { choice, share } from '../../../../schema/fields';
import { idleWhen, under } from '../../../../schema/idle';
import { defaulted, type Options } from '../../../../schema/structures';
import { Budgets, byResource, type EpochOptions, type Spending, type Tariff } from './budget';
import type { Controller, Routine, SharingDeclaration, Slowdowns } from './policy';

export const proportionalKeys = {
  donation: defaulted(
    choice('kind of donation', ['none', 'naive', 'interference-aware']),
    'interference-aware',
    "What becomes of a share that a tenant leaves idle. `naive` gives all of it away; `interference-aware` gives it in steps, while the donor's guarantee holds.",
  ),
  donateStep: idleWhen(
    under('donation', 'none', 'naive'),
    defaulted(
      share({ min: 0.001 }),
      '10%',
      'The part of its allowance that a donor gives in one epoch, and of its full share that it takes back (§5.2.6).',
    ),
  ),
};
export type ProportionalOptions = Options<typeof proportionalKeys> & EpochOptions;

/** The thesis stops donating "near" the guarantee. From this near, a default step could cross it. */
const NEAR = 0.9;
/** From there on, donation creeps up to this near. */
const NEAREST = 0.97;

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

function* keepFresh(nyx: Controller, slowdowns: Slowdowns, { tick, epochTicks }: EpochOptions): Routine {
  for (;;) {
    yield (nyx.scaled(tick) * epochTicks) / 10;
    yield* slowdowns.refresh();
  }
}

export function* shareProportionally(nyx: Controller, options: ProportionalOptions, tariff: Tariff): Routine {
  const { clients } = nyx;
  const { donation, donateStep } = options;
  const weights = clients.map(({ terms }) => terms.weight);
  const entitlement = (i: number): number => (nyx.allowance * weights[i]) / sum(weights);
  const budgets = new Budgets(nyx, clients, tariff, options);
  const gauges = clients.map((client) => client.gauge());
  const slowdowns = donation === 'interference-aware' ? nyx.slowdowns() : undefined;
  if (slowdowns) nyx.spawn(keepFresh(nyx, slowdowns, options));

  const desire = ({ used, usedUpAfter }: Spending, i: number): number => {
    const { allowance } = clients[i];
    const usage = gauges[i].read();
    // An idle client has nothing to lose. A busy one that is not yet measured may have.
    const slowdown =
      slowdowns?.of(clients[i], usage) ?? (usage.requests + usage.starvedNs > 0 ? Infinity : 1);
    if (usedUpAfter !== undefined) return usedUpAfter > 0 ? used / usedUpAfter : Infinity;
    if (donation === 'naive') return used;
    const ofBound = slowdown * entitlement(i);
    // The listing takes back a part of the allowance, which would leave one near nothing there for good.
    if (ofBound > 1) return Math.min(allowance + donateStep * entitlement(i), entitlement(i));
    // What a donor gives costs it at most that share of its stand-alone throughput. Half of the room is given.
    const step = ofBound > NEAR ? Math.min(donateStep, Math.max(0, NEAREST - ofBound) / 2) : donateStep;
    return Math.max(allowance * (1 - step), used);
  };

  let desired = clients.map(() => Infinity);
  for (;;) {
    for (const [i, allowance] of allocate(nyx.allowance, weights, desired).entries())
      clients[i].allowance = allowance;
    for (const gauge of gauges) gauge.restart();
    const spending = yield* budgets.epoch();
    if (donation !== 'none') desired = spending.map(desire);
  }
}

export const proportional: SharingDeclaration<ProportionalOptions> = {
  name: 'proportional',
  description:
    'Divides the resource by `weight`, so that each tenant does at least as well as with that share of the time to itself.',
  govern: (nyx, options) => shareProportionally(nyx, options, byResource),
};
