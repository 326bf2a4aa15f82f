// LHD's model: from the ages at which entries hit or were evicted, how many hits an entry of each age can expect for
// the time that it will stay. The constants are those of the authors' simulator.

export const enum Table {
  /** Ages count in steps. The last stands for all that are older. */
  Ages = 20_000,
  Classes = 16,
}
/** What is left of the counts after each lesson. */
export const DECAY = 0.9;
/** Before any lesson, the density of the lowest class at age 0. Each class above has one more. This is libCacheSim's. */
const FIRST_GUESS = 17;
/** Fewer events than this at an age and beyond say nothing. */
const LEAST_EVENTS = 1e-5;

/** Where the class starts of an entry whose last two hits came at ages with this sum. Each halving is a class higher. */
export function classStart(ages: number): number {
  let rank = 0;
  for (let doubled = ages; doubled < Table.Ages && rank < Table.Classes - 1; doubled *= 2) rank++;
  return rank * Table.Ages;
}

/** Each table is indexed by a class's start plus an age. */
export class HitDensities {
  readonly hits = new Float32Array(Table.Classes * Table.Ages);
  readonly evictions = new Float32Array(Table.Classes * Table.Ages);
  readonly densities = new Float32Array(Table.Classes * Table.Ages);

  /** Until the first lesson, the young and the often used are guessed to be worth most. */
  constructor() {
    for (let rank = 0; rank < Table.Classes; rank++) {
      for (let age = 0; age < Table.Ages - 1; age++)
        this.densities[rank * Table.Ages + age] = (FIRST_GUESS + rank) / (age + 1);
      this.densities[(rank + 1) * Table.Ages - 1] = -Infinity;
    }
  }

  /** An age's density is the hits at that age or later, over the time that their entries and the evicted ones stayed from then. */
  learn(): void {
    const { hits, evictions, densities } = this;
    for (let start = 0; start < hits.length; start += Table.Ages) {
      const oldest = start + Table.Ages - 1;
      let laterHits = 0;
      let laterEvents = 0;
      let timeLeft = 0;
      for (let at = oldest; at >= start; at--) {
        hits[at] *= DECAY;
        evictions[at] *= DECAY;
        laterHits += hits[at];
        laterEvents += hits[at] + evictions[at];
        timeLeft += laterEvents;
        if (at < oldest) densities[at] = laterEvents > LEAST_EVENTS ? laterHits / timeLeft : 0;
      }
    }
  }

  /** Recounts for a step of age that is `factor` times as long: a power of two, which may be under one. */
  restep(factor: number): void {
    const pieces = Math.max(1, 1 / factor);
    for (const counts of [this.hits, this.evictions]) {
      const old = counts.slice();
      counts.fill(0);
      for (let at = 0; at < old.length; at++) {
        if (old[at] === 0) continue;
        const age = at % Table.Ages;
        const first = age === Table.Ages - 1 ? age : Math.floor(age / factor);
        for (let piece = 0; piece < pieces; piece++)
          counts[at - age + Math.min(Table.Ages - 1, first + piece)] += old[at] / pieces;
      }
    }
  }
}
