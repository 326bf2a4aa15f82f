// A fio job file as a workload's keys: a tenant for each clone of each job.
import { InputError } from '../../schema/input-error';
import { type FioJob, parseJobFile } from './job-file';
import { JobOptions } from './job-options';
import { limitsOf, loadOf, paceOf } from './load';
import { blockSizesOf, mixOf, randomPatternOf } from './shape';

export const MAX_TENANTS = 1024;
const DEFAULT_DATASET = 2 ** 30;

/** Options that choose what is reported, what bytes are written, or how the host is set up. */
const HARMLESS =
  /^(name|description|directory|group_reporting|new_group|thread|invalidate|fallocate|create_\w+|unlink|overwrite|rand(repeat|seed)|allrandrepeat|random_generator|softrandommap|(refill|zero|scramble)_buffers|buffer_\w+|write_\w+_log|log_\w+|per_job_logs|\w*percentile\w*|disable_\w+|gtod_\w+|clocksource|cpus_allowed\w*|cpumask|numa_\w+|nice|mem|iomem\w*|lockmem|hugepage-size|allow_\w+|continue_on_error|unified_rw_reporting|stats|unit_base|kb_base|do_verify|fadvise_hint|exec_\w+|fixedbufs|registerfiles)$/;

type Keys = Record<string, unknown>;

function datasetOf(options: JobOptions, hasOverride: boolean): number {
  const key = ['size', 'filesize'].find((each) => options.text(each) !== undefined);
  if (key !== undefined && !options.text(key)?.endsWith('%')) return options.amount(key) ?? DEFAULT_DATASET;
  if (!hasOverride)
    options.warn('a job has no `size` in bytes, so it gets 1 GiB; set `dataset` beside `fio` for another');
  return DEFAULT_DATASET;
}

function syncOf(options: JobOptions): Keys {
  const [fsync, fdatasync] = [options.amount('fsync'), options.amount('fdatasync')];
  if (options.flag('sync')) return { syncWith: 'o_sync' };
  if (fsync) return { sync: { every: fsync } };
  return fdatasync ? { sync: { every: fdatasync }, syncWith: 'fdatasync' } : {};
}

function keysOf(options: JobOptions, datasetBytes: number | undefined): Keys {
  const { reads: statedReads, isRandom } = mixOf(options);
  // A job that only reads, or only writes, takes no notice of the other direction's values.
  const directions = statedReads === 0 ? [1, 1] : statedReads === 1 ? [0, 0] : [0, 1];
  const [read, write] = directions.map((direction) => blockSizesOf(options, direction));
  const { reads, perSecond } = paceOf(options, statedReads, [read.mean, write.mean]);
  const meanBytes = reads * read.mean + (1 - reads) * write.mean;
  const statedBytes = datasetOf(options, datasetBytes !== undefined);
  const alignment = options.perDirection('blockalign')[directions[0]];
  const pattern = randomPatternOf(options, directions);
  const isDirect =
    options.lastOf('direct', 'buffered') === 'buffered' ? !options.flag('buffered') : options.flag('direct');
  if (!isDirect)
    options.warn('without `direct=1` fio goes through the page cache, which the hierarchy must then include');
  return {
    ...loadOf(options, perSecond),
    reads,
    size: read.mix,
    writeSize: write.mix,
    dataset: `${datasetBytes ?? statedBytes}B`,
    align: `${(alignment && isRandom && options.amount('blockalign', alignment)) || Math.min(read.smallest, write.smallest)}B`,
    pattern: isRandom ? pattern : 'sequential',
    ...syncOf(options),
    space: options.text('filename'),
    stopAfter: limitsOf(options, datasetBytes ?? statedBytes, meanBytes),
  };
}

function clonesOf(job: FioJob, options: JobOptions, datasetBytes: number | undefined): Keys[] {
  const keys = keysOf(options, datasetBytes);
  const clones = options.amount('numjobs') ?? 1;
  if (clones > MAX_TENANTS)
    throw options.error('numjobs', `is past the limit of ${MAX_TENANTS} for job ${job.name}`);
  const [offset, increment] = ['offset', 'offset_increment'].map((key) => {
    if (!options.text(key)?.endsWith('%')) return options.amount(key) ?? 0;
    options.notModelled(key, 'give it in bytes');
    return 0;
  });
  return Array.from({ length: clones }, (_, clone) => ({
    ...keys,
    offset: `${offset + clone * increment}B`,
  }));
}

/** `datasetBytes` overrides every job's `size`. Keys that are undefined are to be left out. */
export function translateJobFile(
  text: string,
  file: string,
  datasetBytes?: number,
): { tenants: Map<string, Keys>; warnings: string[] } {
  const tenants = new Map<string, Keys>();
  const warnings = new Set<string>();
  let [previousGroup, group]: string[][] = [[], []];
  for (const job of parseJobFile(text, file)) {
    const options = new JobOptions(job, file, warnings);
    if (options.flag('stonewall') && group.length > 0) [previousGroup, group] = [group, []];
    const delay = options.time('startdelay', 's');
    const startAfter = [...previousGroup, ...(delay ? [`${delay}us`] : [])];
    for (const [clone, keys] of clonesOf(job, options, datasetBytes).entries()) {
      let name = job.name;
      for (let copy = clone + 1; tenants.has(name); copy++) name = `${job.name} #${Math.max(2, copy)}`;
      tenants.set(name, { ...keys, startAfter: startAfter.length > 0 ? startAfter : undefined });
      group.push(name);
    }
    if (tenants.size > MAX_TENANTS)
      throw new InputError(`its jobs and their clones are past the limit of ${MAX_TENANTS}`);
    for (const key of options.unreadKeys) if (!HARMLESS.test(key)) options.notModelled(key);
  }
  return { tenants, warnings: [...warnings] };
}
