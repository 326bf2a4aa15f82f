// What an experiment comes to once every name is resolved. All of it is plain data.
import type { Mode } from '../layers/shared/declaration';
import type { QuantityKind } from '../schema/units';
import type { Factor, Setting } from './factor';
import type { ChartOptions } from './resolve/chart';
import type { Search } from './resolve/search';
import type { RunSpec } from './run-spec';

export type { Factor, Setting };

/** What tells a run from the others of its experiment. */
export interface RunIdentity {
  hierarchy: string;
  workload: string;
  seed: number;
  params: Record<string, unknown>;
  /** The index of its setting in each of the experiment's factors. */
  choices: number[];
  /** The measurement that it repeats, in a calibrated device's profile. */
  origin?: string;
}

/** The ways in which a check makes several values one. */
export const TAKES = ['max', 'min', 'mean', 'median', 'deviation'] as const;
export type Take = (typeof TAKES)[number];

/** A metric of a run, or its time series between two times in seconds. */
export interface Reading {
  metric: string;
  during?: [number, number];
  /** Of the series. The mean if left out. */
  overTime?: Take;
}

export interface Check {
  name: string;
  value: Reading;
  over?: Reading;
  /** The picked points: the indices of each one's repeats, and of its counterpart's in a ratio. */
  points: { runs: number[]; overRuns?: number[] }[];
  /** Combines the points' values, or with a list of references their errors. */
  take?: Take;
  /** One, or one for each point. */
  references: number[];
  kind: QuantityKind;
  expect: 'about' | 'atLeast' | 'atMost';
  /** Whether the error is that of the value, or that of a ratio's distance from 1. */
  judge: 'value' | 'gain';
  tolerance: number;
  source: string;
  against: 'measurement' | 'words' | 'theory';
  basis: 'predicted' | 'fitted';
  scaling?: string;
  miss?: string;
}

/** A layer that a notebook leaves with the name of its kind. */
export interface LayerNaming {
  /** Its proper name, if it has one: `NVPC`, but not "cache". */
  title?: string;
}

export interface Outline {
  name: string;
  mode: Mode;
  factors: Factor[];
  chart: ChartOptions;
  checks: Check[];
  search?: Search;
  /** What each meter of its runs is called, by its name without its owner. */
  meterLabels?: Record<string, string>;
  /** The layers that have the name of their kind. Any other name is the user's. */
  layers?: Record<string, LayerNaming>;
  /** Set if every run's hits and misses are of blocks: their size, or 0 if that is not one known size. */
  hitBlockBytes?: number;
  /** The names of each two hierarchies that are the same but for one cache. */
  cachePairs?: { cached: string; plain: string }[];
  /** The `choices`, joined by commas, of the runs whose policy knows the future. They are bounds, and no designs. */
  foreseeing?: string[];
}

export interface Plan extends Outline {
  runs: (RunIdentity & { spec: RunSpec })[];
}
