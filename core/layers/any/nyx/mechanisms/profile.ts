// The MaxIOPS profile (Wu 2022, §5.2.3): how many random accesses of each kind the stack below can serve.
import { highBits } from '../../../../engine/batch';
import type { Layer } from '../../../../engine/layer';
import type { Grid } from '../../../../engine/meters';
import type { Random } from '../../../../engine/random';
import { type Continuation, Op, type Request } from '../../../../engine/request';
import { NS_PER_SECOND, type Simulation } from '../../../../engine/simulation';
import { deviation, mean } from '../../../../engine/statistics';
import { bytes, choice, flag } from '../../../../schema/fields';
import { defaulted, type Options } from '../../../../schema/structures';
import { formatQuantity } from '../../../../schema/units';
import { datasetEndOf } from '../../../../workloads/spec';
import type { LayerContext } from '../../../shared/declaration';

export const profileKeys = {
  profile: defaulted(
    choice('extent of the profile', ['used', 'all']),
    'used',
    'Whether the profiler measures every size, or only those that the tenants use. `all` is for charting `nyx.profile`.',
  ),
  profileUpTo: defaulted(
    bytes({ min: 4096, max: 2 ** 20 }),
    '4KiB',
    'The largest of 64 evenly spaced sizes in the profile. A larger access costs in proportion to its size.',
  ),
  chargeCrowding: defaulted(
    flag(),
    'true',
    'Where too many threads lower the IOPS, as writers do on PM, whether an access in such a crowd costs more. The thesis always charges the peak.',
  ),
};

const enum Sizes {
  Count = 64,
}
const MIN_SPAN_BYTES = 2 ** 24;
const UNKNOWN_SPAN_BYTES = 2 ** 30;
const MAX_THREADS = 16_384;
/** The search for the best number of threads ends after two doublings that gain less than this. */
const WORTHWHILE_GAIN = 1.02;
const BATCH_ACCESSES = 1000;
/** A cost is the mean of batches, until its standard error is this small. */
const PRECISION = 0.007;
const BATCHES = { least: 3, most: 16 };
const MIN_ROUNDS = 8;
/** Layers below make each access slow to simulate. Once it has made so many through them, the profiler saves effort. */
const THRIFT = { afterAccesses: 20_000, batchAccesses: 250, maxThreads: 512 };
/** A rise in cost past the peak that is too large to be noise. */
const CROWDED = 1.15;
/** Costs above the profile are checked at up to this many times its largest size, and may be this far off. */
const SCALING = { checkedUpTo: 8, tolerated: 1.25 };
/** Crowds are profiled at each size up to `Exact`, then in steps of a quarter up to `Largest`. */
const enum Crowd {
  Exact = 16,
  Trial = 64,
  Largest = 256,
}

const ANY_CROWD = 2 ** 31 - 1;

interface Peak {
  costNs: number;
  /** The fewest threads that come near it. */
  threads: number;
  /** Whether more threads than that do worse. */
  declines: boolean;
}

const profiled = new WeakSet<Simulation>();

/** Whether this is a profiler's private copy of a stack. */
export const isBeingProfiled = (simulation: Simulation): boolean => profiled.has(simulation);

/** Threads that make random accesses to a private copy of the stack. */
class Profiler implements Continuation {
  op = Op.Read;
  sizeBytes = 0;
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly random: Random;
  private readonly spanBytes: number;
  private readonly asObjects: boolean;
  private readonly lastPeaks = [1, 1];
  private toIssue = 0;
  private threads = 0;
  private running = 0;
  /** How many of the batch's accesses count, and their total latency. */
  private timed = 0;
  private latencyNs = 0;
  private accessesLeft: number;

  constructor(context: LayerContext, isThorough = false) {
    const { tenants, asObjects } = context.workload;
    ({ simulation: this.simulation, below: this.below } = context.rehearse());
    profiled.add(this.simulation);
    this.random = this.simulation.random('profiler');
    this.spanBytes = Math.max(
      MIN_SPAN_BYTES,
      ...tenants.map((tenant) => datasetEndOf(tenant) ?? UNKNOWN_SPAN_BYTES),
    );
    this.asObjects = asObjects;
    this.accessesLeft = context.isLowest || isThorough ? Infinity : THRIFT.afterAccesses;
  }

  get isThrifty(): boolean {
    return this.accessesLeft < 0;
  }

