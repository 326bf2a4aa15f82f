import { Registry } from '../../../../schema/structures';
import { colloid } from './colloid';
import { hotness } from './hotness';
import { most, mostKeys } from './most';
import { balanceKeys, type PolicyDeclaration } from './policy';

export const tieringPolicies = new Registry<PolicyDeclaration>('tiering policy', [hotness, colloid, most]);

export const policyKeys = { ...balanceKeys, ...mostKeys };
