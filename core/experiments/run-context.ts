import type { Simulation } from '../engine/simulation';
import type { Future } from '../eviction/future';
import type { RunSpec } from '../notebook/run-spec';
import { InputError } from '../schema/input-error';
import type { Workload } from '../workloads/workload';
import type { RunResult } from './result';

/** What a stack is built with. */
export interface StackContext {
  simulation: Simulation;
  workload: Workload;
  /** By layer name, for the layers that need one. */
  futures: Map<string, Future>;
}

/** What each mode's runner is given. */
export interface RunContext extends StackContext {
  spec: RunSpec;
  /** Called now and then with the share done, where the runner can tell. */
  onProgress: (share: number | undefined) => void;
}

/** What a mode's runner measures. */
export type Measured = Omit<RunResult, 'traces'>;

export function outlastedByWarmup(): InputError {
  return new InputError('the workload ended during the warm-up; shorten `warmup`');
}
