import { bandwidth, bytes, quantity, time } from '../../../schema/fields';
import { defaulted, memberOf, optional, type Options, required } from '../../../schema/structures';
import { deviceReference } from '../../shared/declaration';
import { policyKeys, tieringPolicies } from './policies/registry';

export const tieringKeys = {
  device: required(deviceReference(), 'The fast tier. The level below is the other.'),
  size: required(
    quantity(['bytes', 'share']),
    "Of the fast tier: bytes, or a share of the workload's footprint.",
  ),
  segment: defaulted(
    bytes({ min: 4096, max: 2 ** 30 }),
    '2MiB',
    'The unit that is placed and moved, as in MOST.',
  ),
  policy: defaulted(memberOf(tieringPolicies), 'hotness', 'What decides where segments lie.'),
  interval: optional(
    time({ min: 1e-5 }),
    "How often the policy decides. If left out, 10 ms for `colloid` and otherwise MOST's 200 ms.",
  ),
  migrationRate: defaulted(
    bandwidth({ min: 1 }),
    '500MB/s',
    'The most that it copies between the tiers. Assumed.',
  ),
  ...policyKeys,
};

export type TieringOptions = Options<typeof tieringKeys>;
