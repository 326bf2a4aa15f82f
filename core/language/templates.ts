// New notebooks: about a user's file, or from the examples.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { readShareOf } from '../devices/calibration/fit';
import type { MeasuredOptions } from '../devices/calibration/measured';
import { roundedShare } from '../devices/calibration/model/tables';
import type { MeasuredPoint } from '../devices/calibration/point';
import { groupBy } from '../engine/arrays';
import { sum } from '../engine/statistics';
import { loadNotebook } from '../notebook/notebook';
import { InputError } from '../schema/input-error';
import { formatQuantity, plural } from '../schema/units';
import type { JobSpec } from '../workloads/fio/job';
import { translateJobs } from '../workloads/fio/translate';
import { asScalar } from './scalars';

const yaml = (text: string): string => `\`\`\`yaml\n${text}\n\`\`\``;

/** A file's name as a heading, with nothing in it read as Markdown. */
function notebook(path: string, ...cells: string[]): string {
  const heading = basename(path)
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[\\`*_<>[\]&$#]/g, '\\$&');
  return `---\ntierbook: 1\n---\n\n${[`# ${heading}`, ...cells].join('\n\n')}\n`;
}

const EXPORT_HINT =
  'The buttons under a chart export it. Ctrl+Space lists what can go at the cursor, and hovering explains it.';

/** What a stretch of a trace touches. */
export interface Touched {
  footprintBytes: number;
  /** The share of lookups that are the first use of their data. */
  coldShare: number;
}

export interface TraceExtent extends Touched {
  /** The start of a trace that is too long to time in full. */
  part?: Touched & { requests: number };
}

/** For a trace that could not be read: its notebook will say why. */
const UNKNOWN_EXTENT: TraceExtent = { footprintBytes: 2 ** 30, coldShare: 0 };
const SMALLEST_CACHE_BYTES = 2 ** 13;
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB'];

function asBytes(bytes: number): string {
  const power = BYTE_UNITS.findLastIndex((_, each) => bytes % 1024 ** each === 0);
  return `${bytes / 1024 ** power}${BYTE_UNITS[power]}`;
}

/** So many powers of two, and then the footprint, rounded up so little that the trace still fills that cache. */
function cacheSizes(footprintBytes: number, powers: number): { list: string; middle: string } {
  const needed = Math.max(footprintBytes, 8 * SMALLEST_CACHE_BYTES);
  const roundedUp = (power: number): number => Math.ceil(needed / 1024 ** power) * 1024 ** power;
  const highest = 2 ** Math.floor(Math.log2(needed / 1.25));
  const lowest = Math.max(SMALLEST_CACHE_BYTES, highest / 2 ** (powers - 1));
  const whole = asBytes([3, 2].map(roundedUp).find((bytes) => bytes <= 1.05 * needed) ?? roundedUp(1));
  return { list: `[${asBytes(lowest)}..${asBytes(highest)} x2, ${whole}]`, middle: asBytes(highest / 2) };
}

/** The first cell of a trace's notebook. */
export const traceWorkload = (path: string): string => `workload: trace\ntrace: ${asScalar(path)}`;

export function traceNotebook(path: string, extent = UNKNOWN_EXTENT): string {
  const { part } = extent;
  const { footprintBytes, coldShare } = part ?? extent;
  const timed = cacheSizes(footprintBytes, 5);
  const hidden = coldShare > 0 ? `, which are ${formatQuantity(coldShare, 'share')} of its lookups` : '';
  const cut = part ? `\n  workload.stopAfter: ${part.requests} requests` : '';
  return notebook(
    path,
    'What the trace holds: the sizes of its requests, how popular its data is, and how often a cache would miss.',
    yaml(traceWorkload(path)),
    '## Which size and policy miss least?\n\n' +
      'Each cache starts empty. The largest size is the working set: all the data that the trace touches.',
    yaml(`hierarchy: cached
layers:
  - cache: { device: flash-970pro, size: ${timed.middle} }
  - device: hdd-7200
---
experiment: miss ratio
run: trace
on: cached
mode: hits
sweep:
  cache.eviction: [lru, arc, s3-fifo]
  cache.size: ${cacheSizes(extent.footprintBytes, 7).list}`),
    '## Is a cache worth having?\n\n' +
      `A disk, the same disk behind a flash cache of ${timed.middle}, and flash alone: ` +
      'put your own devices here and in `cached`. Eight requests are kept in flight; remove `clients` to follow the timestamps, if the trace has any.\n\n' +
      `With \`start: steady\` the cache has seen the trace once before. That hides the misses of first uses${hidden}; \`start: cold\` counts them.` +
      (part
        ? `\n\nThe trace is long, so from here on only its first ${plural(part.requests, 'request')} are replayed, with sizes to suit them. All of it may need a larger cache: remove \`stopAfter\` and use the sizes above.`
        : ''),
    yaml(`experiment: stacks
run: trace
on: [hdd-7200, cached, flash-970pro]
start: steady
sweep:
  workload.clients: 8${cut}
chart: { type: tail }`),
    '## How large a cache does a latency target need?\n\n' +
      'P99 is the latency that 99% of requests stay within. To find the smallest cache that keeps it under 5 ms, add the lines `goal: { minimise: cache.size }` and `constraints: { latencyP99: { atMost: 5ms } }`.',
    yaml(`experiment: latency
run: trace
on: cached
start: steady
sweep:
  workload.clients: 8${cut}
  cache.size: ${timed.list}
chart: { y: latencyP99, logY: true }`),
    EXPORT_HINT,
  );
}

