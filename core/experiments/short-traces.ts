import { NS_PER_SECOND } from '../engine/simulation';
import type { RunSpec } from '../notebook/run-spec';
import { formatNumber, formatQuantity, plural } from '../schema/units';
import type { Workload } from '../workloads/workload';
import type { Measured } from './run-context';

/** For a run that was asked for more than its traces hold. */
export function shortTraceWarnings({ length }: RunSpec, workload: Workload, { metrics }: Measured): string[] {
  if (length === undefined || !workload.hasRunOutOfTraces) return [];
  const remedy = (key: string): string =>
    `set \`loop: forever\` on the workload to repeat it, or remove \`${key}\``;
  if ('requests' in length) {
    const share = `${formatNumber(metrics.requests)} of the ${plural(length.requests, 'request')}`;
    return metrics.requests < length.requests
      ? [`the trace ended after ${share} asked for; ${remedy('requests')}`]
      : [];
  }
  const seconds = length.ns / NS_PER_SECOND;
  const isShort = (metrics.seconds ?? 0) < 0.99 * seconds;
  return isShort
    ? [`the trace ended before the ${formatQuantity(seconds, 'time')} asked for; ${remedy('duration')}`]
    : [];
}
