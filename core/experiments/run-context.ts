import type { Simulation } from '../engine/simulation';
import type { Future } from '../eviction/future';
import type { RunSpec } from '../notebook/run-spec';
import { InputError } from '../schema/input-error';
import { goesOnAlike } from '../workloads/long-use';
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
  /** Called now and then with the share done, where the runner can tell. */
  onProgress: (share: number | undefined) => void;
}

/** What a mode's runner measures. */
export type Measured = Omit<RunResult, 'traces'>;

/** Whether this pass only records lookups, and must so go on well past where the real one may end. */
export function mustLookAhead({ spec, futures }: Pick<RunContext, 'spec' | 'futures'>): boolean {
  const isOpenEnded = (spec.start === 'steady' || spec.precision !== undefined) && goesOnAlike(spec.workload);
  return isOpenEnded && [...futures.values()].some(({ isRecorded }) => !isRecorded);
}

/** How many times as long as it has been so far. */
export const LOOK_AHEAD = 3;

export function outlastedByWarmup(): InputError {
  return new InputError('the workload ended during the warm-up; shorten `warmup`');
}
