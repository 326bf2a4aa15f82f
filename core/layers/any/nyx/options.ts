import { bytes, choice, field, isMap, number, parseWith, Rejection, time } from '../../../schema/fields';
import { allIdleWhen, type IdleRule, idleWhen } from '../../../schema/idle';
import { defaulted, memberOf, optional, type Options, options } from '../../../schema/structures';
import { policiesOf, termKeys } from '../../../workloads/sharing';
import { interferenceKeys } from './mechanisms/interference';
import { profileKeys } from './mechanisms/profile';
import { slowdownKeys } from './mechanisms/slowdown';
import { epochKeys } from './policies/budget';
import { fairSlowdownKeys } from './policies/published/fair-slowdown';
import { proportionalKeys } from './policies/published/proportional';
import { sharingPolicies } from './policies/registry';

const policy = memberOf(sharingPolicies);

const group = options({
  policy: defaulted(policy, 'none', 'How its tenants share what the group gets.'),
  ...termKeys,
});

const GROUPS_FORM = 'a map of names to a `policy` and any of `limit`, `slo`, `weight` and `maxSlowdown`';
const groups = field(GROUPS_FORM, (input) => {
  if (!isMap(input)) throw new Rejection(`must be ${GROUPS_FORM}`);
  return Object.entries(input).map(([name, keys]) => ({ name, ...parseWith(group, keys ?? {}, name) }));
});

const BUILT_IN = [...sharingPolicies.names];
const PROPORTIONAL = ['proportional', 'bandwidth-proportional'];

/** Where neither the layer nor a group runs one of these policies, or a plugin's. */
function unlessRunning(...users: string[]): IdleRule<{ policy: string }> {
  return ({ options: own }) =>
    policiesOf(own).every((name) => BUILT_IN.includes(name) && !users.includes(name)) &&
    `under \`policy: ${own.policy}\``;
}

/** The proportional policies estimate slowdowns only to guard their donors. */
const withoutEstimates: IdleRule<{ policy: string; donation: string }> = (setting) =>
  unlessRunning(
    'fair-slowdown',
    ...(setting.options.donation === 'interference-aware' ? PROPORTIONAL : []),
  )(setting) &&
  (unlessRunning(...PROPORTIONAL)(setting) || `under \`donation: ${setting.options.donation}\``);

export const nyxKeys = {
  policy: defaulted(policy, 'none', 'How the tenants, or their groups, share the stack below.'),
  algorithm: defaulted(
    choice('algorithm', ['robust', 'published']),
    'robust',
    "`published` runs the thesis's Algorithms 2 to 5 as they are written. `robust` has additions that make them work on other devices and loads.",
  ),
  timeScale: idleWhen(
    unlessRunning(...BUILT_IN.filter((name) => name !== 'none')),
    defaulted(
      number({ min: 1e-4, max: 1e4 }),
      '1',
      'Multiplies every control interval, so that a short run can stand for a long one.',
    ),
  ),
  groups: optional(
    groups,
    "To the layer's `policy` each is one client. Tenants join one with their `group` key.",
  ),
  standardSize: idleWhen(
    unlessRunning('limit', 'bandwidth-limit', 'bandwidth-proportional'),
    defaulted(
      bytes({ min: 64, max: 2 ** 20 }),
      '4KiB',
      'A standard operation, in which a `limit` can be given, is a random read of this size.',
    ),
  ),
  accessCost: optional(
    time({ min: 0, max: 1 }),
    "The library's own time for each access. If left out, nothing under `robust`, and under `published` the 10 ns that make the 6% of 256 B loads in §5.3.1.",
  ),
  ...profileKeys,
  ...allIdleWhen(withoutEstimates, slowdownKeys),
  ...allIdleWhen(unlessRunning('qos', 'caladan', 'survey'), interferenceKeys),
  ...allIdleWhen(unlessRunning('limit', 'bandwidth-limit', ...PROPORTIONAL), epochKeys),
  ...allIdleWhen(unlessRunning('fair-slowdown'), fairSlowdownKeys),
  ...allIdleWhen(unlessRunning(...PROPORTIONAL), proportionalKeys),
};

export type NyxOptions = Options<typeof nyxKeys>;

/** What the keys that are left out stand for. Times are in nanoseconds. */
const DEFAULTS = {
  robust: { accessCost: 0, chargeCrowding: true, latencyWindow: 50e6 },
  published: { accessCost: 10, chargeCrowding: false, latencyWindow: 500e6 },
};

export type NyxSettings = NyxOptions & (typeof DEFAULTS)['robust'];

export function settingsOf(written: NyxOptions): NyxSettings {
  const defaults = DEFAULTS[written.algorithm];
  return {
    ...written,
    accessCost: written.accessCost ?? defaults.accessCost,
    chargeCrowding: written.chargeCrowding ?? defaults.chargeCrowding,
    latencyWindow: written.latencyWindow ?? defaults.latencyWindow,
  };
}
