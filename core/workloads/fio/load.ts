// How hard a fio job works, for how long, and when it syncs.
import { NS_PER_SECOND } from '../../engine/simulation';
import type { Engine } from './engines';
import type { Passes, Submission } from './job';
import type { JobOptions } from './job-options';
import type { BlockSizes, Mix } from './shape';

export type Keys = Record<string, unknown>;

export interface Pace {
  rate?: Submission['rate'];
  /** Requests a second, if every direction that it uses is limited. */
  perSecond?: number;
  /** The share of reads while the device keeps up. */
  reads: number;
}

/**
 * fio holds each direction to its own rate, and issues the other while one waits, so the rates set the mix.
 * It turns `rate_iops` into bytes a second, at the smallest size.
 */
export function paceOf(options: JobOptions, { reads, directions }: Mix, sizes: BlockSizes[]): Pace {
  const isUsed = [reads > 0, reads < 1];
  const limitsOf = (key: string): number[] =>
    directions.map((direction, i) => {
      const written = options.perDirection(key)[direction];
      return written !== undefined && isUsed[i] ? (options.amount(key, written) ?? 0) : 0;
    });
  const [inBytes, inRequests] = [limitsOf('rate'), limitsOf('rate_iops')];
  const key = inRequests.some(Boolean) ? 'rate_iops' : 'rate';
  if (key === 'rate_iops' && inBytes.some(Boolean))
    throw options.error(key, 'cannot go with `rate` in fio; remove one');
  const [read, write] = sizes.map(({ smallest }, i) => inBytes[i] || inRequests[i] * smallest);
  const isPoisson = options.choice('rate_process', 'linear', 'poisson') === 'poisson';
  if (read + write === 0) return { reads };
  if (key === 'rate_iops' && !isPoisson && sizes.some(({ smallest, mean }) => mean > smallest))
    options.warnOf(key, 'limits bytes, as if each request were of the smallest size, as in fio up to 3.41');

  const rate: Pace['rate'] = {
    bytesPerSecond: [read, write],
    smallestBytes: [sizes[0].smallest, sizes[1].smallest],
    isPoisson,
  };
  const each = [read, write].map((bytes, i) => bytes / (isPoisson ? sizes[i].smallest : sizes[i].mean));
  const isPartial = each.some((limit, i) => limit === 0 && isUsed[i]);
  const perSecond = each[0] + each[1];
  if (isPartial || Math.abs(each[0] / perSecond - reads) > 1e-9)
    options.warn(`\`${key}\` sets the mix of reads and writes, as it does in fio while the device keeps up`);
  return isPartial ? { rate, reads } : { rate, perSecond, reads: each[0] / perSecond };
}

function thinkOf(options: JobOptions): Submission['think'] {
  const pauseNs = options.timeNs('thinktime', 'us');
  const workNs = options.timeNs('thinktime_iotime', 'us');
  const requests = options.amount('thinktime_blocks') ?? (workNs > 0 ? 0 : 1);
  return pauseNs > 0
    ? { pauseNs, requests, workNs, delaysRate: options.flag('rate_ignore_thinktime') }
    : undefined;
}

export function submissionOf(options: JobOptions, { depth, syncBlocks }: Engine, { rate }: Pace): Submission {
  const weight = options.signedAmount('flow') ?? 0;
  if (weight < 0)
    throw options.error('flow', 'is from an older fio; give each job its share as a positive weight');
  const lowest = options.amount('iodepth_low') || depth;
  return {
    refill: Math.max(1, depth - lowest, Math.min(depth, options.amount('iodepth_batch_complete_min') ?? 1)),
    syncBlocks,
    rate,
    think: thinkOf(options),
    flow: weight > 0 ? { id: options.amount('flow_id') ?? 0, weight } : undefined,
  };
}

