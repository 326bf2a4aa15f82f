/** What a number measures. Results hold bytes, seconds, and shares from 0 to 1. */
export type Dimension = 'number' | 'bytes' | 'time' | 'bandwidth' | 'rate' | 'share';

/** Whose meter it is: the workload's or the stack's as a whole, or a named tenant's, layer's or device's. */
export type Section = 'workload' | 'tenants' | 'layers' | 'devices' | 'stack' | 'breakdown';

/** A table of values that a layer reports, such as a profile. */
export interface Grid {
  rowTitle: string;
  columnTitle: string;
  rows: string[];
  columns: string[];
  /** By row, then column. */
  values: number[][];
  dimension: Dimension;
}

/** A device or a layer that can be saturated, by any one of its resources. */
export interface Part {
  name: string;
  /** One with a `label`, such as "3,000 IOPS limit", is named when it is the busiest. */
  resources: { busyNs(nowNs: number): number; label?: string }[];
}

type Reading = () => number;

/** The value of every counter at one instant. */
export type Snapshot = Float64Array;

export interface Meter {
  section: Section;
  owner: string;
  name: string;
  dimension: Dimension;
  /** Whether it means something over any stretch of time, and so has a time series. */
  hasSeries: boolean;
  between(start: Snapshot, end: Snapshot): number;
}

/** Something that takes data in and, in the long run, must give as much up. While it fills, a run is not steady. */
export interface Reservoir {
  section: Section;
  owner: string;
  /** What a cache holds, the part of that which is still to be written back, or room that is being used for the first time. */
  kind: 'contents' | 'dirty' | 'lap';
  /** Infinity for dirty data that leaves only when other data pushes it out. */
  capacity: number;
  levelAt: (snapshot: Snapshot) => number;
  /** All that has left it, in the same unit. */
  outflowAt: (snapshot: Snapshot) => number;
  /** How many blocks or objects it holds now. */
  entries: Reading;
}

/** What the simulator keeps for each block or object that a layer or a device has seen. */
export interface Bookkeeping {
  owner: string;
  entries: Reading;
  mostEntries: Reading;
}

/**
 * Everything that a run reports. The hot path only adds to plain counters and never resets them:
 * a total after warm-up and a point of a time series are both differences of two snapshots.
 */
export class Meters {
  readonly all: Meter[] = [];
  /** Those that report a `utilisation`. */
  readonly parts: (Part & { busiestLabel(start: Snapshot, end: Snapshot): string | undefined })[] = [];
  readonly reservoirs: Reservoir[] = [];
  readonly bookkeeping: Bookkeeping[] = [];
  private readonly readings: Reading[];

  constructor(readonly clock: { readonly nowNs: number; readonly scale?: number }) {
    this.readings = [() => clock.nowNs / 1e9];
  }

  of(section: Section, owner = ''): MeterGroup {
    return new MeterGroup(this, section, owner);
  }

  snapshot(): Snapshot {
    const { readings } = this;
    const snapshot = new Float64Array(readings.length);
    for (let place = 0; place < readings.length; place++) snapshot[place] = readings[place]();
    return snapshot;
  }

  /** Adds a counter to future snapshots, and returns its place in them. */
  watch(reading: Reading): number {
    return this.readings.push(reading) - 1;
  }
}

/** The place of the clock, in seconds, in a snapshot. */
export const CLOCK = 0;

/** How much one counter grew for each unit that another grew; 0 if the other stood still. */
export function slope(top: number, bottom: number): Meter['between'] {
  return (start, end) => {
    const run = end[bottom] - start[bottom];
    return run > 0 ? (end[top] - start[top]) / run : 0;
  };
}

/** The meters of one layer or device. */
export class MeterGroup {
  constructor(
    private readonly meters: Meters,
    private readonly section: Section,
    private readonly owner: string,
  ) {}

  /** Reports how much a counter grew. */
  total(name: string, dimension: Dimension, counter: Reading): void {
    const place = this.meters.watch(counter);
    this.add(name, dimension, false, (start, end) => end[place] - start[place]);
  }

  /** Reports a counter's growth per second. */
  rate(name: string, dimension: Dimension, counter: Reading): void {
    this.add(name, dimension, true, slope(this.meters.watch(counter), CLOCK));
  }

  /** Reports one counter's growth over another's. */
  ratio(name: string, dimension: Dimension, top: Reading, bottom: Reading): void {
    this.add(name, dimension, true, slope(this.meters.watch(top), this.meters.watch(bottom)));
  }

  /** Reports a function of how much some counters grew. It is called only once the run is over. */
  derived(
    name: string,
    dimension: Dimension,
    counters: Reading[],
    combine: (growths: number[]) => number,
  ): void {
    const places = counters.map((counter) => this.meters.watch(counter));
    this.add(name, dimension, true, (start, end) =>
      combine(places.map((place) => end[place] - start[place])),
    );
  }

  /** Reports the latest value of a setting or a level. A miniature's bytes are reported at their real size. */
  level(name: string, dimension: Dimension, value: Reading): void {
    const place = this.meters.watch(value);
    const { clock } = this.meters;
    this.add(
      name,
      dimension,
      true,
      (_, end) => end[place] * (dimension === 'bytes' ? (clock.scale ?? 1) : 1),
    );
  }

  /** Lets a steady start wait for it, and a cold one warn of it. It is not reported. Count in blocks, or else give the `entries`. */
  reservoir(
    kind: Reservoir['kind'],
    capacity: number,
    level: Reading,
    outflow: Reading,
    entries = level,
  ): void {
    const { meters, section, owner } = this;
    if (kind !== 'lap' && capacity < Infinity)
      this.keepsEntries(entries, () => (capacity * entries()) / Math.max(1, level()));
    const [levelAt, outflowAt] = [level, outflow]
      .map((reading) => meters.watch(reading))
      .map((place) => (snapshot: Snapshot) => snapshot[place]);
    meters.reservoirs.push({ section, owner, kind, capacity, levelAt, outflowAt, entries });
  }

  /** Lets a run foresee the memory that it will need. A reservoir with a capacity does this itself. */
  keepsEntries(entries: Reading, mostEntries: Reading): void {
    this.meters.bookkeeping.push({ owner: this.owner, entries, mostEntries });
  }

  /** Makes a steady start wait until `done` has come to `length`, if it is on its way there. */
  firstLap(length: number, done: Reading): void {
    this.reservoir(
      'lap',
      length,
      () => Math.min(length, done()),
      () => Math.max(0, done() - length),
    );
  }

  /** Reports something that never changes. */
  constant(name: string, dimension: Dimension, value: number): void {
    this.add(name, dimension, false, () => value);
  }

  /** Reports the share of time that the busiest of some resources worked. */
  utilisation(resources: Part['resources']): void {
    const { meters } = this;
    const slopes = resources.map((each) =>
      slope(
        meters.watch(() => each.busyNs(meters.clock.nowNs)),
        CLOCK,
      ),
    );
    meters.parts.push({
      name: this.owner,
      resources,
      busiestLabel(start, end) {
        const loads = slopes.map((busy) => busy(start, end));
        return resources[loads.indexOf(Math.max(...loads))]?.label;
      },
    });
    this.add('utilisation', 'share', true, (start, end) => {
      return Math.min(1, Math.max(0, ...slopes.map((busy) => busy(start, end) / 1e9)));
    });
  }

  private add(name: string, dimension: Dimension, hasSeries: boolean, between: Meter['between']): void {
    this.meters.all.push({ section: this.section, owner: this.owner, name, dimension, hasSeries, between });
  }
}
