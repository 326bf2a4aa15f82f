import type { Span } from '../engine/measurement';
import {
  bandwidth,
  bytes,
  choice,
  count,
  type Field,
  field,
  flag,
  isMap,
  mapped,
  number,
  parseWith,
  quantity,
  rate,
  share,
  span,
  text,
  time,
} from '../schema/fields';
import { type IdleRule, idleWhen, lacking, untimed } from '../schema/idle';
import {
  defaulted,
  oneOrMore,
  optional,
  type Options,
  options,
  required,
  shortOrLong,
  variant,
} from '../schema/structures';
import type { JobSpec } from './fio/job';
import { flow } from './flow';
import type { Merging } from './patterns/pattern';
import { patterns } from './patterns/registry';
import { sharingKeys } from './sharing';
import { MAX_REQUEST_BYTES, sizeSpec } from './sizes';
import type { TraceSpec } from './traces/keys';
import type { TraceTraits } from './traces/trace';

export { traceKeys } from './traces/keys';

export const burstKeys = {
  every: required(
    time(),
    'From the start of one burst to the next. The first comes at the end of the first period.',
  ),
  length: required(time(), 'How long each lasts.'),
  factor: required(number({ max: 1000 }), 'What it multiplies the clients or the rate by.'),
};

export const diurnalKeys = {
  period: required(time(), 'The length of a day, which starts at its peak.'),
  low: defaulted(share(), '10%', 'The load at night, as a share of the peak.'),
};

export const MAX_CLIENTS = 1_000_000;

/** How hard requests are issued. */
export const loadKeys = {
  clients: optional(
    count({ min: 0, max: MAX_CLIENTS }),
    'A closed loop: each client waits for one request before the next. One, unless a `rate` or timestamps say otherwise.',
  ),
  jobs: optional(
    count({ max: 4096 }),
    "In place of `clients`: so many threads, each with `depth` requests in flight, as fio's `numjobs`. Only a calibrated device tells 4 jobs at depth 16 from 64 clients.",
  ),
  depth: optional(
    count({ max: 65_536 }),
    "How many requests each of the `jobs` has in flight, as fio's `iodepth`. If only one of the two is given, the other is 1.",
  ),
  think: idleWhen(untimed, optional(time({ min: 0 }), 'How long a client waits between requests.')),
  maxRate: idleWhen(untimed, optional(rate(), 'The clients together issue no faster than this.')),
  rate: optional(
    rate({ min: 0, max: 1e10 }),
    'An open loop: requests arrive at this mean rate, however slowly they are served.',
  ),
  batch: idleWhen(
    lacking('rate'),
    defaulted(count({ max: 65_536 }), '1', 'How many requests of an open loop arrive together.'),
  ),
  gaps: idleWhen(
    lacking('rate', 'think', 'maxRate'),
    optional(
      choice('kind of gap', ['exponential', 'fixed']),
      'Between arrivals, `exponential` (Poisson) if left out. For `think` and `maxRate`, `fixed`.',
    ),
  ),
  bursts: optional(options(burstKeys), 'Regular bursts of load.'),
  diurnal: optional(options(diurnalKeys), 'Load that rises and falls as a sine wave.'),
};

const sync = shortOrLong<{ share?: number; every?: number }>(
  mapped(share(), (value) => ({ share: value })),
  options({ every: required(count(), 'An fsync follows every so many writes.') }),
);

export const driftKeys = {
  by: required(quantity(['bytes', 'share']), 'How far the pattern moves: bytes, or a share of the dataset.'),
  every: required(span({ min: 1e-9 }), 'How often: a time, or a count such as `1000 requests`.'),
};

const pattern = defaulted(variant(patterns), 'uniform', 'Which items, or files, are used.');

const withoutWrites: IdleRule<{ reads: number; scans: number }> = ({ options: { reads, scans } }) =>
  reads + scans >= 1 && 'where nothing is written, as `reads` says or implies';