  peak(): Peak {
    const best = { costNs: Infinity, threads: 1 };
    // Another size's peak is a good guess.
    let lastGain = Math.ceil(this.lastPeaks[this.op] / 4);
    for (let threads = lastGain; threads <= Math.min(MAX_THREADS, 4 * lastGain); threads *= 2) {
      if (this.isThrifty && threads > THRIFT.maxThreads && best.costNs < Infinity) break;
      const costNs = this.batch(threads);
      if (costNs * WORTHWHILE_GAIN < best.costNs) lastGain = threads;
      if (costNs < best.costNs) Object.assign(best, { costNs, threads });
    }
    this.lastPeaks[this.op] = lastGain;
    const costNs = this.costNs(best.threads);
    const declines = lastGain < Crowd.Trial && this.batch(Crowd.Trial) > costNs * CROWDED;
    return { costNs, threads: lastGain, declines };
  }

  costNs(threads: number): number {
    const costsNs: number[] = [];
    const isKnown = (): boolean =>
      deviation(costsNs) <= PRECISION * mean(costsNs) * Math.sqrt(costsNs.length - 1);
    const most = this.isThrifty ? BATCHES.least : BATCHES.most;
    while (costsNs.length < BATCHES.least || (costsNs.length < most && !isKnown()))
      costsNs.push(this.batch(threads));
    // 0 stands for a cost not yet measured.
    return Math.max(1e-3, mean(costsNs));
  }

  resume(request: Request): void {
    const issuedAfter = request.step;
    if (issuedAfter >= this.threads && issuedAfter < this.threads + this.timed)
      this.latencyNs += this.simulation.nowNs - request.issuedNs;
    if (this.toIssue > 0) return this.issue(request);
    this.simulation.requests.release(request);
    this.running--;
  }

  /** The time for each access, by Little's law. Two rounds fill the stack, and one keeps it full to the end. */
  private batch(threads: number): number {
    const { simulation } = this;
    this.threads = this.running = threads;
    const accesses = this.isThrifty ? THRIFT.batchAccesses : BATCH_ACCESSES;
    this.timed = Math.max(MIN_ROUNDS, Math.ceil(accesses / threads)) * threads;
    this.toIssue = this.timed + 3 * threads;
    this.accessesLeft -= this.toIssue;
    this.latencyNs = 0;
    for (let client = 0; client < threads; client++)
      this.issue(Object.assign(simulation.requests.acquire(this), { tenant: 0, client }));
    while (this.running > 0 && simulation.advance(threads));
    return this.latencyNs / this.timed / threads;
  }

  private issue(request: Request): void {
    const item = this.random.below(Math.floor(this.spanBytes / this.sizeBytes));
    request.step = --this.toIssue;
    request.issuedNs = this.simulation.nowNs;
    request.op = this.op;
    request.file = 0;
    request.offsetBytes = item * this.sizeBytes;
    request.sizeBytes = this.sizeBytes;
    request.isObject = this.asObjects;
    request.idLow = item | 0;
    request.idHigh = highBits(item);
    this.below.submit(request);
  }
}

/** What each access costs: 1 ÷ MaxIOPS. A size is profiled when first needed, in no simulated time. */
export class Profile {
  /** The most threads that any size so far needed to reach its MaxIOPS. */
  saturatingThreads = 0;
  /** By point: reads by size, then writes. 0 until measured. */
  private readonly costsNs = new Float64Array(2 * Sizes.Count);
  /** By point: the most threads that are charged at the peak, and the costs for more. */
  private readonly uncrowded = new Int32Array(2 * Sizes.Count);
  private readonly crowdCostsNs: Float64Array[] = [];
  /** By `Op`: the largest access so far that was above the profile. */
  private readonly largestBytes = new Float64Array(2);
  private readonly stepBytes: number;
  private profiler: Profiler | undefined;
  private interpolated = 0;

  constructor(
    private readonly settings: Options<typeof profileKeys>,
    private readonly context: LayerContext,
  ) {
    this.stepBytes = Math.ceil(settings.profileUpTo / Sizes.Count);
    if (settings.profile === 'all') for (const point of this.costsNs.keys()) this.measure(point);
    context.simulation.grids.set(`${context.name}.profile`, () => this.grid());
    const note = `the stack below ${context.name} is slow to profile, so the costs of some sizes are interpolated; \`profile: all\` measures each`;
    context.simulation.finalNotes.push(() => (this.interpolated > 0 ? [note] : []));
  }

