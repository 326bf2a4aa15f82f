// Counting hits and misses, for every layer that `isCache`.
import { FLOAT_ZERO } from '../../engine/floats';
import type { MeterGroup } from '../../engine/meters';
import type { UntimedContext } from './declaration';

/** Lookups and their bytes. */
export class HitCounts {
  hits = 0;
  misses = 0;
  hitBytes = FLOAT_ZERO;
  missBytes = FLOAT_ZERO;

  add(isHit: boolean, sizeBytes: number): void {
    if (isHit) {
      this.hits++;
      this.hitBytes += sizeBytes;
    } else {
      this.misses++;
      this.missBytes += sizeBytes;
    }
  }
}

/**
 * With a `sample`, lookups outside it were counted as hits, and each miss stands for many. Taking
 * the rest as hits corrects for a sample that is busier or quieter than its share (SHARDS-adj).
 */
export function reportHits(meters: MeterGroup, counts: () => HitCounts, sample = 1): void {
  const lookups = (): number => counts().hits + counts().misses;
  const allBytes = (): number => counts().hitBytes + counts().missBytes;
  const misses = (): number => Math.min(lookups(), Math.round(counts().misses / sample));
  const missBytes = (): number => Math.min(allBytes(), Math.round(counts().missBytes / sample));
  meters.total('hits', 'number', () => lookups() - misses());
  meters.total('misses', 'number', misses);
  meters.ratio('hitRatio', 'share', () => lookups() - misses(), lookups);
  meters.total('hitBytes', 'bytes', () => allBytes() - missBytes());
  meters.total('missBytes', 'bytes', missBytes);
}

/** Counts and reports a layer's hits and misses, in all and for each tenant. */
export class Lookups {
  readonly all = new HitCounts();
  private readonly byTenant: HitCounts[] | null;

  constructor({ meters, tenantMeters }: UntimedContext, sample = 1) {
    reportHits(meters, () => this.all, sample);
    const byTenant = tenantMeters.map((group) => {
      const own = new HitCounts();
      reportHits(group, () => own, sample);
      return own;
    });
    this.byTenant = byTenant.length > 0 ? byTenant : null;
  }

  get total(): number {
    return this.all.hits + this.all.misses;
  }

  count(isHit: boolean, sizeBytes: number, tenant: number): void {
    this.all.add(isHit, sizeBytes);
    if (this.byTenant !== null) this.byTenant[tenant].add(isHit, sizeBytes);
  }
}
