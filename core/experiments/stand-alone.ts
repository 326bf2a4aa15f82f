// True slowdowns, from a run of each tenant by itself. No layer can see them.
import { NS_PER_SECOND } from '../engine/simulation';
import { mean } from '../engine/statistics';
import { nyx } from '../layers/any/nyx/nyx';
import { unfairnessOf } from '../layers/any/nyx/unfairness';
import type { RunSpec } from '../notebook/run-spec';
import { type TenantSpec, waitsFor } from '../workloads/spec';
import type { RunResult } from './result';
import { ratio } from './summarise';

const comesAndGoes = ({ startAfter, stopAfter, phases }: TenantSpec): boolean =>
  startAfter !== undefined || stopAfter !== undefined || phases[0].stream.kind === 'trace';

/** The mean between the first and the last interval with any requests, which themselves are only partly used. */
function whileActive(iops: number[]): number {
  const inner = iops.slice(
    iops.findIndex((value) => value > 0) + 1,
    iops.findLastIndex((value) => value > 0),
  );
  return inner.length > 0 ? mean(inner) : Math.max(...iops);
}

/** The same run for one tenant, with nothing to throttle it. */
function aloneSpec(spec: RunSpec, tenant: TenantSpec, shared: RunResult): RunSpec {
  const { hierarchy, workload } = spec;
  const alone: RunSpec = {
    ...spec,
    hierarchy: { ...hierarchy, layers: hierarchy.layers.filter(({ kind }) => kind !== nyx.name) },
    workload: {
      ...workload,
      tenants: [{ ...tenant, startAfter: tenant.startAfter && [waitsFor(tenant).delayNs] }],
    },
    mode: 'timed',
    record: undefined,
    standAlone: undefined,
  };
  if (!comesAndGoes(tenant)) return alone;
  // By itself it might be done before the warm-up is.
  return {
    ...alone,
    warmup: { requests: 0 },
    length: { ns: (shared.series.time.at(-1) ?? 0) * NS_PER_SECOND },
  };
}

/** Adds each tenant's `slowdown` and its inverse, `relativeThroughput`, and the unfairness among them. */
export function withSlowdowns(
  spec: RunSpec,
  shared: RunResult,
  simulate: (spec: RunSpec) => RunResult,
): RunResult {
  const result = structuredClone(shared);
  const { tenants, series, dimensions } = result;
  const named = spec.workload.tenants.filter(({ name }) => name !== '');
  if (named.length === 0)
    return { ...shared, warnings: [...shared.warnings, '`standAlone` needs a workload with `tenants`'] };
  for (const tenant of named) {
    const { name } = tenant;
    const alone = simulate(aloneSpec(spec, tenant, shared));
    const [aloneSeries, sharedSeries] = [alone.series.iops, series[`${name}.iops`]];
    const [aloneIops, sharedIops] = comesAndGoes(tenant)
      ? [whileActive(aloneSeries), whileActive(sharedSeries)]
      : [alone.metrics.iops, tenants[name].iops];
    const isAligned =
      alone.series.time.length === series.time.length && alone.series.time[0] === series.time[0];
    const aloneAt = (i: number): number => (isAligned && !comesAndGoes(tenant) ? aloneSeries[i] : aloneIops);
    tenants[name].slowdown = ratio(aloneIops, sharedIops);
    tenants[name].relativeThroughput = ratio(sharedIops, aloneIops);
    series[`${name}.slowdown`] = sharedSeries.map((iops, i) => ratio(aloneAt(i), iops));
    series[`${name}.relativeThroughput`] = sharedSeries.map((iops, i) => ratio(iops, aloneAt(i)));
    dimensions[`${name}.slowdown`] = 'number';
    dimensions[`${name}.relativeThroughput`] = 'share';
    if (sharedIops === 0 && aloneIops > 0)
      result.warnings.push(`${name}: it completed nothing beside the others, so it has no slowdown`);
  }
  result.stack = {
    ...result.stack,
    unfairness: unfairnessOf(named.map(({ name }) => tenants[name].slowdown)),
  };
  series['stack.unfairness'] = series.time.map((_, i) =>
    unfairnessOf(named.map(({ name }) => series[`${name}.slowdown`][i])),
  );
  dimensions['stack.unfairness'] = 'number';
  return result;
}