export const generatedKeys = {
  reads: optional(
    share(),
    'The share of plain reads; if left out, whatever the shares below leave. Writes in place make up the rest.',
  ),
  inserts: defaulted(share(), '0%', 'Writes of a new item, past the end of the dataset.'),
  scans: defaulted(share(), '0%', 'Reads of several neighbouring items.'),
  scanLength: idleWhen(
    lacking('scans'),
    defaulted(count({ max: 100_000 }), '100', 'A scan reads from one to this many.'),
  ),
  readModifyWrites: defaulted(share(), '0%', 'Reads that are followed by a write of the same item.'),
  sync: idleWhen(
    withoutWrites,
    optional(sync, 'The share of writes that are followed by an fsync, or `{every: N}`.'),
  ),
  syncWith: idleWhen(
    withoutWrites,
    optional(
      choice('way to sync', ['fsync', 'fdatasync', 'o_sync', 'o_dsync'], {
        fsync: 'fsync',
        fdatasync: 'fdatasync',
        o_sync: 'O_SYNC',
        o_dsync: 'O_DSYNC',
      }),
      'How writes are synced: all of them, unless `sync` says which. On a block device `o_sync` and `o_dsync` are FUA.',
    ),
  ),
  direct: optional(flag(), 'Whether reads and writes go past the page cache, as with O_DIRECT.'),
  writeSpan: idleWhen(
    withoutWrites,
    defaulted(
      share({ min: undefined }),
      '100%',
      'Writes go only to this share of the dataset, at its start.',
    ),
  ),
  size: defaulted(
    sizeSpec(),
    '4KiB',
    'Of a request. With `as: objects` each item keeps the size that it draws.',
  ),
  writeSize: idleWhen(withoutWrites, optional(sizeSpec(), 'Of a write, if that differs.')),
  dataset: defaulted(
    quantity(['bytes', 'objects']),
    '1GiB',
    'The range of addresses, or a count of items such as `1M objects`.',
  ),
  align: optional(bytes(), 'The distance between items. The size, or the smallest of a mix, if left out.'),
  offset: defaulted(bytes({ min: 0 }), '0B', 'Where the dataset starts.'),
  pattern,
  drift: optional(options(driftKeys), 'Moves the working set through the dataset, wrapping round.'),
};

export const filesKeys = {
  files: required(count({ max: 10_000_000 }), 'How many files there can be.'),
  fileSize: defaulted(sizeSpec(), '16KiB', 'Of a file that exists at the start, or that is written whole.'),
  existing: defaulted(share(), '100%', 'The share of the files that exist at the start.'),
  ioSize: defaulted(
    bytes({ max: MAX_REQUEST_BYTES }),
    '1MiB',
    'A whole file is read or written in requests of this size.',
  ),
  flow: required(flow(), 'The steps that each client repeats.'),
  stepCost: idleWhen(
    untimed,
    defaulted(
      time({ min: 0, max: 1 }),
      '0ns',
      "The program's own processor time after each request. It is no part of the latency.",
    ),
  ),
  bufferRate: idleWhen(
    untimed,
    optional(
      bandwidth({ min: 1e3 }),
      "How fast data moves to or from the program's buffer, if that is too large for the processor's caches. This adds to `stepCost`.",
    ),
  ),
  pattern,
};

/** A time, or the name of another tenant. */
const start: Field<number | string> = field("a time, or a tenant's name", (input) =>
  isMap(input) || /^[\d.]+\s*(\p{L}s|s|min|h|d)$/u.test(String(input))
    ? parseWith(time({ min: 0 }), input)
    : String(input),
);

/** A fio job is given its `space` by the job file. */
const whenAlone: IdleRule<{ job?: unknown }> = ({ tenantCount, options: { job } }) =>
  tenantCount === 1 && job === undefined && 'with only one tenant';

/** What holds for all of a tenant's phases. */
export const tenantKeys = {
  as: optional(
    choice('way to cache', ['blocks', 'objects']),
    "Whether a request is split into the cache's blocks, or is one object. `blocks`, unless a cache is sized in objects or the trace has no addresses.",
  ),
  space: idleWhen(
    whenAlone,
    optional(
      text(),
      'Tenants that give the same name here share their addresses. Otherwise each has its own.',
    ),
  ),
  startAfter: optional(
    oneOrMore(start),
    'It starts once these tenants have ended, and then this time has passed.',
  ),
  stopAfter: optional(
    oneOrMore(span()),
    'It ends after this time or so many requests, whichever comes first.',
  ),
  passes: optional(number({ max: 1e6 }), 'It ends after so many operations for each item of its `dataset`.'),
  ...sharingKeys,
};

export const phaseKeys = {
  duration: optional(time(), 'How long the phase lasts. Phases repeat, unless the last has no length.'),
  requests: optional(count(), 'Or how many requests it lasts.'),
};

