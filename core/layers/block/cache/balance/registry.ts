import { Registry } from '../../../../schema/structures';
import { type BalancerDeclaration, controlKeys } from './balancer';
import { classic } from './classic';
import { fixed, fixedKeys } from './fixed';
import { lbica } from './lbica';
import { nhc, nhcKeys } from './nhc';
import { sibKeys, sibPlus, sibPlusPlus } from './sib';

export const balancers = new Registry<BalancerDeclaration>('balancer', [
  classic,
  nhc,
  sibPlus,
  sibPlusPlus,
  lbica,
  fixed,
]);

export const balancerKeys = { ...controlKeys, ...nhcKeys, ...sibKeys, ...fixedKeys };
