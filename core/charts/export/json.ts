// The public form of results.
import { type Verdict, verdictsOf } from '../../experiments/checks';
import type { Report, Run, RunResult } from '../../experiments/result';
import { FORMAT_VERSION } from '../../notebook/file/document';
import type { Check } from '../../notebook/plan';
import { bottleneckOf } from '../text/bottleneck';

/** A run that failed has `error` in place of its measurements. */
export type RunRecord = Pick<Run, 'hierarchy' | 'workload' | 'seed' | 'params' | 'search'> &
  Partial<Omit<RunResult, 'dimensions'>> & { bottleneck?: ReturnType<typeof bottleneckOf>; error?: string };

export type CheckRecord = Pick<Check, 'name' | 'tolerance' | 'basis' | 'source'> &
  Pick<Verdict, 'status' | 'value' | 'error'> & { reference: number | number[] };

export interface Results {
  tierbook: number;
  experiments: { name: string; simulatedRequests?: number; checks: CheckRecord[]; runs: RunRecord[] }[];
}

export function resultsFrom(reports: Report[]): Results {
  const experiments = reports.map((report) => ({
    name: report.name,
    simulatedRequests: report.simulatedRequests,
    checks: verdictsOf(report).map(
      ({ check: { name, references, tolerance, basis, source }, status, value, error }) => ({
        name,
        status,
        value,
        reference: references.length === 1 ? references[0] : references,
        error,
        tolerance,
        basis,
        source,
      }),
    ),
    runs: report.runs.map(({ hierarchy, workload, seed, params, search, result, failure }) => ({
      hierarchy,
      workload,
      seed,
      params,
      search,
      ...result,
      bottleneck: result && bottleneckOf(result),
      dimensions: undefined,
      error: failure?.message,
    })),
  }));
  return { tierbook: FORMAT_VERSION, experiments };
}

export function toJson(reports: Report[]): string {
  return `${JSON.stringify(resultsFrom(reports))}\n`;
}
