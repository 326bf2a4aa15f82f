import type { Dimension } from '../engine/meters';

export interface MetricInfo {
  label: string;
  dimension: Dimension;
  description: string;
  /** It means nothing in `mode: hits`, where it is 0. */
  needsTiming?: true;
}

const timed = (label: string, dimension: Dimension, description: string): MetricInfo => ({
  label,
  dimension,
  description,
  needsTiming: true,
});

/** The percentiles that reads and writes each have, by the digits in their names. */
export const PERCENTILES = { 50: 0.5, 90: 0.9, 95: 0.95, 99: 0.99, 999: 0.999 };

type PercentileName<D extends string> = `${D}LatencyP${keyof typeof PERCENTILES}`;

function percentilesOf<D extends string>(direction: D): Record<PercentileName<D>, MetricInfo> {
  const entries = Object.entries(PERCENTILES).map(([digits, share]) => {
    const name = share === 0.5 ? 'Median' : `P${100 * share}`;
    const info = timed(
      `${name} ${direction} latency`,
      'time',
      `${100 * share}% of ${direction}s took no longer.`,
    );
    return [`${direction}LatencyP${digits}`, info] as const;
  });
  return Object.fromEntries(entries) as Record<PercentileName<D>, MetricInfo>;
}

/** What every run reports, for the whole workload and for each tenant. */
export const METRICS = {
  requests: {
    label: 'Requests',
    dimension: 'number',
    description: 'Reads and writes completed after warm-up.',
  },
  reads: { label: 'Reads', dimension: 'number', description: 'Of those, the reads.' },
  writes: { label: 'Writes', dimension: 'number', description: 'Of those, the writes.' },
  bytes: { label: 'Bytes', dimension: 'bytes', description: 'Their total size.' },
  seconds: timed('Duration', 'time', 'The simulated time that they took.'),
  iops: timed('IOPS', 'rate', 'Requests a second.'),
  operationRate: timed('Operations', 'rate', 'The same with flushes, deletions, opens and the like.'),
  bandwidth: timed('Bandwidth', 'bandwidth', 'Bytes a second.'),
  aggregateBandwidth: timed(
    'Aggregate bandwidth',
    'bandwidth',
    "The sum of each tenant's bandwidth while it ran, as of fio's jobs.",
  ),
  readBandwidth: timed('Read bandwidth', 'bandwidth', 'Bytes read a second.'),
  writeBandwidth: timed('Write bandwidth', 'bandwidth', 'Bytes written a second.'),
  latencyMean: timed('Mean latency', 'time', 'From arrival to completion. Exact.'),
  latencyP50: timed('Median latency', 'time', 'The 50th percentile. All percentiles are within 0.4%.'),
  latencyP99: timed('P99 latency', 'time', 'The 99th percentile.'),
  latencyP999: timed('P99.9 latency', 'time', 'The 99.9th percentile.'),
  latencyP9999: timed('P99.99 latency', 'time', 'The 99.99th percentile.'),
  readLatencyMean: timed('Mean read latency', 'time', 'Of reads alone.'),
  writeLatencyMean: timed('Mean write latency', 'time', 'Of writes alone.'),
  flushes: {
    label: 'Flushes',
    dimension: 'number',
    description: 'Completed fsyncs; not counted as requests.',
  },
  flushLatencyMean: timed('Mean flush latency', 'time', 'Of flushes alone.'),
  hits: { label: 'Hits', dimension: 'number', description: 'Blocks or objects found in the top cache.' },
  misses: { label: 'Misses', dimension: 'number', description: 'Blocks or objects not found there.' },
  hitRatio: {
    label: 'Hit ratio',
    dimension: 'share',
    description: 'Hits over hits and misses; 0 with no cache.',
  },
  missRatio: {
    label: 'Miss ratio',
    dimension: 'share',
    description: 'Misses over hits and misses; 0 with no cache.',
  },
  byteMissRatio: { label: 'Byte miss ratio', dimension: 'share', description: 'The same, weighted by size.' },
  // New ones go last, since this is also the order of a CSV's columns.
  readIops: timed('Read IOPS', 'rate', 'Reads a second.'),
  writeIops: timed('Write IOPS', 'rate', 'Writes a second.'),
  latencyP90: timed('P90 latency', 'time', 'The 90th percentile.'),
  latencyP95: timed('P95 latency', 'time', 'The 95th percentile.'),
  ...percentilesOf('read'),
  ...percentilesOf('write'),
} satisfies Record<string, MetricInfo>;

/** What `mode: crash` adds. Harm is summed over the crash points. */
export const CRASH_METRICS = {
  crashPoints: timed(
    'Crash points',
    'number',
    'The states after a power cut that were recovered and judged.',
  ),
  lostAcknowledged: timed(
    'Lost acknowledged writes',
    'number',
    'Completed, not since overwritten, and gone.',
  ),
  lostSynced: timed('Lost synced writes', 'number', 'The same for writes that a completed fsync covered.'),
  torn: timed(
    'Torn blocks',
    'number',
    'Blocks of 4 KiB with only part of a write, or with bytes from elsewhere.',
  ),
  tornWrites: timed('Torn writes', 'number', 'Writes of any size that survive only in part.'),
  staleReads: timed('Stale reads', 'number', 'Reads, with the power on, that missed an acknowledged write.'),
} satisfies Record<string, MetricInfo>;

export type MetricName = keyof typeof METRICS;
/** Besides these, a crash run has its own metrics, and a tenant has the meters that layers keep for it. */
export type Metrics = Record<MetricName, number> & Record<string, number>;

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

const ALL_METRICS = new Map<string, MetricInfo>(Object.entries({ ...METRICS, ...CRASH_METRICS }));

export function metricInfo(name: string): MetricInfo | undefined {
  return ALL_METRICS.get(name);
}

/** The last name in a dotted path: the meter of `cache.hitRatio`, or the key of `cache.size`. */
export const lastPartOf = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

export const isBreakdown = (name: string): boolean => name.startsWith('breakdown.');

/** The first `*` of a pattern stands for any text. */
export function matchesPattern(name: string, pattern: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0) return name === pattern;
  return (
    name.length >= pattern.length &&
    name.startsWith(pattern.slice(0, star)) &&
    name.endsWith(pattern.slice(star + 1))
  );
}
