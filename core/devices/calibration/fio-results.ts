// Reads the JSON output of any version of fio into measured points.
import { groupBy } from '../../engine/arrays';
import { sum } from '../../engine/statistics';
import { isMap } from '../../schema/fields';
import { InputError } from '../../schema/input-error';

/** The percentiles that fio reports unless told otherwise, with both ends. */
export const SHARES = [
  0, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.995, 0.999, 0.9999, 1,
];

export interface DirectionResult {
  iops: number;
  /** From submission to completion. */
  meanNs: number;
  /** At each of `SHARES`; absent if fio was told not to keep percentiles. */
  quantilesNs?: number[];
}

/** One load, and what the device did under it. */
export interface MeasuredPoint {
  source: string;
  isSequential: boolean;
  sizeBytes: number;
  /** Requests in flight, over all jobs. */
  depth: number;
  read?: DirectionResult;
  write?: DirectionResult;
}

type Json = Record<string, unknown>;
const mapAt = (json: Json, key: string): Json => (isMap(json[key]) ? json[key] : {});
const numberAt = (json: Json, key: string): number =>
  Number.isFinite(Number(json[key])) ? Number(json[key]) : 0;

/** Little's law must agree this well with the job's options for those to be believed. */
const DEPTH_TOLERANCE = 0.15;