/** Jobs that come to more requests than this are cut short, so that they share about so many seconds. */
const MAX_JOB_REQUESTS = 1_000_000;
const JOB_MILLISECONDS = 4000;

/** None if the file is at fault: the notebook will say how. */
function jobsIn(path: string): JobSpec[] {
  try {
    return [...translateJobs({ path }).tenants.values()].map(({ job }) => job);
  } catch (error) {
    if (error instanceof InputError || 'code' in (error as Error)) return [];
    throw error;
  }
}

/** `path` is relative to `folder`. */
export function jobNotebook(path: string, folder = '.'): string {
  const jobs = jobsIn(resolve(folder, path));
  const isLong =
    jobs.length === 0 ||
    sum(jobs.map(({ expectedRequests = Infinity }) => expectedRequests)) > MAX_JOB_REQUESTS;
  const groups = new Set(jobs.map(({ group }) => group)).size;
  const runtimeMs = Math.max(50, Math.min(1000, Math.round(JOB_MILLISECONDS / groups / 50) * 50));
  const ramp = jobs.some(({ rampNs }) => rampNs > 0) ? `, ramp_time: ${runtimeMs / 5}ms` : '';
  const cut = `{ workload: short job, extends: job, options: { runtime: ${runtimeMs}ms${ramp} } }\n---\n`;
  const devices = '[sata-ssd, flash-970pro, optane-905p]';
  const isBuffered = jobs.some((job) => job.isBuffered);
  const files = `hierarchy: files
layers:
  - page-cache: { device: dram-ddr4, size: 8GiB }
  - ext4
  - device: flash-970pro
---
`;
  const advice = [
    '## Which drive suits it best?\n\nA SATA SSD, an NVMe flash drive and an Optane SSD: put your own here.',
    ...(isBuffered
      ? ['It has no `direct=1`, so it goes through a page cache: give that the size of your memory.']
      : []),
    ...(isLong
      ? ['Each job is cut short here, which can flatter a cache or a drive. `run: job` runs them as written.']
      : []),
  ];
  return notebook(
    path,
    'What the job asks for: the sizes of its requests, and the data that they touch.',
    yaml(`workload: job\nfio: ${asScalar(path)}`),
    advice.join(' '),
    yaml(`${isLong ? cut : ''}${isBuffered ? files : ''}experiment: devices
run: ${isLong ? 'short job' : 'job'}
${isBuffered ? `on: files\nsweep:\n  device: ${devices}` : `on: ${devices}`}
chart: ${groups > 1 ? '{ x: time, y: [bandwidth, latencyMean] }' : '{ y: [bandwidth, latencyP99] }'}`),
    EXPORT_HINT,
  );
}

const MOST_DEPTHS = 8;
/** Deeper queues than this show only a longer wait. */
const DEEPEST = 128;

const calibration = (paths: string[]): string =>
  yaml(`device: my-drive\ncalibrate: [${paths.map(asScalar).join(', ')}]`);

/** What the results hold, or the first thing that is wrong with them. */
function pointsIn(paths: string[], folder: string): MeasuredPoint[] | string {
  const { definitions, diagnostics } = loadNotebook(Buffer.from(calibration(paths)), folder);
  const options = definitions.at(0)?.plan?.runs[0].spec.hierarchy.device.options as
    MeasuredOptions | undefined;
  return options?.calibrate.points ?? diagnostics.find(({ severity }) => severity === 'error')?.message ?? '';
}