/** The nearest that workload keys come to the submission. With `io_submit_mode=offload` they are exact. */
export function loadOf(
  options: JobOptions,
  { depth }: Engine,
  { perSecond, rate }: Pace,
  { think }: Submission,
): Keys {
  const gaps = rate?.isPoisson ? 'exponential' : 'fixed';
  if (options.text('io_submit_mode') === 'offload' && perSecond) return { rate: `${perSecond}/s`, gaps };
  return {
    clients: depth,
    think: think?.requests ? `${(think.pauseNs * depth) / think.requests}ns` : undefined,
    maxRate: perSecond && `${perSecond}/s`,
    gaps,
  };
}

export function syncOf(options: JobOptions): Keys {
  const [fsync, fdatasync] = [options.amount('fsync'), options.amount('fdatasync')];
  const opening = options.choice('sync', 'none', '0', 'sync', '1', '', 'dsync');
  if (opening === 'dsync' || options.flag('writefua')) return { syncWith: 'o_dsync' };
  if (opening !== 'none' && opening !== '0') return { syncWith: 'o_sync' };
  if (fsync && fdatasync && fdatasync % fsync !== 0)
    options.notModelled('fdatasync', "only the job's `fsync` is");
  if (fsync) return { sync: { every: fsync } };
  return fdatasync ? { sync: { every: fdatasync }, syncWith: 'fdatasync' } : {};
}

/** A job stops at its `runtime`, or sooner when it has moved its bytes, unless it is `time_based`. */
export function passesOf(options: JobOptions, { reads, trims }: Mix, passBytes: number): Passes {
  const hasRuntime = options.timeNs('runtime', 's') > 0;
  if (options.flag('time_based') && !hasRuntime)
    options.warnOf('time_based', 'does nothing without a `runtime`, as in fio');
  const share = options.percentage('io_size');
  const ioBytes = share === undefined ? options.amount('io_size') : passBytes * share;
  const passes = options.amount('loops') || 1;
  const requests = passes * (options.amount('number_ios') ?? 0) || undefined;
  const limit = { passes, bytes: passes * (ioBytes || passBytes), requests, hasIoSize: Boolean(ioBytes) };
  const verifies = reads < 1 && options.flag('verify') && options.flag('do_verify', true) && trims !== 'only';
  const syncsAtEnd = options.flag('end_fsync') || options.flag('end_syncfs');
  return {
    passBytes,
    // Trims take no time, so they would never use up a `runtime`.
    limit: options.flag('time_based') && hasRuntime && trims !== 'only' ? undefined : limit,
    invalidates: options.flag('invalidate', true) && (options.name('pre_read') ?? '0') === '0',
    syncsAt:
      reads === 1 ? undefined : options.flag('fsync_on_close') ? 'close' : syncsAtEnd ? 'end' : undefined,
    verifyEvery: verifies ? (options.amount('verify_backlog') ?? 0) : undefined,
  };
}

/** The tenant's `stopAfter`, and about how many requests the job makes if that is known. */
export function limitsOf(
  options: JobOptions,
  { limit, verifyEvery }: Passes,
  { perSecond = Infinity, reads }: Pace,
  [read, write]: BlockSizes[],
): { stopAfter: string[]; expectedRequests?: number } {
  const runtimeNs = options.timeNs('runtime', 's');
  const wholeNs = runtimeNs && runtimeNs + options.timeNs('ramp_time', 's');
  const meanBytes = reads * read.mean + (1 - reads) * write.mean;
  const counted = limit && Math.min(limit.requests ?? Infinity, Math.ceil(limit.bytes / meanBytes));
  const most = Math.min(counted ?? Infinity, wholeNs ? (perSecond * wholeNs) / NS_PER_SECOND : Infinity);
  return {
    stopAfter: [...(wholeNs ? [`${wholeNs}ns`] : []), ...(counted ? [`${counted} requests`] : [])],
    expectedRequests:
      most < Infinity ? Math.ceil(most * (verifyEvery === undefined ? 1 : 2 - reads)) : undefined,
  };
}