/** Warnings may come before and after, and `--status-interval` prints several objects, of which the last is final. */
function extractJson(text: string): Json {
  const start = [...text.matchAll(/\{\s*"fio version"/g)].at(-1)?.index ?? text.indexOf('{');
  if (start < 0) throw new InputError('it is not JSON; run fio with `--output-format=json`');
  try {
    // Old versions print `inf` and `nan`, which JSON has no words for.
    const json: unknown = JSON.parse(
      text.slice(start, text.lastIndexOf('}') + 1).replace(/:\s*-?(inf|nan)\b/g, ': null'),
    );
    if (isMap(json)) return json;
  } catch {
    // Reported below.
  }
  throw new InputError('its JSON is damaged or cut short');
}

/** Before fio 2.99 the key has no `_ns`, and holds microseconds. */
function latencyAt(side: Json, key: string): { stats: Json; toNs: number } {
  return `${key}_ns` in side
    ? { stats: mapAt(side, `${key}_ns`), toNs: 1 }
    : { stats: mapAt(side, key), toNs: 1000 };
}

function meanNsAt(side: Json, key: string): number {
  const { stats, toNs } = latencyAt(side, key);
  return numberAt(stats, 'mean') * toNs;
}

/** fio's percentiles usually leave out the time to submit, so its mean is added to them. */
function quantilesOf(side: Json): number[] | undefined {
  const key = ['lat', 'clat'].find((each) => 'percentile' in latencyAt(side, each).stats);
  if (key === undefined) return undefined;
  const { stats, toNs } = latencyAt(side, key);
  const given = Object.entries(mapAt(stats, 'percentile'))
    .map(([percent, value]) => [Number(percent) / 100, Number(value)])
    .filter(([share, value]) => share > 0 && share < 1 && value > 0)
    .sort((a, b) => a[0] - b[0]);
  if (given.length === 0) return undefined;
  const [lowest, highest] = [given[0][1], given[given.length - 1][1]];
  const knots = [[0, Math.min(lowest, numberAt(stats, 'min') || lowest)], ...given, [1, highest]];
  const submitNs = key === 'clat' ? meanNsAt(side, 'slat') : 0;
  return SHARES.map((share) => {
    const above = Math.max(
      1,
      knots.findIndex(([at]) => at >= share - 1e-9),
    );
    const [[from, low], [to, high]] = [knots[above - 1], knots[above]];
    return (low + ((high - low) * (share - from)) / (to - from)) * toNs + submitNs;
  });
}

/** Joins the entries of jobs that ran side by side. */
function directionOf(
  jobs: Json[],
  direction: string,
): (DirectionResult & { bytesPerSecond: number }) | undefined {
  const sides = jobs.map((job) => mapAt(job, direction)).filter((side) => numberAt(side, 'iops') > 0);
  if (sides.length === 0) return undefined;
  const iops = sum(sides.map((side) => numberAt(side, 'iops')));
  const average = (values: number[]): number =>
    sum(values.map((value, i) => value * numberAt(sides[i], 'iops'))) / iops;
  const each = sides.map((side) => quantilesOf(side) ?? []);
  return {
    iops,
    bytesPerSecond: sum(sides.map((side) => numberAt(side, 'bw_bytes') || numberAt(side, 'bw') * 1024)),
    meanNs: average(
      sides.map((side) => meanNsAt(side, 'lat') || meanNsAt(side, 'clat') + meanNsAt(side, 'slat')),
    ),
    quantilesNs: each.every(({ length }) => length > 0)
      ? SHARES.map((_, i) => average(each.map((values) => values[i])))
      : undefined,
  };
}

function statedBytesOf(options: Json): number {
  const [, digits, prefix] = /^(\d+)([kmg]?)/i.exec(String(options.bs ?? options.blocksize)) ?? [
    '',
    '4',
    'k',
  ];
  return Number(digits) * 1024 ** (prefix ? 'kmg'.indexOf(prefix.toLowerCase()) + 1 : 0);
}

/** The size that the options give, if the throughput bears it out. */
function sizeOf(statedBytes: number, measuredBytes: number): number {
  return Math.abs(measuredBytes / statedBytes - 1) < 0.1 || measuredBytes === 0
    ? statedBytes
    : Math.max(512, Math.round(measuredBytes / 512) * 512);
}

/** fio reads in order unless told otherwise. A result too old to list its options is taken for random. */
function isSequential(options: Json): boolean {
  const kind = options.rw ?? options.readwrite;
  if (typeof kind !== 'string') return Object.keys(options).length > 0;
  return /^(read|write|rw|readwrite)(:|$)/i.test(kind);
}

function pointOf(
  jobs: Json[],
  globals: Json,
  source: string,
  warn: (message: string) => void,
): MeasuredPoint {
  const failed = jobs.find((job) => numberAt(job, 'error') !== 0);
  if (failed) throw new InputError(`the run failed, with error ${numberAt(failed, 'error')}`);
  const allOptions = jobs.map((job) => ({ ...globals, ...mapAt(job, 'job options') }));
  const [options] = allOptions;
  const [read, write] = ['read', 'write'].map((direction) => directionOf(jobs, direction));
  const sides = [read, write].filter((side) => side !== undefined);
  if (sides.length === 0) throw new InputError('it did no reads or writes');
  if (options.ioengine === 'null') throw new InputError('it used `ioengine=null`, which touches no device');
  if (sides.some(({ meanNs }) => meanNs <= 0))
    throw new InputError('it has no latencies; run it without `gtod_reduce`');
  if (new Set(allOptions.map((each) => `${isSequential(each)} ${statedBytesOf(each)}`)).size > 1)
    throw new InputError(
      'jobs of different sizes or orders ran side by side; put a `stonewall` between them',
    );
  const isBuffered =
    Object.keys(options).length > 0 &&
    !(options.direct === '1' || options.direct === '' || options.buffered === '0');
  if (isBuffered) warn('it ran without `direct=1`, so it may have measured the page cache');

  // With `group_reporting` one entry stands for all its clones; without it, each has its own.
  const stated = sum(
    allOptions.map(
      (each) => (numberAt(each, 'iodepth') || 1) * (jobs.length === 1 ? numberAt(each, 'numjobs') || 1 : 1),
    ),
  );
  const inFlight = sum(sides.map(({ iops, meanNs }) => (iops * meanNs) / 1e9));
  const isAsStated = Math.abs(inFlight / stated - 1) <= DEPTH_TOLERANCE;
  if (!isAsStated && inFlight < 0.5)
    throw new InputError('the device was mostly idle, as under a rate limit or fsync; measure it flat out');
  const depth = isAsStated ? stated : Math.max(1, Math.round(inFlight));
  if (depth !== stated && Object.keys(options).length > 0)
    warn(`its options say depth ${stated}, but Little's law shows ${depth}, which is used`);

  const measuredBytes =
    sum(sides.map(({ bytesPerSecond }) => bytesPerSecond)) / sum(sides.map(({ iops }) => iops));
  return {
    source,
    isSequential: isSequential(options),
    sizeBytes: sizeOf(statedBytesOf(options), measuredBytes),
    depth,
    read,
    write,
  };
}

/** A point for each group of jobs. `warn` is told of each group that is left out or doubtful. */
export function readFioResults(text: string, file: string, warn: (message: string) => void): MeasuredPoint[] {
  const attempt = <T>(source: string, read: () => T[]): T[] => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`${source} is left out: ${error.message}`);
      return [];
    }
  };
  return attempt(file, () => {
    const json = extractJson(text);
    const entries: unknown = json.jobs ?? json.client_stats;
    const jobs = (Array.isArray(entries) ? entries : [])
      .filter(isMap)
      .filter(({ jobname }) => jobname !== 'All clients');
    if (jobs.length === 0) throw new InputError('it has no `jobs`, so it is not a result of fio');
    const groups = [...groupBy(jobs, ({ groupid }) => groupid).values()];
    return groups.flatMap((group) => {
      const source = groups.length > 1 ? `${file} (${String(group[0].jobname)})` : file;
      return attempt(source, () => [
        pointOf(group, mapAt(json, 'global options'), source, (message) => warn(`${source}: ${message}`)),
      ]);
    });
  });
}
