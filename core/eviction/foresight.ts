import type { Directory } from './directory';
import type { Future } from './future';
import { Lru } from './lru';
import type { EvictionPolicy, PolicyContext } from './policy';

/** Stands in for a policy that `needsFuture`, in the rehearsal. */
class Recorder extends Lru {
  constructor(
    directory: Directory,
    private readonly future: Future,
  ) {
    super(directory);
  }

  override hit(entry: number): void {
    this.bypass(entry);
    super.hit(entry);
  }

  override admit(entry: number, weight: number): void {
    this.bypass(entry);
    super.admit(entry, weight);
  }

  bypass(entry: number): void {
    this.future.record(this.directory, entry);
  }
}

/** The policy that `create` makes, once the future is recorded. It must call `nextUse` once for each lookup. */
export function withForesight(
  { directory, future }: PolicyContext,
  create: (nextUse: (entry: number) => number) => EvictionPolicy,
): EvictionPolicy {
  if (future === undefined) return new Lru(directory);
  return future.isRecorded ? create(future.reader(directory)) : new Recorder(directory, future);
}
