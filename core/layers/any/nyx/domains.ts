import type { TermSpec } from '../../../workloads/sharing';
import type { TenantSpec } from '../../../workloads/spec';
import type { NyxOptions } from './options';

/** A tenant or a group, as written. */
export interface Party {
  name: string;
  terms: TermSpec;
  /** Their numbers in the workload. */
  tenants: number[];
}

/** A policy and the parties that it governs. */
export interface Domain {
  policy: string;
  parties: Party[];
  /** Set inside a group. */
  group?: Party;
}

/** The layer's own domain, and then each group's. Without `groups`, the tenants' `group` keys mean nothing. */
export function domainsOf({ policy, groups = [] }: NyxOptions, tenants: TenantSpec[]): Domain[] {
  const alone = tenants.map((tenant, i): Party => ({ name: tenant.name, terms: tenant, tenants: [i] }));
  const inner = groups
    .map((terms) => {
      const parties = alone.filter((_, i) => tenants[i].group === terms.name);
      const group = { name: terms.name, terms, tenants: parties.flatMap((party) => party.tenants) };
      return { policy: terms.policy, parties, group };
    })
    .filter(({ parties }) => parties.length > 0);
  const ungrouped = alone.filter((party) => !inner.some(({ parties }) => parties.includes(party)));
  return [{ policy, parties: [...inner.map(({ group }) => group), ...ungrouped] }, ...inner];
}

/** What a group's own policy reports a meter under. A dot would be taken for the end of the layer's name. */
export const nameInGroup = (meter: string, group: string): string =>
  `${meter} in ${group.replaceAll('.', ' ')}`;