/** Why no device can be fitted to these files or folders. Undefined if one can. */
export function faultInResults(paths: string[], folder: string): string | undefined {
  const points = pointsIn(paths, folder);
  return typeof points === 'string' ? points : undefined;
}

const mixOf = (point: MeasuredPoint): number =>
  point.read && point.write ? roundedShare(readShareOf(point)) : readShareOf(point);

/** The kind of request that was measured at the most depths, so that a comparison on it guesses nothing. */
function bestMeasured(points: MeasuredPoint[]): { name: string; keys: string; depths: number[] } {
  const plain = points.filter(({ sync }) => !sync);
  const loads = [
    ...groupBy(plain, (point) => `${point.sizeBytes} ${point.isSequential} ${mixOf(point)}`).values(),
  ].map((own) => {
    const [point] = own;
    const reads = mixOf(point);
    const all = [...new Set(own.map(({ depth }) => depth))].sort((a, b) => a - b);
    const shallow = all.filter((depth, i) => i === 0 || depth <= DEEPEST);
    const every = Math.ceil(shallow.length / MOST_DEPTHS);
    const keys = [
      `size: ${asBytes(point.sizeBytes)}`,
      ...(reads < 1 ? [`reads: ${Math.round(100 * reads)}%`] : []),
      ...(point.isSequential ? ['pattern: sequential'] : []),
    ];
    const name = reads === 1 ? 'reads' : reads === 0 ? 'writes' : 'mix';
    return { name, reads, keys: keys.join('\n'), depths: shallow.filter((_, i) => i % every === 0) };
  });
  const [best] = loads.sort((a, b) => b.depths.length - a.depths.length || b.reads - a.reads);
  return best ?? { name: 'reads', keys: 'size: 4KiB', depths: [1, 2, 4, 8, 16, 32] };
}

/** `paths` are files, folders or patterns, relative to `folder`. A lone file with too few results brings in those beside it. */
export function resultsNotebook(paths: string[], folder: string): string {
  const fitted = (patterns: string[]): { patterns: string[]; points: MeasuredPoint[] } | undefined => {
    const points = pointsIn(patterns, folder);
    return typeof points === 'string' ? undefined : { patterns, points };
  };
  const { patterns = paths, points = [] } =
    fitted(paths) ?? (paths.length === 1 ? fitted([`*${extname(paths[0])}`]) : undefined) ?? {};
  const { name, keys, depths } = bestMeasured(points);
  return notebook(
    resolve(folder, paths[0]),
    'A device fitted to these fio results. The lines are simulated, and the marks are what fio measured.',
    calibration(patterns),
    '## How does it compare with other drives?\n\n' +
      'The requests are of a kind that you measured, with more and more of them in flight. Any hierarchy can now end in `device: my-drive`.',
    yaml(`workload: ${name}
${keys}
---
experiment: comparison
run: ${name}
on: [my-drive, sata-ssd, flash-970pro]
sweep:
  workload.clients: [${depths.join(', ')}]
start: steady
chart: { y: [iops, latencyP99], logY: true }`),
    EXPORT_HINT,
  );
}

export interface Example {
  file: string;
  title: string;
  /** The first sentence under the title. */
  summary: string;
}

const FIRST_EXAMPLES = ['tour.tierbook', 'starter.tierbook', 'charts.tierbook'];

export function examplesIn(folder: string): Example[] {
  const files = readdirSync(folder).filter((file) => file.endsWith('.tierbook'));
  return [...new Set([...FIRST_EXAMPLES.filter((file) => files.includes(file)), ...files.sort()])].map(
    (file) => {
      const [, title = file, prose = ''] =
        /^# (.+)\s+((?:.+\r?\n)*)/m.exec(readFileSync(join(folder, file), 'utf8')) ?? [];
      const plain = prose.replace(/\s+/g, ' ').replace(/\[([^\]]*)\]\([^)]*\)|[*_`]/g, '$1');
      const sentences = plain
        .split(/(?<=[.?])(?<!\bal\.) (?=[A-Z])/)
        .filter((each) => !each.startsWith('Press '));
      return { file, title, summary: (sentences[0] ?? '').trim() };
    },
  );
}
