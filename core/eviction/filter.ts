import type { Random } from '../engine/random';
import type { Declaration } from '../schema/structures';
import type { Directory } from './directory';

/** Stands before any eviction policy, and keeps some misses out of the cache. */
export interface AdmissionFilter {
  /** `entry` is the missed key's, in the cache's directory. */
  admits(keyHash: number, sizeBytes: number, entry: number): boolean;
}

/** The cache that a filter stands before. */
export interface FilteredCache {
  directory: Directory;
  /** Whether keys are objects' ids, so that neighbouring ones have nothing in common. */
  asObjects: boolean;
  /** Whether the directory's weights are bytes, rather than 1 for each key. */
  weighsBytes: boolean;
}

export interface AdmissionDeclaration<O = unknown> extends Declaration<O> {
  /** Whether it reads the keys themselves, and not only their hashes. */
  readsKeys?: boolean;
  create(options: O, random: Random, cache: FilteredCache): AdmissionFilter;
  /** For `start: steady`: the same filter for so many times less data. */
  smaller?(options: O, scale: number): O;
}
