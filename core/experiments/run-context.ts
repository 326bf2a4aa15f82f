import type { Meters } from '../engine/meters';
import type { Simulation } from '../engine/simulation';
import type { Future } from '../eviction/future';
import type { RunSpec } from '../notebook/run-spec';
import { InputError } from '../schema/input-error';
import type { Workload } from '../workloads/workload';
import type { RunResult } from './result';
import type { Miniature } from './steady/miniature';

/** What a stack is built with. */
export interface StackContext {
  simulation: Simulation;
  workload: Workload;
  /** By layer name, for the layers that need one. */
  futures: Map<string, Future>;
  /** Set for a steady start. */
  miniature?: Miniature;
}

/** What each mode's runner is given. */
export interface RunContext extends StackContext {
  spec: RunSpec;
  /** The meters of each stack that is being run, for the forecast of its memory. A runner adds those that it makes. */
  stacks: Meters[];
  /** In the rehearsal of a run of unknown length: how many times as long as it turns out to go on for. */
  lookAhead?: number;
  /** Called now and then with the share done, where the runner can tell. */
  onProgress: (share: number | undefined) => void;
}

/** What a mode's runner measures. */
export type Measured = Omit<RunResult, 'traces'>;

export function outlastedByWarmup(): InputError {
  return new InputError('the workload ended during the warm-up; shorten `warmup`');
}
