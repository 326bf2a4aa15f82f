import { sum } from '../../engine/statistics';
import { replaysTrace } from '../long-use';
import type { TenantSpec, WorkloadSpec } from '../spec';

/** Enough to show a job's mix and sizes. */
const MIN_REQUESTS = 1000;

function expectedRequestsOf({ job, stopAfter = [] }: TenantSpec): number {
  const counts = stopAfter.map((limit) => ('requests' in limit ? limit.requests : Infinity));
  return job?.expectedRequests ?? Math.min(...counts);
}

/**
 * The workload cut down to about so many requests, with some of every tenant, where its first requests would
 * all be those of its first jobs. Tenants keep their proportions if all have a known length, and else get equal shares.
 */
export function sampleOf(workload: WorkloadSpec, requests: number): WorkloadSpec | undefined {
  const { tenants, warnings } = workload;
  const takesTurns =
    tenants.length > 1 &&
    tenants.some(({ job, startAfter = [] }) => job ?? startAfter.some((each) => typeof each === 'string'));
  if (!takesTurns || tenants.some(replaysTrace)) return undefined;
  const expected = tenants.map(expectedRequestsOf);
  const total = sum(expected);
  const counts = expected.map((own) => {
    const share = total < Infinity ? own / total : 1 / tenants.length;
    return Math.min(own, Math.max(MIN_REQUESTS, Math.ceil(share * requests)));
  });
  const sampled = tenants.map((tenant, i): TenantSpec => {
    const { job } = tenant;
    if (counts[i] === expected[i] && job?.passes.limit) return tenant;
    return {
      ...tenant,
      stopAfter: [{ requests: counts[i] }],
      job: job && { ...job, passes: { ...job.passes, limit: undefined } },
    };
  });
  const unequal =
    'how many requests some tenants make depends on the device, so this profile takes as many from each';
  return { tenants: sampled, warnings: total < Infinity ? warnings : [...warnings, unequal] };
}
