// `mode: hits`. Runs that share a workload share one pass over it.
import type { UntimedLayer } from '../engine/batch';
import type { Meter } from '../engine/meters';
import { Simulation } from '../engine/simulation';
import { isPlainLru, LruSweep } from '../layers/block/cache/lru-sweep';
import type { CacheOptions } from '../layers/block/cache/options';
import type { RunSpec } from '../notebook/run-spec';
import { tracesOf } from '../workloads/spec';
import type { Workload } from '../workloads/workload';
import { countHits } from './count-hits';
import { countsOf, Feeder } from './feeder';
import { fillingWarnings } from './filling';
import { intervalsOf } from './intervals';
import { type Measured, outlastedByWarmup, type RunContext } from './run-context';
import { buildUntimedStack, layerContext } from './stack';
import { warmUpUntimed } from './steady/warm-up';
import { metricsFrom, readMeters, tenantMetrics, topCacheName } from './summarise';

export function suitsOnePass({ hierarchy: { layers }, workload }: RunSpec): boolean {
  return (
    layers.length === 1 &&
    layers[0].kind === 'cache' &&
    isPlainLru(layers[0].options as CacheOptions) &&
    workload.tenants[0].name === '' &&
    !tracesOf(workload).some(({ hasTtls }) => hasTtls)
  );
}

/** One stack for all the sizes. It throws `NotOnePass` on meeting a request that rules that out. */
function buildLruSweep(specs: RunSpec[], simulations: Simulation[], workload: Workload): UntimedLayer {
  const caches = specs.map(({ hierarchy: { layers } }, i) => ({
    options: layers[0].options as CacheOptions,
    context: layerContext(layers[0], layers, { simulation: simulations[i], workload, futures: new Map() }),
  }));
  return new LruSweep(caches, workload.firstRequestBytes());
}

/** `specs` differ only in their hierarchies. Their results equal those of separate runs. */
export function runHits(specs: RunSpec[], context: RunContext, inOnePass: boolean): Measured[] {
  const { spec, workload, futures, miniature, lookAhead, onProgress } = context;
  const simulations = specs.map(() => new Simulation(spec.seed, miniature?.scale));
  context.stacks.push(...simulations.map(({ meters }) => meters));
  const tops = inOnePass
    ? [buildLruSweep(specs, simulations, workload)]
    : specs.flatMap(
        ({ hierarchy }, i) =>
          buildUntimedStack(hierarchy, { simulation: simulations[i], workload, futures }) ?? [],
      );
  if (!('ns' in spec.warmup) && !(spec.length && 'ns' in spec.length)) workload.ignoreTimes();
  const feeder = new Feeder(workload.batches(), tops, workload.tenantCount);
  const warmed = miniature && warmUpUntimed({ ...context, miniature }, simulations[0], tops, feeder);
  if (!feeder.feed(spec.warmup, () => onProgress(undefined))) throw outlastedByWarmup();
  const starts = simulations.map(({ meters }) => meters.snapshot());
  const counted = countHits(context, simulations[0].meters, feeder);

  const results = simulations.map(({ meters, warnings, finalChecks, finalNotes }, i): Measured => {
    const end = meters.snapshot();
    const read = (meter: Pick<Meter, 'between'>): number => meter.between(starts[i], end);
    const notes = finalNotes.flatMap((note) => note(read));
    const readings = readMeters(meters, starts[i], end);
    const topCache = topCacheName(specs[i].hierarchy, readings.layers);
    if (topCache === undefined) warnings.add('this hierarchy has no cache, so there are no hits to count');
    return {
      metrics: metricsFrom(countsOf(feeder.counts), readings.layers[topCache ?? '']),
      intervals: intervalsOf(counted.estimates, topCache),
      warming: warmed && { scale: miniature.scale, requests: warmed.requests },
      ...readings,
      tenants: tenantMetrics(workload.tenantNames, readings.tenants, (tenant) =>
        countsOf(feeder.counts, tenant),
      ),
      series: {},
      warnings: [
        ...warnings,
        ...finalChecks.flatMap((check) => check(read)),
        ...(warmed?.warnings ?? fillingWarnings(specs[i], meters, starts[i], end)),
        ...counted.warnings,
      ],
      ...(notes.length > 0 && { notes }),
    };
  });
  if (lookAhead)
    feeder.feed({ requests: (lookAhead - 1) * ((warmed?.requests ?? 0) + feeder.requests) }, () =>
      onProgress(0),
    );
  return results;
}
