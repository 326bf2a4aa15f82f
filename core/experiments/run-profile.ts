// What a workload is like, with no hierarchy: its mix, sizes, footprint, popularity, load and miss-ratio curve.
import { grown } from '../engine/arrays';
import type { Batch } from '../engine/batch';
import { Op } from '../engine/request';
import { NS_PER_SECOND } from '../engine/simulation';
import { sum } from '../engine/statistics';
import { StackDistances } from '../eviction/stack-distances';
import { KeyedLayer } from '../layers/shared/keyed-layer';
import { ObjectFootprint } from '../workloads/footprint';
import { isOpenLoop } from '../workloads/spec';
import { countsOf, Feeder } from './feeder';
import { addedCounts, jobMetrics } from './job-results';
import type { Curve, WorkloadProfile } from './result';
import type { Measured, RunContext } from './run-context';
import { metricsFrom } from './summarise';

export const PROFILED_BLOCK_BYTES = 4096;
const STEPS_PER_DOUBLING = 4;
const MAX_LOAD_POINTS = 200;
/** Past this many keys the least recent are forgotten, which bounds memory at about 1 GB. */
const MAX_KEYS = 2 ** 24 - 2;

/** 1, 2, 3, 4, 5, 6, 8, 10… and `last`. */
function geometricSteps(last: number): number[] {
  const steps = Array.from(
    { length: Math.floor(STEPS_PER_DOUBLING * Math.log2(Math.max(1, last))) },
    (_, i) => Math.round(2 ** (i / STEPS_PER_DOUBLING)),
  );
  return [...new Set([...steps, last])];
}

class Profiler extends KeyedLayer {
  private readonly stack: StackDistances;
  private usesByEntry = new Float64Array(1024);
  private lookupsByDistance = new Float64Array(1024);
  private lookups = 0;
  private readonly footprint = new ObjectFootprint();
  /** By direction and power of two. */
  private readonly sizes = [new Float64Array(32), new Float64Array(32)];
  private readonly arrivals = new Float64Array(MAX_LOAD_POINTS);
  private intervalNs = 1000;
  private lastNs = 0;

  constructor(blockBytes: number | null, keyHashes: Int32Array | undefined) {
    super(blockBytes, keyHashes !== undefined);
    this.stack = new StackDistances(MAX_KEYS, keyHashes);
  }

  override access(batch: Batch, start: number, end: number): void {
    for (let row = start; row < end; row++) {
      if (batch.opAt(row) > Op.Write) continue;
      this.sizes[batch.op[row]][32 - Math.clz32(Math.max(1, batch.sizeBytes[row]) - 1)]++;
      this.lastNs = Math.max(this.lastNs, batch.timeNs[row]);
      while (this.lastNs >= MAX_LOAD_POINTS * this.intervalNs) this.widenIntervals();
      this.arrivals[Math.floor(this.lastNs / this.intervalNs)]++;
    }
    super.access(batch, start, end);
  }

  profile(asObjects: boolean, hasTimes: boolean): WorkloadProfile {
    const keys = this.stack.directory.usedWeight;
    const steps = geometricSteps(keys);
    const uses = this.usesByEntry.toSorted().reverse();
    const cumulative = (values: Float64Array): Curve => {
      let [done, total] = [0, 0];
      const y = steps.map((step) => {
        for (; done < Math.min(step, values.length); done++) total += values[done];
        return total / this.lookups;
      });
      return { x: steps, y };
    };
    const hits = cumulative(this.lookupsByDistance);
    const requests = sum(this.sizes.flatMap((counts) => [...counts]));
    const used = [...this.sizes[0].keys()].filter((power) => this.sizes[0][power] + this.sizes[1][power] > 0);
    const [reads, writes] = this.sizes.map((counts) => ({
      x: used.map((power) => 2 ** power),
      y: used.map((power) => counts[power] / requests),
    }));
    const loads = [...this.arrivals.subarray(0, Math.floor(this.lastNs / this.intervalNs))];
    const seconds = this.intervalNs / NS_PER_SECOND;
    return {
      unit: asObjects ? 'objects' : 'blocks',
      keys,
      footprintBytes: this.footprint.totalBytes,
      sizes: { reads, writes },
      popularity: cumulative(uses),
      missRatio: {
        x: steps.map((step) => (asObjects ? step : step * PROFILED_BLOCK_BYTES)),
        y: hits.y.map((share) => 1 - share),
      },
      load: hasTimes
        ? { x: loads.map((_, i) => (i + 1) * seconds), y: loads.map((count) => count / seconds) }
        : undefined,
    };
  }

  protected visit(low: number, high: number, file: number, op: Op, _: number, wholeBytes: number): void {
    if (op > Op.Write) return;
    const entry = this.stack.directory.entryFor(low, high, file);
    const distance = this.stack.use(entry);
    if (entry >= this.usesByEntry.length) this.usesByEntry = grown(this.usesByEntry, entry);
    if (distance >= this.lookupsByDistance.length)
      this.lookupsByDistance = grown(this.lookupsByDistance, distance);
    this.lookups++;
    this.usesByEntry[entry] = distance < 0 ? 1 : this.usesByEntry[entry] + 1;
    if (distance < 0) this.footprint.forget(entry);
    else this.lookupsByDistance[distance]++;
    this.footprint.add(entry, op, wholeBytes);
  }

  private widenIntervals(): void {
    const { arrivals } = this;
    for (let i = 0; i < MAX_LOAD_POINTS / 2; i++) arrivals[i] = arrivals[2 * i] + arrivals[2 * i + 1];
    arrivals.fill(0, MAX_LOAD_POINTS / 2);
    this.intervalNs *= 2;
  }
}

export function runProfile({ spec, workload, onProgress }: RunContext): Measured {
  const { length, asObjects } = spec;
  const profiler = new Profiler(asObjects ? null : PROFILED_BLOCK_BYTES, workload.denseHashes);
  const feeder = new Feeder(workload.batches(), [profiler], workload.tenantCount);
  feeder.feed(length, (requests) =>
    onProgress(length && 'requests' in length ? requests / length.requests : undefined),
  );
  const profile = profiler.profile(
    asObjects,
    spec.workload.tenants.every(({ phases }) => isOpenLoop(phases[0])),
  );
  const warnings =
    profile.keys === MAX_KEYS
      ? ['it has too many keys to follow them all, so the footprint is overstated']
      : [];
  const hasClocklessPhases = spec.workload.tenants.some(
    ({ phases: [first] }) => !isOpenLoop(first) && first.length && 'ns' in first.length,
  );
  if (hasClocklessPhases)
    warnings.push(
      'a closed loop has no clock without a device, so this shows only the first of its timed phases',
    );
  return {
    metrics: metricsFrom(countsOf(feeder.counts)),
    tenants: {},
    ...jobMetrics(workload.tenants, {}, (clones) =>
      addedCounts(clones.map((clone) => countsOf(feeder.counts, clone))),
    ),
    layers: {},
    devices: {},
    series: {},
    dimensions: {},
    profile,
    warnings,
  };
}
