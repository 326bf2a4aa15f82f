// Resource limits: Wu 2022, Algorithm 2.
import { Budgets, byResource, type EpochOptions, type Tariff } from './budget';
import type { Controller, Routine, SharingDeclaration } from './policy';

export function* enforceLimits(nyx: Controller, options: EpochOptions, tariff: Tariff): Routine {
  const limited = nyx.clients.filter(({ terms }) => terms.limit !== undefined);
  for (const client of limited) client.allowance = client.terms.limit as number;
  const budgets = new Budgets(nyx, limited, tariff, options);
  while (limited.length > 0) yield* budgets.epoch();
}

export const limit: SharingDeclaration<EpochOptions> = {
  name: 'limit',
  description: 'Holds each tenant to its `limit` of the resource, whatever its accesses are.',
  needs: 'limit',
  govern: (nyx, options) => enforceLimits(nyx, options, byResource),
};
