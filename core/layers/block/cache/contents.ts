import { type AdmissionFilter, admissionFilters } from '../../../eviction/admission';
import { Directory } from '../../../eviction/directory';
import type { EvictionPolicy } from '../../../eviction/policy';
import { evictionPolicies } from '../../../eviction/registry';
import { withoutFloatNoise } from '../../../schema/units';
import type { UntimedContext, WorkloadFacts } from '../../shared/declaration';
import { Lookups } from '../../shared/hit-counts';
import { OversizeWatch } from '../../shared/oversized';
import type { CacheOptions } from './options';

export function weighsBytes({ size }: CacheOptions, asObjects: boolean): boolean {
  return asObjects && size?.kind !== 'objects';
}

/** In bytes for objects of varying size; otherwise a count of blocks or objects. */
export function capacityOf({ size, block, sample }: CacheOptions, workload: WorkloadFacts): number {
  if (size === undefined) throw new Error('the cache has no size');
  const amount = size.kind === 'share' ? size.value * workload.footprintBytes(block) : size.value;
  return Math.floor(
    withoutFloatNoise((amount * sample) / (workload.asObjects || size.kind === 'objects' ? 1 : block)),
  );
}

/** Which keys a cache holds, and how often they hit: the part that both modes share. */
export class CacheContents {
  readonly directory: Directory;
  readonly policy: EvictionPolicy;
  readonly lookups: Lookups;
  /** Dirty data that was sent below for a flush, not for an eviction. */
  cleanings = 0;
  private admittedWeight = 0;
  private readonly filter: AdmissionFilter | null;
  private readonly weighsBytes: boolean;
  private readonly oversize: OversizeWatch;

  constructor(options: CacheOptions, context: UntimedContext) {
    const { simulation, name, meters, workload, future } = context;
    const { eviction, admission, sample } = options;
    this.weighsBytes = weighsBytes(options, workload.asObjects);
    const directory = (this.directory = new Directory(capacityOf(options, workload), workload.denseHashes));
    if (directory.capacity === 0)
      simulation.warnings.add(
        `${name} is smaller than one block or object, so it holds nothing; raise its \`size\``,
      );
    this.oversize = new OversizeWatch(directory.capacity);
    if (directory.capacity > 0) simulation.finalChecks.push(() => this.oversize.warnings(name, 'size'));
    const random = simulation.random(`${name} eviction`);
    this.policy = evictionPolicies.get(eviction.kind).create(eviction.options, { directory, random, future });
    this.filter = admission
      ? admissionFilters.get(admission.kind).create(admission.options, simulation.random(`${name} admission`))
      : null;

    this.lookups = new Lookups(context, sample);
    meters.reservoir(
      'contents',
      directory.capacity,
      () => directory.usedWeight,
      () => this.admittedWeight - directory.usedWeight,
    );
    meters.total('evictions', 'number', () => Math.round(directory.evictions / sample));
    meters.total('writeBacks', 'number', () =>
      Math.round((directory.dirtyEvictions + this.cleanings) / sample),
    );
  }

  /** Tells the policy of a miss, and says whether the entry is now resident. One larger than the cache never is. */
  offer(entry: number, sizeBytes: number, isWanted: boolean): boolean {
    const { directory, filter } = this;
    const weight = this.weighsBytes && sizeBytes > 1 ? sizeBytes : 1;
    this.oversize.see(weight);
    if (
      isWanted &&
      weight <= directory.capacity &&
      (filter === null || filter.admits(directory.hashOf(entry), sizeBytes))
    ) {
      this.policy.admit(entry, weight);
      this.admittedWeight += weight;
      return true;
    }
    this.policy.bypass?.(entry);
    return false;
  }

  /** Drops a key whose data was deleted, dirty or not. */
  delete(entry: number): void {
    if (!this.directory.isResident(entry)) return this.directory.release(entry);
    this.policy.remove(entry);
    this.directory.discard(entry);
  }
}
