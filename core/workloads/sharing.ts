// What a tenant asks of the layers that share a stack out. Other layers ignore these keys.
import { bytes, count, mapped, number, quantity, Rejection, text, time } from '../schema/fields';
import { type IdleRule, idleWhen } from '../schema/idle';
import { optional, type Options, options, required } from '../schema/structures';
import { listOf } from '../schema/suggest';

const limit = mapped(quantity(['share', 'rate', 'bandwidth']), (amount) => {
  if (amount.kind === 'share' && amount.value > 1) throw new Rejection('must be at most 100%');
  return amount;
});

/** The policies that a `nyx` layer runs: its own, and those of its groups. */
export function policiesOf(nyxOptions: unknown): string[] {
  const { policy, groups = [] } = nyxOptions as { policy: string; groups?: { policy: string }[] };
  return [policy, ...groups.map((group) => group.policy)];
}

/** For a tenant's key that only some layers read: those of a kind, and of them those that pass `test`. */
function unlessReadBy(
  kind: string,
  what: string,
  test: (options: unknown) => boolean = () => true,
): IdleRule {
  return ({ layers, hasPlugins }) =>
    !hasPlugins && !layers.some((layer) => layer.kind === kind && test(layer.options)) && `without ${what}`;
}

const unlessNyxRuns = (...policies: string[]): IdleRule =>
  unlessReadBy('nyx', `a \`nyx\` layer whose policy is ${listOf(policies)}`, (nyx) =>
    policiesOf(nyx).some((policy) => policies.includes(policy)),
  );

const withoutNyx = unlessReadBy('nyx', 'a `nyx` layer');
const withoutGroups = unlessReadBy('nyx', 'a `nyx` layer with `groups`', (nyx) => policiesOf(nyx).length > 1);
const inClosedLoop: IdleRule<{ phases: { stream: { kind: string }; load: { rate?: number } }[] }> = ({
  options: {
    phases: [{ stream, load }],
  },
}) => stream.kind !== 'trace' && load.rate === undefined && 'without a `rate`';

/** What a tenant, or a group of them, is promised. */
export const termKeys = {
  limit: idleWhen(
    unlessNyxRuns('limit', 'bandwidth-limit'),
    optional(
      limit,
      "Under Nyx's `limit` policy, the most that it may use: a share of the stack, or a rate or bandwidth of standard operations.",
    ),
  ),
  slo: idleWhen(
    withoutNyx,
    optional(
      options({ p99: required(time(), 'The latency that 99% of its requests must stay within.') }),
      "Makes it latency-critical under Nyx's `qos` policy.",
    ),
  ),
  weight: idleWhen(
    unlessNyxRuns('proportional', 'bandwidth-proportional', 'fair-slowdown'),
    optional(
      number({ min: 1e-6, max: 1e6 }),
      "Its claim under Nyx's `proportional` and `fair-slowdown` policies; 1 if left out.",
    ),
  ),
  maxSlowdown: idleWhen(
    unlessNyxRuns('fair-slowdown'),
    optional(
      number({ min: 1 }),
      "Under Nyx's `fair-slowdown` policy, the most times slower than alone that it may run.",
    ),
  ),
};
export type TermSpec = Options<typeof termKeys>;

export const sharingKeys = {
  ...termKeys,
  group: idleWhen(withoutGroups, optional(text(), "Which of Nyx's `groups` it is in.")),
  workers: idleWhen(
    [withoutNyx, inClosedLoop],
    optional(
      count({ max: 65_536 }),
      'How many threads serve an open loop under a Nyx policy. If left out, 16 or as many as saturate the stack.',
    ),
  ),
  cacheSize: idleWhen(
    unlessReadBy('pelikan', 'a `pelikan` layer'),
    optional(bytes(), 'The space of its `pelikan` cache. Room for everything if left out.'),
  ),
};
