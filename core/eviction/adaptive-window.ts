// W-TinyLFU with a window that climbs the hit ratio: Einziger, Eytan, Friedman and Manes, Middleware 2018, as the simulator
// of Caffeine 3.2 has it, with that one's ageing of the sketch and its lucky candidates. Unlike it, this never stops climbing.
import type { Random } from '../engine/random';
import { Entry } from './directory';
import { FrequencySketch, SAMPLES_PER_ENTRY } from './frequency-sketch';
import { HillClimber } from './hill-climber';
import type { PolicyContext } from './policy';
import { WindowTinyLfu } from './w-tinylfu-queues';

/** A candidate that is this popular sometimes wins by luck, so that one overrated victim cannot keep everything out. */
const LUCKY_POPULARITY = 6;
const LUCKY_CHANCE = 1 / 128;
/** Past this the sketch grows only as the cache fills, since a cache may be far larger than its workload. */
const MOST_ENTRIES_AHEAD = 65_536;

export class AdaptiveWindow extends WindowTinyLfu {
  private readonly climber = new HillClimber(this.directory.capacity);
  private readonly random: Random;

  constructor({ directory, random }: PolicyContext, shares: { window: number; protected: number }) {
    super(directory, shares, new FrequencySketch(true));
    this.random = random;
  }

  override hit(entry: number): void {
    super.hit(entry);
    this.climb(true);
  }

  override admit(entry: number, weight: number): void {
    const { directory } = this;
    super.admit(entry, weight);
    // The sketch is made for the entries of the full cache, and ages by that number rounded up to a power of two.
    const entries = Math.min(2 ** 30, (this.residents * directory.capacity) / directory.usedWeight);
    this.sketch.expect(Math.min(entries | 0, MOST_ENTRIES_AHEAD));
    this.sketch.period = SAMPLES_PER_ENTRY * (1 << (32 - Math.clz32(entries - 1)));
    this.climb(false);
  }

  override bypass(entry: number): void {
    super.bypass(entry);
    this.climb(false);
  }

  protected override beats(candidate: number, victim: number): boolean {
    const popularity = this.popularity(candidate);
    return (
      popularity > this.popularity(victim) ||
      (popularity >= LUCKY_POPULARITY && this.random.chance(LUCKY_CHANCE))
    );
  }

  private climb(isHit: boolean): void {
    // Until the cache is full, the hit ratio says nothing of the window.
    if (this.directory.evictions > 0 && this.climber.endsSample(isHit, this.residents))
      this.widenWindow(this.climber.nextStep());
  }

  /** The window trades room with the protected queue. Entries pass between it and the old end of probation. */
  private widenWindow(wanted: number): void {
    const { directory, window, probation } = this;
    const step = Math.max(-this.windowLimit, Math.min(this.protectedLimit, wanted));
    this.windowLimit += step;
    this.protectedLimit -= step;
    this.trimProtected();
    while (window.weight > this.windowLimit && window.oldest !== window.newest)
      probation.insertAfter(window.shift(), Entry.None);
    while (!probation.isEmpty && window.weight + directory.weight(probation.oldest) <= this.windowLimit)
      window.push(probation.shift());
  }
}
