import type { Span } from '../engine/measurement';
import type { Mode } from '../layers/shared/declaration';
import type { WorkloadSpec } from '../workloads/spec';
import type { HierarchySpec } from './resolve/hierarchy';

/** In bytes and nanoseconds. */
export const DEFAULT_LIMITS = { maxMemory: 4e9, maxTime: 12 * 3600e9 };

/** Everything that decides a run's result, and nothing else: its hash is the key to the result cache. */
export interface RunSpec {
  hierarchy: HierarchySpec;
  workload: WorkloadSpec;
  asObjects: boolean;
  mode: Mode;
  /** Absent for a cold start. */
  start?: 'steady';
  /** What a steady start divides sizes by, if that is not to be chosen. */
  scale?: number;
  /** In a search's short runs, the share of the usual work that a steady start may take. */
  effort?: number;
  warmup: Span;
  /** Absent when a trace runs to its end. */
  length?: Span;
  /** If set, `length` is only the least: the run goes on until its intervals are this tight. */
  precision?: number;
  /** A run that would need more is refused. `DEFAULT_LIMITS` if left out. */
  maxMemory?: number;
  maxTime?: number;
  seed: number;
  /** What to keep besides the usual, at some cost in speed. */
  record?: ('breakdown' | 'latencies' | 'requests')[];
  standAlone?: boolean;
  /** How many intervals the time series of a run of known length has. */
  points?: number;
  /** In `mode: crash`, the most steps to cut the power at. */
  cuts?: number;
}

/** Whether the run may settle its own scale or length as it goes, as a steady start or a precision has it do. */
export const sizesItself = ({ start, precision }: RunSpec): boolean => (start ?? precision) !== undefined;
