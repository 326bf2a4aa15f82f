import { allIdleWhen, under } from '../../../../schema/idle';
import { Registry } from '../../../../schema/structures';
import { colloid } from './colloid';
import { hotness } from './hotness';
import { most, mostKeys } from './most';
import { balanceKeys, type TieringDeclaration } from './policy';

export const tieringPolicies = new Registry<TieringDeclaration>('tiering policy', [hotness, colloid, most]);

export const policyKeys = {
  ...allIdleWhen(under('policy', hotness.name), balanceKeys),
  ...allIdleWhen(under('policy', hotness.name, colloid.name), mostKeys),
};