export type LoadSpec = Options<typeof loadKeys>;
export type GeneratedSpec = Omit<Options<typeof generatedKeys>, 'dataset'> & {
  kind: 'generated';
  reads: number;
  /** In bytes. */
  dataset: number;
  /** Each of the pattern's items is so many items further on than the last. */
  stride?: number;
  merging?: Merging;
};
export type FilesSpec = Options<typeof filesKeys> & { kind: 'files'; merging?: Merging };
export type ReplaySpec = TraceSpec & TraceTraits & { kind: 'trace' };

/** What is asked for. */
export type StreamSpec = GeneratedSpec | FilesSpec | ReplaySpec;

export interface PhaseSpec {
  stream: StreamSpec;
  load: LoadSpec;
  length?: Span;
}

export interface TenantSpec extends Options<typeof tenantKeys> {
  /** Empty if the workload has no `tenants`. */
  name: string;
  phases: PhaseSpec[];
  /** Set if it is a clone of a fio job. */
  job?: JobSpec;
}

export interface WorkloadSpec {
  tenants: TenantSpec[];
  /** What reading its job file left out. */
  warnings: string[];
}

/** Whether requests arrive at times of their own, rather than when a client is free. */
export function isOpenLoop({ stream, load }: PhaseSpec): boolean {
  const isPaced = load.clients !== undefined || load.think !== undefined || load.maxRate !== undefined;
  return load.rate !== undefined || (stream.kind === 'trace' && stream.hasTimes && !isPaced);
}

/** Whether its requests come as fio would make them. */
export function followsJob(tenant: TenantSpec): tenant is TenantSpec & { job: JobSpec } {
  return tenant.job !== undefined && !tenant.job.isPlain;
}

/** The tenants' address spaces. A space's place in this list is the number of its first file. */
export function spacesOf({ tenants }: Pick<WorkloadSpec, 'tenants'>): string[] {
  return [...new Set(tenants.map(({ name, space }) => space ?? name))];
}

export function streamsOf({ tenants }: Pick<WorkloadSpec, 'tenants'>): StreamSpec[] {
  return tenants.flatMap(({ phases }) => phases.map(({ stream }) => stream));
}

export function tracesOf(workload: Pick<WorkloadSpec, 'tenants'>): ReplaySpec[] {
  return streamsOf(workload).filter((stream) => stream.kind === 'trace');
}

/** The files that its traces are read from. */
export const traceFilesOf = (workload: WorkloadSpec): string[] =>
  tracesOf(workload).flatMap(({ trace }) => trace);

/** The same workload, with each trace replayed once. */
export function withoutLoops(workload: WorkloadSpec): WorkloadSpec {
  const once = (phase: PhaseSpec): PhaseSpec =>
    phase.stream.kind === 'trace' ? { ...phase, stream: { ...phase.stream, loop: 1 } } : phase;
  return {
    ...workload,
    tenants: workload.tenants.map((tenant) => ({ ...tenant, phases: tenant.phases.map(once) })),
  };
}

/** Whether every tenant comes to an end by itself. A time only ends one where there is a clock. */
export function isFinite({ tenants }: WorkloadSpec, isTimed: boolean): boolean {
  return tenants.every(
    ({ phases: [first], stopAfter = [] }) =>
      (first.stream.kind === 'trace' && first.stream.loop !== 'forever') ||
      stopAfter.some((limit) => 'requests' in limit || isTimed || isOpenLoop(first)),
  );
}

/** The tenants that must end before this one starts, and how long it waits after that. */
export function waitsFor({ startAfter = [] }: TenantSpec): { tenants: string[]; delayNs: number } {
  return {
    tenants: startAfter.filter((each) => typeof each === 'string'),
    delayNs: Math.max(0, ...startAfter.filter((each) => typeof each === 'number')),
  };
}

/** The workload's trace, if it is one trace just as recorded. */
export function loneTraceOf({ tenants }: WorkloadSpec): ReplaySpec | undefined {
  const [{ phases, stopAfter, startAfter }] = tenants;
  const [{ stream, load }] = phases;
  const isLone = stream.kind === 'trace' && tenants.length === 1;
  return isLone && (stream.speed ?? load.rate ?? stopAfter ?? startAfter) === undefined ? stream : undefined;
}

/** Where a generated tenant's addresses end; undefined for a trace or files. */
export function datasetEndOf({ phases }: TenantSpec): number | undefined {
  const ends = phases.flatMap(({ stream }) =>
    stream.kind === 'generated' ? stream.offset + stream.dataset : [],
  );
  return ends.length > 0 ? Math.max(...ends) : undefined;
}
