// What a tenant asks of the layers that share a stack out. Other layers ignore these keys.
import { bytes, count, mapped, number, quantity, Rejection, text, time } from '../schema/fields';
import { optional, type Options, options, required } from '../schema/structures';

const limit = mapped(quantity(['share', 'rate', 'bandwidth']), (amount) => {
  if (amount.kind === 'share' && amount.value > 1) throw new Rejection('must be at most 100%');
  return amount;
});

/** What a tenant, or a group of them, is promised. */
export const termKeys = {
  limit: optional(
    limit,
    "Under Nyx's `limit` policy, the most that it may use: a share of the stack, or a rate or bandwidth of standard operations.",
  ),
  slo: optional(
    options({ p99: required(time(), 'The latency that 99% of its requests must stay within.') }),
    "Makes it latency-critical under Nyx's `qos` policy.",
  ),
  weight: optional(
    number({ min: 1e-6, max: 1e6 }),
    "Its claim under Nyx's `proportional` and `fair-slowdown` policies; 1 if left out.",
  ),
  maxSlowdown: optional(
    number({ min: 1 }),
    "Under Nyx's `fair-slowdown` policy, the most times slower than alone that it may run.",
  ),
};
export type TermSpec = Options<typeof termKeys>;

export const sharingKeys = {
  ...termKeys,
  group: optional(text(), "Which of Nyx's `groups` it is in."),
  workers: optional(
    count({ max: 65_536 }),
    'How many threads serve an open loop under a Nyx policy. If left out, 16 or as many as saturate the stack.',
  ),
  cacheSize: optional(bytes(), 'The space of its `pelikan` cache. Room for everything if left out.'),
};
