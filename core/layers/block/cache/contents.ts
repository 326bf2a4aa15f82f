import { admissionFilters } from '../../../eviction/admission';
import type { Directory } from '../../../eviction/directory';
import type { AdmissionFilter } from '../../../eviction/filter';
import { directoryFor } from '../../../eviction/numbered-directory';
import type { EvictionPolicy } from '../../../eviction/policy';
import { withoutFloatNoise } from '../../../schema/units';
import { tracesOf } from '../../../workloads/spec';
import type { UntimedContext, WorkloadFacts } from '../../shared/declaration';
import { Expiries } from '../../shared/expiries';
import { Lookups } from '../../shared/hit-counts';
import { OversizeWatch } from '../../shared/oversized';
import { setUpEviction } from './eviction';
import type { CacheOptions } from './options';

export function weighsBytes({ size }: CacheOptions, asObjects: boolean): boolean {
  return asObjects && size?.kind !== 'objects';
}

/** Whether the cache, with none below it, never looks at a key but to tell it from the others and to hash it. */
export function suitsNumberedKeys(options: CacheOptions, asObjects: boolean): boolean {
  const { sample, cleanOrder, admission, sequentialCutoff, prefetch } = options;
  if (admission && admissionFilters.get(admission.kind).readsKeys) return false;
  return sample === 1 && cleanOrder !== 'address' && (asObjects || sequentialCutoff + prefetch === 0);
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
  /** Dirty data that was sent below by a flush or by cleaning, not by an eviction. */
  cleanings = 0;
  /** Whether a write sets its object's size, as a trace's does. A generated object keeps the size that it drew. */
  readonly resizes: boolean;
  /** Null unless a trace gives its objects TTLs. */
  readonly expiries: Expiries | null;
  private expirations = 0;
  private admittedWeight = 0;
  private readonly filter: AdmissionFilter | null;
  private readonly weighsBytes: boolean;
  private readonly oversize: OversizeWatch;
  private readonly largestWeight: number;

  constructor(options: CacheOptions, context: UntimedContext) {
    const { simulation, name, meters, workload } = context;
    const { admission, sample } = options;
    this.weighsBytes = weighsBytes(options, workload.asObjects);
    const directory = (this.directory = directoryFor(
      capacityOf(options, workload),
      workload.denseHashes,
      this.weighsBytes,
    ));
    // A crash run follows each byte to its frame, and would take an object that moves or expires for lost data.
    const traces = workload.asObjects && !simulation.carriesData ? tracesOf(workload) : [];
    this.resizes = traces.length > 0;
    this.expiries = traces.some(({ hasTtls }) => hasTtls) ? new Expiries() : null;
    if (this.expiries) meters.total('expirations', 'number', () => Math.round(this.expirations / sample));
    if (directory.capacity === 0)
      simulation.warnings.add(
        `${name} is smaller than one block or object, so it holds nothing; raise its \`size\``,
      );
    const eviction = setUpEviction(options, context, directory, this.weighsBytes);
    this.policy = eviction.policy;
    this.largestWeight = eviction.largestWeight;
    this.oversize = new OversizeWatch(this.largestWeight);
    if (directory.capacity > 0) simulation.finalChecks.push(() => this.oversize.warnings(name, 'size'));
    const filtered = { directory, asObjects: workload.asObjects, weighsBytes: this.weighsBytes };
    this.filter = admission
      ? admissionFilters
          .get(admission.kind)
          .create(admission.options, simulation.random(`${name} admission`), filtered)
      : null;

    this.lookups = new Lookups(context, sample);
    meters.reservoir(
      'contents',
      directory.capacity,
      () => directory.usedWeight,
      () => this.admittedWeight - directory.usedWeight,
      () => (this.weighsBytes ? directory.entryCount : directory.usedWeight),
    );
    meters.total('evictions', 'number', () => Math.round(directory.evictions / sample));
    meters.total('writeBacks', 'number', () =>
      Math.round((directory.dirtyEvictions + this.cleanings) / sample),
    );
  }

  /** Tells the policy of a miss, and says whether the entry is now resident. One larger than the cache never is. */
  offer(entry: number, sizeBytes: number, isWanted: boolean): boolean {
    const { directory, filter } = this;
    const weight = this.weightOf(sizeBytes);
    this.oversize.see(weight);
    if (
      isWanted &&
      weight <= this.largestWeight &&
      (filter === null || filter.admits(directory.hashOf(entry), sizeBytes, entry))
    ) {
      this.policy.admit(entry, weight);
      this.admittedWeight += weight;
      this.expiries?.start(entry);
      return true;
    }
    this.policy.bypass?.(entry);
    return false;
  }

  /** Whether `offer` would take every key, at a weight of 1. Whoever then skips it must call `admitted`. */
  get admitsAlike(): boolean {
    return this.filter === null && !this.weighsBytes && this.largestWeight >= 1;
  }

  admitted(count: number): void {
    this.admittedWeight += count;
  }

  /** Admits a block that nobody has asked for yet, past any filter. False if it is cached already, or nothing can be. */
  admitAhead(entry: number): boolean {
    const { directory } = this;
    if (directory.isResident(entry) || directory.capacity === 0) {
      directory.release(entry);
      return false;
    }
    this.policy.admit(entry, 1);
    this.admittedWeight++;
    return true;
  }

  setDirty(entry: number, isDirty: boolean): void {
    if (isDirty === this.directory.isDirty(entry)) return;
    this.directory.setDirty(entry, isDirty);
    this.policy.dirtyChanged?.(entry, isDirty);
  }

  /** The key's entry, once an object whose time is up has left, as if evicted. Use it as `Directory.entryFor`. */
  freshEntryFor(low: number, high: number, file: number): number {
    const { directory, expiries } = this;
    const entry = directory.entryFor(low, high, file);
    if (expiries === null || !directory.isResident(entry) || !expiries.hasExpired(entry)) return entry;
    this.policy.remove(entry);
    directory.evict(entry);
    directory.evictions--;
    this.expirations++;
    return directory.entryFor(low, high, file);
  }

  /**
   * A write has replaced a resident object, where the cache `resizes`. At another weight it is new to the policy, as a new
   * item is to memcached, so no policy need know of resizing. Returns the key's entry, which is not resident if it no longer fits.
   */
  overwrite(entry: number, low: number, high: number, file: number, sizeBytes: number): number {
    const { directory, policy, expiries } = this;
    const weight = this.weightOf(sizeBytes);
    const keptTtl = expiries?.ttlOf(entry);
    let current = entry;
    if (weight === directory.weight(entry)) {
      policy.hit(entry);
    } else {
      this.admittedWeight -= directory.weight(entry);
      this.delete(entry);
      current = directory.entryFor(low, high, file);
      if (weight > this.largestWeight) {
        policy.bypass?.(current);
      } else {
        policy.admit(current, weight);
        this.admittedWeight += weight;
      }
    }
    expiries?.start(current, keptTtl);
    return current;
  }

  /** Drops a key whose data was deleted, dirty or not. */
  delete(entry: number): void {
    if (!this.directory.isResident(entry)) return this.directory.release(entry);
    this.policy.remove(entry);
    this.directory.discard(entry);
  }

  private weightOf(sizeBytes: number): number {
    return this.weighsBytes && sizeBytes > 1 ? sizeBytes : 1;
  }
}
