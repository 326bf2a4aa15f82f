// All that a sharing policy can see and do. It is what Nyx could measure on real hardware (Wu 2022, §5.2.3).

/** A control loop, or a part of one. It yields how many nanoseconds to sleep. */
export type Routine<Result = void> = Generator<number, Result, void>;

/** What a client was promised. */
export interface Terms {
  /** A share of the whole stack's resource. */
  limit?: number;
  p99Ns?: number;
  weight: number;
  maxSlowdown?: number;
}

/** What a client did over a stretch of time. */
export interface Usage {
  /** As the application reports them: misses and hits above Nyx count too. */
  requests: number;
  iops: number;
  latencyMeanNs: number;
  /** How long it waited in vain, if it completed nothing although it was not paused. 0 otherwise. */
  starvedNs: number;
  /** `starvedNs` if it starved, and otherwise 0 unless the gauge keeps latencies. */
  p99Ns: number;
  /** How fast requests arrive, where they come on a schedule of their own. Infinity otherwise. */
  demand: number;
  /** How many of its threads completed a request. */
  threads: number;
  /** As the library counts them. */
  bandwidth: number;
  resourceShare: number;
  /** The delay that would multiply this throughput by `factor`, if nothing else changed. */
  delayFor(factor: number): number;
}

/** Measures one client, from its last restart. */
export interface Gauge {
  readonly client: Client;
  readonly requests: number;
  readonly elapsedNs: number;
  readonly starvedNs: number;
  restart(): void;
  read(): Usage;
  /** The latency that this share of the requests stayed within, if it keeps latencies. */
  quantileNs(share: number): number;
}

/** A tenant, or a group of them. */
export interface Client {
  readonly name: string;
  readonly terms: Terms;
  /** Added to each access, to the nearest 10 ns. */
  delayNs: number;
  isPaused: boolean;
  /** While it owes more than a pause will soon repay, it is not let run to be measured alone. */
  isOverdrawn: boolean;
  /** The share of the resource that a policy has granted it, for a group's own policy to divide. */
  allowance: number;
  /** Since time zero: the sum of 1 ÷ MaxIOPS over its accesses, and their bytes. */
  readonly resourceNs: number;
  readonly bytes: number;
  /** Whether it has an access waiting or under way. */
  readonly isBusy: boolean;
  gauge(keepsLatencies?: boolean): Gauge;
}

export interface Slowdowns {
  /** Measures each client alone, pausing the rest, if the last time was long ago or its workload has changed. */
  refresh(): Routine;
  /**
   * Throughput alone over that of `usage`; undefined for an idle or paused client, or one not yet measured.
   * If `usage` was taken between refreshes, say so, and what their pauses cost is added.
   */
  of(client: Client, usage: Usage, isBetweenPauses?: boolean): number | undefined;
}

/** What each client did over one stretch of time. */
export type Observation = ReadonlyMap<Client, Usage>;

export interface Interference {
  /**
   * Lets the last change settle, and then measures everyone for long enough to know the targets' P99.
   * A trial is cut short as soon as a target is surely missed.
   */
  observe(isTrial?: boolean): Routine<Observation>;
  /** `experimentStep` as a share of this bandwidth, and at most a half. */
  stepOf(usage: Usage): number;
  /** Throttles `suspect` by a step, observes, and restores it. */
  experiment(suspect: Client, before: Observation): Routine<Observation>;
  /** The share by which a client's `experimentMetric` got better. */
  relief(before: Usage, after: Usage): number;
}

export interface Controller {
  readonly clients: readonly Client[];
  readonly nowNs: number;
  /** The share of the resource that these clients have between them. */
  readonly allowance: number;
  /** The resource that standard operations use for each byte. */
  readonly standardNsPerByte: number;
  /** A control interval, with `timeScale` applied. */
  scaled(intervalNs: number): number;
  /** Says that the policy works in cycles of this length, so that a run measures whole ones. */
  worksInCycles(cycleNs: number): void;
  /** Adds to the run's warnings, if `check` has any to give at the end. */
  warnAtEnd(check: () => string[]): void;
  /** Runs another loop beside the policy's own. */
  spawn(routine: Routine): void;
  /** Ask for these two before the first `yield`, since they add to what the run reports. */
  slowdowns(): Slowdowns;
  interference(): Interference;
}

export interface SharingDeclaration<O = unknown> {
  name: string;
  /** As charts and tables write it, where a capital is not enough. */
  title?: string;
  description: string;
  /** The key without which it has nothing to do. */
  needs?: 'limit' | 'slo';
  /** `options` are the layer's: a policy's keys sit beside the others, so that sweeps reach them. */
  govern(nyx: Controller, options: O): Iterable<number>;
  /** What runs under `algorithm: published`, if that differs. */
  published?(nyx: Controller, options: O): Iterable<number>;
}
