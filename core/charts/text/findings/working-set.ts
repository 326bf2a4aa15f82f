// What a workload's profile says of the data that it touches.
import type { RunResult, WorkloadProfile } from '../../../experiments/result';
import { formatNumber, formatQuantity, plural } from '../../../schema/units';
import type { Finding } from './points';
import { FLAT } from './shape';

/** With this share of first uses, a longer run would probably touch more. */
const MANY_FIRST_USES = 0.1;
const HOT_SHARE = 0.8;

const share = (value: number): string => formatQuantity(value, 'share');

function workingSet(
  { metrics }: RunResult,
  { unit, keys, footprintBytes, popularity }: WorkloadProfile,
): string {
  const things = unit === 'blocks' ? `${plural(keys, 'block')} of 4 KiB` : plural(keys, 'object');
  const hot = popularity.y.findIndex((each) => each >= HOT_SHARE);
  const skew =
    hot >= 0 && popularity.x[hot] <= keys / 2
      ? ` The most popular ${share(popularity.x[hot] / keys)} of them get ${share(popularity.y[hot])} of the lookups.`
      : '';
  const whose = metrics.requests === 1 ? 'this request' : `these ${formatNumber(metrics.requests)} requests`;
  return `The working set of ${whose} is ${formatQuantity(footprintBytes, 'bytes')}, in ${things}.${skew}`;
}

/** The curve is exact, and ends where only first uses miss. */
function knee({ missRatio: { x, y }, unit, keys, footprintBytes }: WorkloadProfile, cold: number): string {
  const firstUses = 'cold misses, the first use of their data';
  if (cold >= 1 - FLAT)
    return `A cache can hardly help unless it prefetches, since ${share(cold)} of lookups are ${firstUses}.`;
  const at = y.findIndex((missRatio) => missRatio * (1 - FLAT) <= cold);
  const size =
    unit === 'blocks'
      ? formatQuantity(x[at], 'bytes')
      : `${plural(x[at], 'object')} (${formatQuantity((x[at] * footprintBytes) / keys, 'bytes')} at their mean size)`;
  const rest = share(y[at]) === share(cold) ? 'Those are' : `At any size ${share(cold)} are`;
  return `An LRU cache that starts empty stops helping past ${size}, where ${share(y[at])} of lookups miss. ${rest} ${firstUses}.`;
}

export function profileFindings(result: RunResult, profile: WorkloadProfile): Finding[] {
  const cold = profile.missRatio.y.at(-1);
  const isOverstated = result.warnings.some((text) => text.includes('footprint is overstated'));
  if (cold === undefined || profile.keys === 0 || isOverstated) return [];
  const isShort = cold >= MANY_FIRST_USES;
  const touched = workingSet(result, profile);
  // The profile of any other workload is a sample, whose curve says as much of the sample's length as of the workload.
  if (result.traces.length === 0) {
    const more = isShort
      ? ` ${share(cold)} of the lookups are first uses, so a longer run may touch more.`
      : '';
    return [{ kind: 'working set', text: touched + more }];
  }
  const caveat = isShort
    ? ' The trace is short for what it touches, so a longer one may need a larger cache.'
    : '';
  return [
    { kind: 'working set', text: touched },
    { kind: 'cache size', text: knee(profile, cold) + caveat },
  ];
}
