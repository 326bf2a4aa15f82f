// Caffeine's hill climber, with the constants of its version 3.2.

/** A sample lasts for so many lookups for each entry in the cache, so a miniature climbs as the real cache does. */
const LOOKUPS_PER_ENTRY = 10;
/** As a share of the cache. */
const FULL_STEP = 0.0625;
const STEP_DECAY = 0.98;
/** A change in the hit ratio of this much means that the workload has changed. */
const RESTART_CHANGE = 0.05;

/** Steps a size one way while the hit ratio rises, and turns round when it falls. Its steps shrink as it closes in. */
export class HillClimber {
  private hits = 0;
  private lookups = 0;
  private lastHitRatio = 0;
  private direction = -1;
  private step = FULL_STEP;

  constructor(private readonly capacity: number) {}

  /** Counts a lookup, and says whether it is time for `nextStep`. */
  endsSample(isHit: boolean, entries: number): boolean {
    if (isHit) this.hits++;
    return ++this.lookups >= LOOKUPS_PER_ENTRY * entries;
  }

  /** How much weight to add to the size, or to take from it if negative. Starts a new sample. */
  nextStep(): number {
    const hitRatio = this.hits / this.lookups;
    if (hitRatio < this.lastHitRatio) this.direction = -this.direction;
    const hasChanged = Math.abs(hitRatio - this.lastHitRatio) >= RESTART_CHANGE;
    this.step = hasChanged ? FULL_STEP : this.step * STEP_DECAY;
    this.lastHitRatio = hitRatio;
    this.hits = this.lookups = 0;
    return this.direction * Math.round(this.step * this.capacity);
  }
}
