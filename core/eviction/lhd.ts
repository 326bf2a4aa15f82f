// LHD, least hit density: Beckmann, Chen and Cidon, NSDI 2018, as in the authors' simulator, which libCacheSim includes.
// Unlike that, it has no classes for applications, learns from deletions, and clears a suspect once it is evicted.
// Its times all follow `interval`, which is shorter in a sample of keys and in a steady start.
import { count } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import { Entry } from './directory';
import { classStart, DECAY, HitDensities, Table } from './hit-densities';
import type { EvictionDeclaration, PolicyContext } from './policy';
import { RandomEviction } from './random';
import { samplesKey } from './residents';

const keys = {
  samples: samplesKey(32),
  interval: defaulted(
    count({ min: 1000 }),
    '1048576',
    'The lookups between its lessons. Before the first it only guesses, so lower this for a short trace.',
  ),
};

/** For its first so many lessons it draws few samples and spares some entries, the explorers, to see longer lifetimes. */
const EARLY_LESSONS = 50;
const EARLY_SAMPLES = 8;
const EXPLORER_SHARE = 0.01;
const EXPLORER_CHANCE = 1 / 32;
/** The lessons at which the step of age is fitted to the number of entries, so that the table covers 100 times that. */
const RESTEP_LESSONS = [5, 25];
const STEPS_PER_CACHEFUL = Table.Ages / 100;
const FIRST_STEPS_PER_INTERVAL = 1024;
const SUSPECTS = 8;
/** A steady start waits until the early lessons have faded. It brings them closer together, but no closer than this. */
const STEADY_LESSONS = 2 * EARLY_LESSONS;
const STEADY_INTERVAL = 16_384;
const UNTAUGHT_NOTE =
  '`lhd` ended before its first lesson, so it only guessed; run for longer, or lower its `interval`';

const enum Row {
  UsedAt,
  Weight,
  ClassStart,
  /** 1 for an explorer, which is added to its density so that it stays. */
  Explores,
  Length,
}

/** An entry's counter is the age at which it last hit. */
class Lhd extends RandomEviction {
  lessons = 0;
  private readonly model = new HitDensities();
  private now = 0;
  private nextLessonAt: number;
  private agesPerLookup: number;
  private explorerRoom: number;
  /** New entries that looked worse than recent victims. They are in every sample, which stands in for not admitting them. */
  private readonly suspects = new Int32Array(SUSPECTS);
  private nextSuspect = 0;
  private meanVictimDensity = 0;

  constructor(
    { directory, random }: PolicyContext,
    private readonly samples: number,
    private readonly interval: number,
  ) {
    super(directory, random, Row.Length);
    this.nextLessonAt = interval;
    this.agesPerLookup = 1 / powerOfTwoFrom(interval / FIRST_STEPS_PER_INTERVAL);
    this.explorerRoom = directory.part(EXPLORER_SHARE);
  }

  override hit(entry: number): void {
    const { directory } = this;
    const { rows } = this.residents;
    const row = this.rowOf(entry);
    const age = this.ageIn(row);
    this.model.hits[rows[row + Row.ClassStart] + age]++;
    this.explorerRoom += rows[row + Row.Explores] * rows[row + Row.Weight];
    rows[row + Row.ClassStart] = classStart(age + directory.counter(entry));
    directory.setCounter(entry, age);
    this.beginLifetime(row);
    this.tick();
  }

  override admit(entry: number, weight: number): void {
    super.admit(entry, weight);
    const { rows } = this.residents;
    const row = this.rowOf(entry);
    rows[row + Row.Weight] = weight;
    rows[row + Row.ClassStart] = 0;
    this.beginLifetime(row);
    if (this.densityIn(row) < this.meanVictimDensity) {
      this.suspects[this.nextSuspect] = entry;
      this.nextSuspect = (this.nextSuspect + 1) % SUSPECTS;
    }
    this.tick();
  }

  bypass(): void {
    this.tick();
  }

  /** A deletion ends a lifetime without a hit, as an eviction does. */
  override remove(entry: number): void {
    const { suspects } = this;
    const { rows } = this.residents;
    const row = this.rowOf(entry);
    this.model.evictions[rows[row + Row.ClassStart] + this.ageIn(row)]++;
    this.explorerRoom += rows[row + Row.Explores] * rows[row + Row.Weight];
    for (let i = 0; i < SUSPECTS; i++) if (suspects[i] === entry) suspects[i] = Entry.None;
    super.remove(entry);
  }

  protected override victim(): number {
    const { residents, suspects } = this;
    const count = residents.draw(
      this.lessons > EARLY_LESSONS ? this.samples : Math.min(this.samples, EARLY_SAMPLES),
    );
    let victim = 0;
    let lowest = Infinity;
    for (let i = 0; i < count + SUSPECTS; i++) {
      if (i >= count && suspects[i - count] === Entry.None) continue;
      const slot = i < count ? residents.drawn[i] : residents.slotOf(suspects[i - count]);
      const density = this.densityIn(slot * Row.Length);
      if (density >= lowest) continue;
      lowest = density;
      victim = slot;
    }
    this.meanVictimDensity = DECAY * this.meanVictimDensity + (1 - DECAY) * Math.max(0, lowest);
    return residents.entryIn(victim);
  }

  private beginLifetime(row: number): void {
    const { rows } = this.residents;
    const explores =
      this.lessons < EARLY_LESSONS && this.explorerRoom > 0 && this.random.chance(EXPLORER_CHANCE);
    if (explores) this.explorerRoom -= rows[row + Row.Weight];
    rows[row + Row.Explores] = explores ? 1 : 0;
    rows[row + Row.UsedAt] = this.now;
  }

  private tick(): void {
    if (++this.now < this.nextLessonAt) return;
    this.nextLessonAt += this.interval;
    if (RESTEP_LESSONS.includes(this.lessons++)) {
      const step = Math.max(2, powerOfTwoFrom(this.residents.count / STEPS_PER_CACHEFUL));
      this.model.restep(step * this.agesPerLookup);
      this.agesPerLookup = 1 / step;
    }
    this.model.learn();
  }

  private rowOf(entry: number): number {
    return this.residents.slotOf(entry) * Row.Length;
  }

  private ageIn(row: number): number {
    const steps = (this.now - this.residents.rows[row + Row.UsedAt]) * this.agesPerLookup;
    return steps < Table.Ages ? steps | 0 : Table.Ages - 1;
  }

  private densityIn(row: number): number {
    const { rows } = this.residents;
    const density = this.model.densities[(rows[row + Row.ClassStart] | 0) + this.ageIn(row)];
    return density / rows[row + Row.Weight] + rows[row + Row.Explores];
  }
}

const powerOfTwoFrom = (least: number): number => 2 ** Math.max(0, Math.ceil(Math.log2(least)));

export const lhd: EvictionDeclaration<Options<typeof keys>> = {
  name: 'lhd',
  title: 'LHD',
  description:
    'Learns how many hits an entry of each age can expect. Of a random sample, it evicts the one that promises the fewest for its size and stay.',
  options: options(keys),
  create({ samples, interval }, context) {
    const { sample = 1, warmUp } = context;
    const hurried = warmUp ? Math.max(STEADY_INTERVAL, warmUp.entries / 2) : Infinity;
    const policy = new Lhd(context, samples, Math.ceil(Math.min(interval * sample, hurried)));
    warmUp?.waitUntil(() => policy.lessons >= STEADY_LESSONS);
    context.note?.(() => (policy.lessons === 0 ? UNTAUGHT_NOTE : undefined));
    return policy;
  },
};
