// What a plugin gets by importing `tierbook`: the interfaces and helpers that the built-in policies and layers use.
import type { EvictionDeclaration } from '../../eviction/policy';
import type { SharingDeclaration } from '../../layers/any/nyx/policies/policy';
import type { BalancerDeclaration } from '../../layers/block/cache/balance/balancer';
import type { LayerDeclaration } from '../../layers/shared/declaration';

export { dataAt, deliver } from '../../engine/contents/carry';
export { Data } from '../../engine/contents/data';
export { Image } from '../../engine/contents/image';
export type { Layer } from '../../engine/layer';
export { type Continuation, Op, type Request, RequestQueue } from '../../engine/request';
export { Bank, Servers } from '../../engine/resources';
export { type Simulation, Timer } from '../../engine/simulation';
export type { Directory } from '../../eviction/directory';
export { EntryList } from '../../eviction/entry-list';
export type { EvictionPolicy, PolicyContext } from '../../eviction/policy';
export type { Balancer } from '../../layers/block/cache/balance/balancer';
export type { Monitor } from '../../layers/block/cache/balance/monitor';
export { deviceReference, type LayerContext, type Survivors } from '../../layers/shared/declaration';
export type { Client, Controller, Routine, Usage } from '../../layers/any/nyx/policies/policy';
export {
  bandwidth,
  bytes,
  choice,
  count,
  flag,
  number,
  rate,
  Rejection,
  share,
  time,
} from '../../schema/fields';
export { defaulted, optional, options, required } from '../../schema/structures';
export type { BalancerDeclaration, EvictionDeclaration, LayerDeclaration, SharingDeclaration };

/** What a plugin exports. */
export interface Addition {
  addsTo: 'eviction' | 'balancer' | 'sharing' | 'layer';
  declaration: { name: string };
}

/** For a cache's `eviction`. */
export function defineEviction<O>(declaration: EvictionDeclaration<O>): Addition {
  return { addsTo: 'eviction', declaration };
}

/** For a cache's `balance`. */
export function defineBalancer(declaration: BalancerDeclaration): Addition {
  return { addsTo: 'balancer', declaration };
}

/** For Nyx's `policy`. */
export function defineSharingPolicy(declaration: SharingDeclaration): Addition {
  return { addsTo: 'sharing', declaration };
}

/** For a hierarchy's `layers`. */
export function defineLayer<O>(declaration: LayerDeclaration<O>): Addition {
  return { addsTo: 'layer', declaration };
}
