import { traceFilesOf, type WorkloadSpec } from '../workloads/spec';
import { changedDuringRun, stampOf } from '../workloads/traces/input/disk-file';
import type { Outcome } from './result';

/** An experiment's traces as they were when it began. A reader notices a change within its own run, and this one between runs. */
export class TraceStamps {
  private readonly stamps: Map<string, string>;

  constructor(workloads: WorkloadSpec[]) {
    const paths = new Set([...new Set(workloads)].flatMap(traceFilesOf));
    this.stamps = new Map([...paths].map((path) => [path, stampOf(path)]));
  }

  /** What a run of this workload comes to, if one of its files has changed. */
  failureOf(workload: WorkloadSpec): Outcome | undefined {
    const changed = traceFilesOf(workload).find((path) => stampOf(path) !== this.stamps.get(path));
    return changed === undefined
      ? undefined
      : { failure: { message: changedDuringRun(changed).message, isBadInput: true } };
  }
}
