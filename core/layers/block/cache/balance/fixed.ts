import { flag, share } from '../../../../schema/fields';
import { defaulted, type Options } from '../../../../schema/structures';
import type { BalancerDeclaration } from './balancer';

export const fixedKeys = {
  loadAdmit: defaulted(
    share(),
    '100%',
    'With `balance: fixed`, the share of clean hits that the cache device serves.',
  ),
  dataAdmit: defaulted(
    flag(),
    'true',
    'With `balance: fixed`, whether read misses are still admitted once the cache is full.',
  ),
};

export const fixed: BalancerDeclaration<Options<typeof fixedKeys>> = {
  name: 'fixed',
  description: "Holds NHC's two knobs where they are set. Sweep them to see the slope that NHC climbs.",
  create: ({ loadAdmit, dataAdmit }, monitor) => ({
    loadAdmit,
    get dataAdmit(): boolean {
      return dataAdmit || !monitor.hasFilled;
    },
  }),
};
