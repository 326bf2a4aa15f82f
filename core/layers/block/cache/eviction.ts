import type { Directory } from '../../../eviction/directory';
import type { EvictionPolicy, WarmUp } from '../../../eviction/policy';
import { evictionPolicies } from '../../../eviction/registry';
import { tracesOf } from '../../../workloads/spec';
import type { UntimedContext } from '../../shared/declaration';
import type { CacheOptions } from './options';

/** Makes a cache's policy, and passes on to the run what the policy asks of it. */
export function setUpEviction(
  { eviction: { kind, options }, sample }: CacheOptions,
  { simulation, name, workload, future }: UntimedContext,
  directory: Directory,
  weighsBytes: boolean,
): { policy: EvictionPolicy; largestWeight: number } {
  const declaration = evictionPolicies.get(kind);
  const warmUp: WarmUp = {
    get entries() {
      return directory.capacity / (weighsBytes ? workload.itemBytes() : 1);
    },
    waitUntil: (isReady) =>
      simulation.controlLoops.push({
        owner: name,
        settlingNs: 0,
        get settlingRequests() {
          return isReady() ? 0 : Infinity;
        },
      }),
  };
  return {
    policy: declaration.create(options, {
      directory,
      random: simulation.random(`${name} eviction`),
      future,
      sample,
      note: (text) => simulation.finalNotes.push(() => [text() ?? []].flat()),
      warmUp: workload.startsSteady && tracesOf(workload).length === 0 ? warmUp : undefined,
    }),
    largestWeight: declaration.largestWeight?.(options, directory.capacity) ?? directory.capacity,
  };
}