  /** `threads` is how many are now making this kind of access. */
  costNs(op: Op, sizeBytes: number, threads = 1): number {
    const steps = sizeBytes / this.stepBytes;
    const point =
      op * Sizes.Count + (steps >= Sizes.Count ? Sizes.Count - 1 : Math.max(0, Math.ceil(steps) - 1));
    const costNs = threads <= this.uncrowded[point] ? this.costsNs[point] : this.rareCostNs(point, threads);
    if (steps <= Sizes.Count) return costNs;
    if (sizeBytes > this.largestBytes[op]) this.largestBytes[op] = sizeBytes;
    return (costNs * steps) / Sizes.Count;
  }

  /** Warns if accesses above the profile cost far less than they were charged, as they do on a disk. */
  checkScaling(): string[] {
    const { settings, context, largestBytes } = this;
    for (const op of [Op.Read, Op.Write].filter((each) => largestBytes[each] > 0)) {
      const profiler = new Profiler(context);
      profiler.op = op;
      profiler.sizeBytes = Math.min(largestBytes[op], SCALING.checkedUpTo * settings.profileUpTo);
      const factor = this.costNs(op, profiler.sizeBytes) / profiler.peak().costNs;
      if (factor <= SCALING.tolerated) continue;
      const accesses = `${op === Op.Read ? 'reads' : 'writes'} of ${formatQuantity(profiler.sizeBytes, 'bytes')}`;
      return [
        `${context.name} charges ${accesses} ${factor.toFixed(1)} times what they cost, so large accesses get less than their share; raise \`profileUpTo\` to their size`,
      ];
    }
    return [];
  }

  private rareCostNs(point: number, threads: number): number {
    if (this.costsNs[point] === 0) this.learn(point);
    if (threads <= this.uncrowded[point]) return this.costsNs[point];
    const dropped = threads <= Crowd.Exact ? 0 : 29 - Math.clz32(threads);
    const crowd = Math.min(Crowd.Largest, (threads >> dropped) << dropped);
    const costsNs = this.crowdCostsNs[point];
    costsNs[crowd] ||= Math.max(this.costsNs[point], this.profilerAt(point).costNs(crowd));
    return costsNs[crowd];
  }

  /**
   * Once the profiler is thrifty, only the ends are measured and the rest interpolated. The largest stands apart, since it is a
   * whole block, and those below it are not.
   */
  private learn(point: number): void {
    const { costsNs } = this;
    const first = point - (point % Sizes.Count);
    const last = first + Sizes.Count - 2;
    const hasOthers = costsNs.subarray(first, last + 1).some(Boolean);
    if (!this.profiler?.isThrifty || !hasOthers || point === first || point >= last)
      return this.measure(point);
    let [lower, upper] = [point, point];
    while (lower > first && costsNs[lower] === 0) lower--;
    while (upper < last && costsNs[upper] === 0) upper++;
    for (const end of [lower, upper]) if (costsNs[end] === 0) this.measure(end);
    costsNs[point] = costsNs[lower] + ((costsNs[upper] - costsNs[lower]) * (point - lower)) / (upper - lower);
    this.uncrowded[point] = ANY_CROWD;
    this.interpolated++;
  }

  private measure(point: number): void {
    const { costNs, threads, declines } = this.profilerAt(point).peak();
    const isCharged = declines && this.settings.chargeCrowding;
    this.costsNs[point] = costNs;
    this.uncrowded[point] = isCharged ? threads : ANY_CROWD;
    if (isCharged) this.crowdCostsNs[point] = new Float64Array(Crowd.Largest + 1);
    this.saturatingThreads = Math.max(this.saturatingThreads, threads);
  }

  private profilerAt(point: number): Profiler {
    const profiler = (this.profiler ??= new Profiler(this.context, this.settings.profile === 'all'));
    profiler.op = point < Sizes.Count ? Op.Read : Op.Write;
    profiler.sizeBytes = ((point % Sizes.Count) + 1) * this.stepBytes;
    return profiler;
  }

  private grid(): Grid {
    const { costsNs, stepBytes } = this;
    const sizes = Array.from({ length: Sizes.Count }, (_, size) => size)
      .filter((size) => costsNs[size] + costsNs[Sizes.Count + size] > 0)
      .map((size) => (size + 1) * stepBytes);
    return {
      rowTitle: 'Access',
      columnTitle: 'Size',
      rows: ['Read', 'Write'],
      columns: sizes.map((size) => formatQuantity(size, 'bytes')),
      values: [Op.Read, Op.Write].map((op) => sizes.map((size) => NS_PER_SECOND / this.costNs(op, size))),
      dimension: 'rate',
    };
  }
}
