import { groupBy } from '../engine/arrays';
import { Batch, type BatchSource } from '../engine/batch';
import type { RequestSource, Wiring } from '../engine/drivers';
import type { Understanding } from '../engine/layer';
import { Op } from '../engine/request';
import type { Simulation } from '../engine/simulation';
import { sum } from '../engine/statistics';
import { FileSet } from './file-set';
import { fileUsesOf, type JobFileUse, startOf } from './fio/run/file-uses';
import { JobStream } from './fio/run/job-stream';
import { coveredBytes, measureFootprint, type Range } from './footprint';
import { Generator, itemsOf } from './generator';
import { Interleaver } from './interleaver';
import { Launcher } from './launcher';
import { replaysTrace } from './long-use';
import { Replay } from './replay';
import {
  followsJob,
  isOpenLoop,
  loneTraceOf,
  spacesOf,
  streamsOf,
  type StreamSpec,
  type TenantSpec,
  type WorkloadSpec,
} from './spec';
import type { StreamContext } from './stream';
import { Tenant } from './tenant';
import type { OpenSupply } from './traces/kept/supply';
import { Trace, type TraceSummary, withTrace } from './traces/trace';

const OVERLOAD = 'requests arrive faster than they are served, so latency grows with the length of the run';

const COARSE_TIMES =
  "the trace's times are whole seconds, so each second's requests arrive at once and latency is overstated; `clients` or `rate` spreads them";

/** A workload made ready for one run. */
export class Workload {
  private readonly traces: Trace[] = [];
  /** Empty unless the workload has `tenants`. */
  readonly tenantNames: string[];
  readonly startsSteady: boolean;
  readonly denseHashes: Int32Array | undefined;
  private readonly sources: Tenant[] = [];
  private readonly footprints = new Map<number, number>();
  private readonly spaces: string[];
  /** The files of fio jobs, by their number in the run. */
  private readonly jobFiles: Map<number, JobFileUse[]>;
  /** Set once a timed run has started. */
  launcher: Launcher | undefined;

