import { bytes, choice, field, isMap, number, parseWith, Rejection, time } from '../../../schema/fields';
import { defaulted, optional, type Options, options } from '../../../schema/structures';
import { termKeys } from '../../../workloads/sharing';
import { interferenceKeys } from './mechanisms/interference';
import { profileKeys } from './mechanisms/profile';
import { slowdownKeys } from './mechanisms/slowdown';
import { policyKeys, sharingPolicies } from './policies/registry';

const policy = choice('sharing policy', sharingPolicies.names);

const group = options({
  policy: defaulted(policy, 'none', 'How its tenants share what the group gets.'),
  ...termKeys,
});

const GROUPS_FORM = 'a map of names to a `policy` and any of `limit`, `slo`, `weight` and `maxSlowdown`';
const groups = field(GROUPS_FORM, (input) => {
  if (!isMap(input)) throw new Rejection(`must be ${GROUPS_FORM}`);
  return Object.entries(input).map(([name, keys]) => ({ name, ...parseWith(group, keys ?? {}, name) }));
});

export const nyxKeys = {
  policy: defaulted(policy, 'none', 'How the tenants, or their groups, share the stack below.'),
  timeScale: defaulted(
    number({ min: 1e-4, max: 1e4 }),
    '1',
    'Multiplies every control interval, so that a short run can stand for a long one.',
  ),
  groups: optional(
    groups,
    "To the layer's `policy` each is one client. Tenants join one with their `group` key.",
  ),
  standardSize: defaulted(
    bytes({ min: 64, max: 2 ** 20 }),
    '4KiB',
    'A standard operation, in which a `limit` can be given, is a random read of this size.',
  ),
  accessCost: defaulted(
    time({ min: 0, max: 1 }),
    '0ns',
    "The library's own time for each access. The 6% of 256 B loads in Wu 2022, §5.3.1, is about 10 ns.",
  ),
  ...profileKeys,
  ...slowdownKeys,
  ...interferenceKeys,
  ...policyKeys,
};

export type NyxOptions = Options<typeof nyxKeys>;
