import type { Random } from '../engine/random';
import type { Declaration } from '../schema/structures';
import type { Directory } from './directory';
import type { Future } from './future';

/** Decides what stays in a cache. The same code serves blocks and objects, timed or not. */
export interface EvictionPolicy {
  /** A resident entry was used. */
  hit(entry: number): void;
  /** Evicts until `weight`, which is at most the capacity, fits; then inserts the missed entry. */
  admit(entry: number, weight: number): void;
  /** A missed entry is not being admitted. */
  bypass?(entry: number): void;
  /** Takes a resident entry off its lists, because its data was deleted. */
  remove(entry: number): void;
  /** A resident entry has become dirty or clean, for a policy that tells the two apart. */
  dirtyChanged?(entry: number, isDirty: boolean): void;
}

export interface PolicyContext {
  directory: Directory;
  random: Random;
  /** For a policy that `needsFuture`. */
  future?: Future;
  /** The share of the keys, and so of the lookups, that a cache with `sample` sees. 1 if left out. */
  sample?: number;
  /** Given in a steady start on a workload that has no end, for a policy that takes long to learn. */
  warmUp?: WarmUp;
  /** Puts a note under the result. `text` is called when the run ends, and may have nothing to say. */
  note?(text: () => string | undefined): void;
}

export interface WarmUp {
  /** About how many blocks or objects the cache holds. */
  entries: number;
  /** Keeps the warm-up going until the policy is ready. If its budget runs out first, the run warns. */
  waitUntil(isReady: () => boolean): void;
}

export interface EvictionDeclaration<O = unknown> extends Declaration<O> {
  /** The run is then made twice, the first time only to record its lookups. */
  needsFuture?: boolean;
  /** For a policy that refuses objects that would fit in the cache: the heaviest that it takes. */
  largestWeight?(options: O, capacity: number): number;
  create(options: O, context: PolicyContext): EvictionPolicy;
}
