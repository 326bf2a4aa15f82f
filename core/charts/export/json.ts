// The public form of results.
import { type Verdict, verdictsOf } from '../../experiments/checks';
import type { Report, Run, RunResult } from '../../experiments/result';
import { FORMAT_VERSION } from '../../notebook/file/document';
import type { Check } from '../../notebook/plan';
import { bottleneckOf } from '../text/bottleneck';
import { warningsIn } from '../text/caveats';
import { type Finding, findingsOf } from '../text/findings/findings';
import { FEW_SAMPLES_CAVEAT } from '../text/verdicts';

/** A run that failed has `error` in place of its measurements. */
export type RunRecord = Pick<Run, 'hierarchy' | 'workload' | 'seed' | 'params' | 'search'> &
  Partial<Omit<RunResult, 'dimensions' | 'bursts'>> & {
    bottleneck?: ReturnType<typeof bottleneckOf>;
    error?: string;
  };

export type CheckRecord = Pick<Check, 'name' | 'judge' | 'tolerance' | 'against' | 'basis' | 'source'> &
  Pick<Verdict, 'status' | 'value' | 'error' | 'worst'> & { reference: number | number[]; warning?: string };

export interface Results {
  tierbook: number;
  experiments: {
    name: string;
    simulatedRequests?: number;
    findings?: Finding[];
    checks: CheckRecord[];
    runs: RunRecord[];
  }[];
}

function checkRecord({ check, status, value, error, worst, hasFewSamples }: Verdict): CheckRecord {
  const { name, references, judge, tolerance, against, basis, source } = check;
  const reference = references.length === 1 ? references[0] : references;
  const record = { name, status, value, reference, error, worst, judge, tolerance, against, basis, source };
  return hasFewSamples ? { ...record, warning: FEW_SAMPLES_CAVEAT } : record;
}

function runRecords(report: Report): RunRecord[] {
  const warningsOf = warningsIn(report);
  return report.runs.map((run) => {
    const { hierarchy, workload, seed, params, search, result, failure } = run;
    return {
      hierarchy,
      workload,
      seed,
      params,
      search,
      ...result,
      warnings: result && warningsOf(run),
      bottleneck: result && bottleneckOf(result),
      bursts: undefined,
      dimensions: undefined,
      error: failure?.message,
    };
  });
}

export function resultsFrom(reports: Report[]): Results {
  const experiments = reports.map((report) => ({
    name: report.name,
    simulatedRequests: report.simulatedRequests,
    findings: findingsOf(report),
    checks: verdictsOf(report).map(checkRecord),
    runs: runRecords(report),
  }));
  return { tierbook: FORMAT_VERSION, experiments };
}

export function toJson(reports: Report[]): string {
  return `${JSON.stringify(resultsFrom(reports))}\n`;
}
