import { Registry } from '../schema/structures';
import { arc } from './arc';
import { belady } from './belady';
import { beladySize } from './belady-size';
import { cleanLru } from './clean-lru';
import { clock } from './clock';
import { clockPro } from './clock-pro';
import { fifo } from './fifo';
import { gdsf } from './gdsf';
import { hyperbolic } from './hyperbolic';
import { lecar } from './lecar';
import { lfu } from './lfu';
import { lhd } from './lhd';
import { lirs } from './lirs';
import { lru } from './lru';
import type { EvictionDeclaration } from './policy';
import { random } from './random';
import { s3Fifo } from './s3-fifo';
import { sieve } from './sieve';
import { slru } from './slru';
import { smq } from './smq';
import { twoQueue } from './two-queue';
import { wTinyLfu } from './w-tinylfu';

export const evictionPolicies = new Registry<EvictionDeclaration>('eviction policy', [
  fifo,
  lru,
  clock,
  lfu,
  arc,
  twoQueue,
  lirs,
  s3Fifo,
  sieve,
  wTinyLfu,
  slru,
  clockPro,
  lecar,
  hyperbolic,
  gdsf,
  lhd,
  belady,
  beladySize,
  random,
  cleanLru,
  smq,
]);
