import { Registry } from '../../../../schema/structures';
import { bandwidthLimit } from './bandwidth-limit';
import { bandwidthProportional } from './bandwidth-proportional';
import { caladan } from './caladan';
import { fairSlowdown } from './fair-slowdown';
import { limit } from './limit';
import { none } from './none';
import type { SharingDeclaration } from './policy';
import { proportional } from './proportional';
import { qos } from './qos';
import { survey } from './survey';

export const sharingPolicies = new Registry<SharingDeclaration>('sharing policy', [
  none,
  limit,
  qos,
  fairSlowdown,
  proportional,
  bandwidthLimit,
  bandwidthProportional,
  caladan,
  survey,
]);
