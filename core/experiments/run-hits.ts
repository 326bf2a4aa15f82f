// `mode: hits`. Runs that share a workload share one pass over it.
import type { UntimedLayer } from '../engine/batch';
import { Simulation } from '../engine/simulation';
import { isPlainLru, LruSweep } from '../layers/block/cache/lru-sweep';
import type { CacheOptions } from '../layers/block/cache/options';
import type { RunSpec } from '../notebook/run-spec';
import type { Workload } from '../workloads/workload';
import { countsOf, Feeder } from './feeder';
import { type Measured, outlastedByWarmup, type RunContext } from './run-context';
import { buildUntimedStack, layerContext } from './stack';
import { metricsFrom, readMeters, tenantMetrics, topCacheName } from './summarise';

export function suitsOnePass({ hierarchy: { layers }, workload }: RunSpec): boolean {
  return (
    layers.length === 1 &&
    layers[0].kind === 'cache' &&
    isPlainLru(layers[0].options as CacheOptions) &&
    workload.tenants[0].name === ''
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
export function runHits(
  specs: RunSpec[],
  { workload, futures, onProgress }: Omit<RunContext, 'spec' | 'simulation'>,
  inOnePass: boolean,
): Measured[] {
  const [{ warmup, length, seed }] = specs;
  const simulations = specs.map(() => new Simulation(seed));
  const tops = inOnePass
    ? [buildLruSweep(specs, simulations, workload)]
    : specs.flatMap(
        ({ hierarchy }, i) =>
          buildUntimedStack(hierarchy, { simulation: simulations[i], workload, futures }) ?? [],
      );
  const feeder = new Feeder(workload.batches(), tops, workload.tenantCount);
  if (!feeder.feed(warmup, () => onProgress(undefined))) throw outlastedByWarmup();
  const starts = simulations.map(({ meters }) => meters.snapshot());
  feeder.feed(length, (requests) =>
    onProgress(length && 'requests' in length ? requests / length.requests : undefined),
  );

  return simulations.map(({ meters, warnings }, i) => {
    const readings = readMeters(meters, starts[i], meters.snapshot());
    const topCache = topCacheName(specs[i].hierarchy, readings.layers);
    if (topCache === undefined) warnings.add('this hierarchy has no cache, so there are no hits to count');
    return {
      metrics: metricsFrom(countsOf(feeder.counts), readings.layers[topCache ?? '']),
      ...readings,
      tenants: tenantMetrics(workload.tenantNames, readings.tenants, (tenant) =>
        countsOf(feeder.counts, tenant),
      ),
      series: {},
      warnings: [...warnings],
    };
  });
}