  /** `supply` is of the workload's one trace. `later` is the workload that this one runs before. */
  constructor(
    private readonly spec: WorkloadSpec,
    private readonly simulation: Simulation,
    readonly asObjects: boolean,
    private readonly supply?: OpenSupply,
    private readonly top: Understanding = {},
    private readonly later?: Workload,
  ) {
    this.startsSteady = simulation.isWarming;
    this.denseHashes = supply?.keyHashes;
    this.tenantNames = spec.tenants.map(({ name }) => name).filter((name) => name !== '');
    this.spaces = spacesOf(spec);
    const uses = spec.tenants.flatMap((tenant) => fileUsesOf(tenant, this.contextOf(tenant)));
    this.jobFiles = groupBy(uses, ({ file }) => file);
    try {
      for (const tenant of spec.tenants)
        this.sources.push(new Tenant(tenant, this.openStreams(tenant), simulation));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get tenants(): TenantSpec[] {
    return this.spec.tenants;
  }

  get tenantCount(): number {
    return this.sources.length;
  }

  /** How near it is to its own end; 0 if a tenant has none. */
  get progress(): number {
    const ofTraces = sum(this.traces.map(({ progress }) => progress / this.traces.length));
    const shares = this.sources.map(({ spec, progress }) =>
      replaysTrace(spec) ? Math.max(ofTraces, progress ?? 0) : (progress ?? NaN),
    );
    return sum(shares) / shares.length || 0;
  }

  /** Whether it is all traces, and they have all been read to their end. */
  get hasRunOutOfTraces(): boolean {
    return this.traces.length === this.sources.length && this.traces.every(({ hasEnded }) => hasEnded);
  }

  /** For a run that only goes by the order of requests. */
  ignoreTimes(): void {
    for (const trace of this.traces) trace.followsTimes = false;
  }

  /** A generated workload's footprint is its dataset, whether or not the run touches all of it. */
  footprintBytes(blockBytes: number): number {
    const known =
      this.supply?.footprintBytes(this.asObjects ? null : blockBytes) ?? this.footprints.get(blockBytes);
    if (known !== undefined) return known;
    const rangesBySpace = this.spaces.map((): Range[] => []);
    const ofJobs = [...this.jobFiles.values()].map((uses) => uses.map(({ range }) => range));
    for (const tenant of this.spec.tenants.filter((each) => !followsJob(each))) {
      const context = this.contextOf(tenant);
      for (const { stream } of tenant.phases)
        rangesBySpace[context.space].push(this.rangeOf(stream, context, blockBytes));
    }
    const total = sum([...rangesBySpace, ...ofJobs].map(coveredBytes));
    this.footprints.set(blockBytes, total);
    return total;
  }

  initialBytes(file: number): number {
    if (this.jobFiles.size > 0) return startOf(this.jobFiles.get(file)).lengthBytes;
    const { length } = this.spaces;
    let most = -1;
    for (const { spec, streams } of this.sources) {
      if ((spec.space ?? spec.name) !== this.spaces[file % length]) continue;
      for (const [phase, { stream }] of spec.phases.entries()) {
        const source = streams[phase];
        if (source instanceof FileSet) most = Math.max(most, source.initialBytes(Math.floor(file / length)));
        else if (stream.kind !== 'generated') return Infinity;
        else if (file < length) most = Math.max(most, stream.offset + stream.dataset);
      }
    }
    return most;
  }

  /** Whether a fio job's file starts allocated but unwritten. Undefined for any other workload's. */
  isUnwritten(file: number): boolean | undefined {
    return this.jobFiles.size > 0 ? startOf(this.jobFiles.get(file)).isUnwritten : undefined;
  }

  initialFiles(): { file: number; sizeBytes: number }[] {
    if (this.jobFiles.size > 0)
      return [...this.jobFiles.keys()].map((file) => ({ file, sizeBytes: this.initialBytes(file) }));
    const counts = streamsOf(this.spec).map((stream) => (stream.kind === 'files' ? stream.files + 1 : 1));
    return Array.from({ length: Math.max(...counts) * this.spaces.length }, (_, file) => ({
      file,
      sizeBytes: this.initialBytes(file),
    })).filter(({ sizeBytes }) => sizeBytes >= 0 && sizeBytes < Infinity);
  }

  itemBytes(): number {
    const generated = streamsOf(this.spec).find((stream) => stream.kind === 'generated');
    return generated ? itemsOf(generated).itemBytes : this.firstRequestBytes();
  }

  firstRequestBytes(): number {
    return Math.max(1, this.firstBatch().sizeBytes[0]);
  }

  meanRequestBytes(): number {
    const batch = this.firstBatch();
    const sizes = [...batch.sizeBytes].filter(
      (sizeBytes, row) => sizeBytes > 0 && batch.opAt(row) <= Op.Write,
    );
    return Math.max(1, Math.round(sum(sizes) / Math.max(1, sizes.length)));
  }

  /** Starts issuing requests, for `mode: timed`. */
  start(wiring: Pick<Wiring, 'measurement' | 'top'>): void {
    this.launcher = new Launcher(this.sources, this.simulation, wiring);
  }

  /** A workload to run before this one. A generator that both have goes on from where that leaves it. */
  before(spec: WorkloadSpec): Workload {
    return new Workload(spec, this.simulation, this.asObjects, this.supply, this.top, this);
  }

  /** Lets what is under way finish, and begins nothing more. */
  stop(): void {
    for (const tenant of this.sources) tenant.stop();
  }

  get hasEnded(): boolean {
    return this.sources.every(({ hasEnded }) => hasEnded);
  }

  get isReplaying(): boolean {
    return this.sources.some(({ spec, hasEnded }) => replaysTrace(spec) && !hasEnded);
  }

  get isOverloaded(): boolean {
    return this.sources.some(({ openLoop }) => openLoop?.isOverloaded);
  }

  hasStarted(tenant: number): boolean {
    return this.sources[tenant].hasStarted;
  }

  /** The same requests, for `mode: hits`. */
  batches(): BatchSource {
    for (const trace of this.traces) trace.needsAddresses = !this.asObjects;
    if (loneTraceOf(this.spec)) return this.traces[0];
    if (this.traces.length === 0) return new Interleaver(this.sources);
    // It reads ahead at once, and a trace's clock is not set until any earlier pass is over.
    let interleaver: Interleaver | undefined;
    return { read: (batch) => (interleaver ??= new Interleaver(this.sources)).read(batch) };
  }

  traceSummaries(): TraceSummary[] {
    return this.traces.map((trace) => trace.summary());
  }

  warnings(): string[] {
    const overloaded = this.sources.filter(({ openLoop }) => openLoop?.isOverloaded);
    return [
      ...this.spec.warnings,
      ...(this.hasCoarseTimes ? [COARSE_TIMES] : []),
      ...this.traces.flatMap((trace) => trace.warnings()),
      ...overloaded.map(({ spec: { name } }) => (name && `${name}: `) + OVERLOAD),
    ];
  }

  close(): void {
    for (const trace of this.traces) trace.close();
  }

  /** The first requests, found without using them up. */
  private firstBatch(): Batch {
    const twin = new Workload(this.spec, this.simulation, this.asObjects);
    const batch = new Batch();
    try {
      twin.batches().read(batch);
      return batch;
    } finally {
      twin.close();
    }
  }

  private get hasCoarseTimes(): boolean {
    return this.sources.some(
      ({ openLoop, spec, streams: [stream] }) =>
        openLoop && !spec.phases[0].load.rate && stream instanceof Replay && stream.isCoarse,
    );
  }

  /** Files and traces lie in no one range, so they count as if packed together at the start. */
  private rangeOf(stream: StreamSpec, context: StreamContext, blockBytes: number): Range {
    if (stream.kind === 'generated') return [stream.offset, stream.offset + stream.dataset];
    if (stream.kind === 'files') return [0, new FileSet(stream, context).footprintBytes];
    const measure = (trace: Trace): Range => {
      trace.isSplit = !this.asObjects;
      return [0, measureFootprint(trace, this.asObjects ? null : blockBytes)];
    };
    return withTrace({ ...stream, loop: 1 }, measure, this.supply?.plainContent(stream));
  }

  private contextOf({ name, space = name }: TenantSpec): StreamContext {
    const { simulation, asObjects, top, spaces } = this;
    return { simulation, name, asObjects, top, space: spaces.indexOf(space), spaces: spaces.length };
  }

  /** Phases that differ only in load share a stream, and so its place in a pattern or a trace. */
  private openStreams(tenant: TenantSpec): RequestSource[] {
    const opened = new Map<string, RequestSource>();
    return tenant.phases.map(({ stream }) => {
      const key = JSON.stringify(stream);
      const source =
        opened.get(key) ??
        this.open(stream, tenant, { ...this.contextOf(tenant), name: `${tenant.name} ${opened.size}` });
      opened.set(key, source);
      return source;
    });
  }

  private open(stream: StreamSpec, tenant: TenantSpec, context: StreamContext): RequestSource {
    if (stream.kind === 'generated' && followsJob(tenant)) {
      // A job that warms the stack must not draw the very addresses that are then measured.
      return new JobStream(
        stream,
        tenant.job,
        this.later ? { ...context, name: `${context.name} before` } : context,
      );
    }
    const same = this.later?.sources.find(
      ({ spec }) => spec.name === tenant.name && spec.phases[0].stream === stream,
    );
    if (same && stream.kind !== 'trace' && !followsJob(same.spec)) return same.streams[0];
    if (stream.kind === 'generated') return new Generator(stream, context);
    if (stream.kind === 'files') return new FileSet(stream, context);
    const trace = new Trace(stream, this.supply?.content(stream));
    trace.isSplit = !this.asObjects;
    trace.followsTimes = tenant.phases.some((phase) => isOpenLoop(phase) && phase.load.rate === undefined);
    const continued = this.later?.traces[this.traces.length];
    if (continued) continued.earlier = trace;
    this.traces.push(trace);
    return new Replay(trace, stream.speed ?? 1, context);
  }
}
