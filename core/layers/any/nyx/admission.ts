// Admission control (Wu 2022, §5.2.4): Nyx promises nothing that cannot fit.
import { groupBy } from '../../../engine/arrays';
import { sum } from '../../../engine/statistics';
import { Rejection } from '../../../schema/fields';
import { listOf, quote, unknown } from '../../../schema/suggest';
import { formatQuantity, type Quantity } from '../../../schema/units';
import { datasetEndOf, type TenantSpec } from '../../../workloads/spec';
import type { Domain } from './domains';
import type { NyxOptions } from './options';
import { sharingPolicies } from './policies/registry';

const nameOf = (name: string): string => (name === '' ? 'the workload' : quote(name));

export function checkGroups({ groups }: NyxOptions, tenants: TenantSpec[]): void {
  if (groups === undefined) return;
  const names = groups.map(({ name }) => name);
  for (const { name, group } of tenants) {
    if (group !== undefined && !names.includes(group))
      throw new Rejection(`${nameOf(name)} is in an ${unknown('group', group, names)}`, ['groups'], true);
  }
}

/** Why the limits cannot all be granted, if they cannot. `shareOf` gives 0 for what is not known yet. */
export function refusalOfLimits(domains: Domain[], shareOf: (limit: Quantity) => number): string | undefined {
  const isLimiting = ({ policy }: Domain): boolean => sharingPolicies.get(policy).needs === 'limit';
  for (const { parties, group } of domains.filter(isLimiting)) {
    const claims = parties.flatMap(({ name, terms: { limit } }) =>
      limit ? { name, share: shareOf(limit) } : [],
    );
    const room = (isLimiting(domains[0]) && group?.terms.limit && shareOf(group.terms.limit)) || 1;
    const total = sum(claims.map(({ share }) => share));
    if (total <= room + 1e-9) continue;
    const parts = claims.map(({ name, share }) => `${formatQuantity(share, 'share')} for ${nameOf(name)}`);
    const whole =
      room < 1 ? `the ${formatQuantity(room, 'share')} of ${quote(group?.name ?? '')}` : 'the whole stack';
    return `Nyx cannot admit limits of ${formatQuantity(total, 'share')} (${parts.join(', ')}), which is more than ${whole}; lower a \`limit\``;
  }
  return undefined;
}

/** The same for space. Tenants with one `space` count once, and a trace or files only by their `cacheSize`. */
export function refusalOfSpace(
  tenants: TenantSpec[],
  capacityBytes: number,
  areCaches: boolean,
  scale: number,
): string | undefined {
  const spaces = groupBy(tenants, ({ name, space }) => (areCaches ? name : (space ?? name)));
  const bytesOf = (tenant: TenantSpec): number =>
    (areCaches ? tenant.cacheSize : undefined) ?? datasetEndOf(tenant) ?? 0;
  const totalBytes = scale * sum([...spaces.values()].map((sharers) => Math.max(...sharers.map(bytesOf))));
  if (totalBytes <= capacityBytes) return undefined;
  const keys = listOf(areCaches ? ['cacheSize', 'dataset'] : ['dataset']);
  return (
    `Nyx cannot admit tenants that need ${formatQuantity(totalBytes, 'bytes')} of space on a device of ` +
    `${formatQuantity(capacityBytes, 'bytes')}; lower a ${keys}, or raise the \`capacity\``
  );
}
