import { Backlog } from '../engine/backlog';
import { Breakdown } from '../engine/breakdown';
import { LatencySamples } from '../engine/latency-samples';
import type { Layer } from '../engine/layer';
import { Measurement, Tally } from '../engine/measurement';
import { CLOCK } from '../engine/meters';
import { Timeline } from '../engine/timeline';
import type { Metrics } from '../notebook/metrics';
import { canPileUp } from '../workloads/pile-up';
import { isFinite } from '../workloads/spec';
import { reportPrices } from './prices';
import { type Measured, outlastedByWarmup, type RunContext } from './run-context';
import { buildStack, type Instrument } from './stack';
import {
  aggregateBandwidth,
  cdfOf,
  metricsFrom,
  readMeters,
  seriesOf,
  tenantMetrics,
  timingOf,
  topCacheName,
} from './summarise';

const EVENTS_PER_SLICE = 100_000;

/** An instrument that also stands between the clients and the stack. */
export interface Recording extends Instrument {
  top(inner: Layer): Layer;
}

function instrumentedStack(context: RunContext, recording?: Recording): Layer {
  const { spec, simulation } = context;
  const instruments: Instrument[] = recording ? [recording] : [];
  const breakdown = spec.record?.includes('breakdown') ? new Breakdown(simulation) : undefined;
  if (breakdown) {
    instruments.push({
      device: (inner, { name }) => breakdown.watch(inner, name, true),
      layer: (inner, name) => breakdown.watch(inner, name, false),
    });
  }
  const top = buildStack(spec.hierarchy, context, instruments);
  breakdown?.report();
  return recording?.top(top) ?? top;
}

export function runTimed(context: RunContext, recording?: Recording): Measured {
  const { spec, simulation, workload, onProgress } = context;
  const { warmup, length } = spec;
  const { meters } = simulation;
  const measurement = new Measurement(simulation, workload.tenantNames, warmup, length);
  const stack = instrumentedStack(context, recording);
  const samples = spec.record?.includes('latencies') ? new LatencySamples(simulation, stack) : undefined;
  const backlog = canPileUp(spec.workload)
    ? new Backlog(simulation, measurement, samples ?? stack)
    : undefined;
  reportPrices(context, measurement);
  const warmupNs = 'ns' in warmup ? warmup.ns : warmup.requests === 0 ? 0 : undefined;
  const isPlanned =
    warmupNs !== undefined && length !== undefined && 'ns' in length && !isFinite(spec.workload, true);
  const timeline = new Timeline(simulation, isPlanned ? warmupNs + length.ns : undefined, spec.points);
  measurement.begin();
  workload.start({ measurement, top: backlog ?? samples ?? stack });
  while (simulation.advance(EVENTS_PER_SLICE)) {
    // With nothing else to happen, the timeline doubles its interval until the clock overflows.
    if (simulation.nowNs === Infinity)
      throw new Error('a request never completed; every layer must pass each one on, or complete it');
    onProgress(measurement.progress);
  }

  const { start } = measurement;
  if (start === undefined) throw outlastedByWarmup();
  const end = meters.snapshot();
  timeline.finish(end);
  const readings = readMeters(meters, start, end);
  const topCache = topCacheName(spec.hierarchy, readings.layers);
  const { tallies } = measurement;
  const total = tallies.reduce((sum, tally) => sum.merge(tally), new Tally());
  const timing = (tally: Tally, parts: Tally[]): Partial<Metrics> => ({
    ...timingOf(tally, end[CLOCK] - start[CLOCK]),
    aggregateBandwidth: aggregateBandwidth(parts, start[CLOCK], end[CLOCK]),
  });
  const grids = [...simulation.grids].map(([name, make]) => [name, make()] as const);
  return {
    metrics: metricsFrom(timing(total, tallies), readings.layers[topCache ?? '']),
    ...readings,
    tenants: tenantMetrics(workload.tenantNames, readings.tenants, (tenant) =>
      timing(tallies[tenant], [tallies[tenant]]),
    ),
    series: seriesOf(meters, timeline, topCache),
    warnings: [...simulation.warnings, ...simulation.finalChecks.flatMap((check) => check())],
    notes: simulation.finalNotes.flatMap((note) => note()),
    bursts: backlog?.result(),
    latencyCdf: cdfOf(total.latencyNs()),
    ...(samples && { samples: samples.result() }),
    ...(grids.length > 0 && { grids: Object.fromEntries(grids) }),
  };
}
