// Warns where a run did not do all that its tenants and jobs ask for.
import { layerKinds } from '../layers/registry';
import type { RunSpec } from '../notebook/run-spec';
import { listOf } from '../schema/suggest';
import { waitsFor } from '../workloads/spec';
import type { Workload } from '../workloads/workload';
import type { Measured } from './run-context';

/** A file layer other than a bare Ext4 either is a page cache, or is meant to be used without one. */
function servesBufferedIo({ hierarchy }: RunSpec): boolean {
  return hierarchy.layers.some(({ kind }) => {
    const { understands } = layerKinds.get(kind);
    return kind !== 'ext4' && typeof understands === 'object' && understands.names;
  });
}

function remedyFor({ mode, workload }: RunSpec): string {
  const hasJobs = workload.tenants.some(({ job }) => job);
  if (mode === 'hits')
    return "raise the experiment's `requests`, or remove it and end each tenant with a count, as in `stopAfter: 100k requests`";
  const shorten = hasJobs
    ? 'shorten every job with `options: { runtime: 1s }` beside `fio`'
    : 'end earlier tenants with `stopAfter`';
  return `raise or remove the experiment's \`requests\` or \`duration\`, or ${shorten}`;
}

export function absenceWarnings(spec: RunSpec, workload: Workload, { metrics, tenants }: Measured): string[] {
  const { mode, warmup } = spec;
  const all = spec.workload.tenants;
  const expected = all.filter(({ job }) => !job?.isIdle && job?.trims !== 'only');
  const hasWarmup = ('ns' in warmup ? warmup.ns : warmup.requests) > 0;
  const absent = expected.filter(({ name }) => Object.hasOwn(tenants, name) && tenants[name].requests === 0);
  // Without timing, tenants are started some way ahead of the requests that have been counted.
  const started = absent.filter(
    (tenant) => workload.hasStarted(all.indexOf(tenant)) && (mode !== 'hits' || hasWarmup),
  );
  // A tenant that others wait for may be there only to prepare the stack.
  const awaited = new Set(all.flatMap((tenant) => waitsFor(tenant).tenants));
  const unmeasured = started.filter(({ name, job }) => job ?? !awaited.has(name));
  const ramping = [...(workload.launcher?.ramping ?? [])].map(({ spec: tenant }) => tenant);
  const unbuffered =
    mode === 'profile' || servesBufferedIo(spec) ? [] : expected.filter(({ job }) => job?.isBuffered);
  const about = (some: typeof all, remark: string): string[] =>
    some.length > 0
      ? [
          `${listOf(
            some.map(({ name }) => name),
            'and',
          )} ${remark}`,
        ]
      : [];
  return [
    ...about(
      absent.filter((tenant) => !started.includes(tenant)),
      `never started, since the run ended first; ${remedyFor(spec)}`,
    ),
    ...about(
      metrics.requests > 0 ? unmeasured : [],
      'completed no request after the warm-up; shorten `warmup`, or run for longer',
    ),
    ...about(
      ramping,
      'never got past `ramp_time`, so the results are those of the ramp; run for longer, or set `options: { ramp_time: 0 }` beside `fio`',
    ),
    ...about(
      unbuffered,
      'would go through a page cache in fio, and this hierarchy has none; add `page-cache` and `ext4`, or give the job `direct=1`',
    ),
    ...(metrics.requests === 0 && expected.length > 0
      ? ['no request completed after the warm-up; run for longer']
      : []),
  ];
}
