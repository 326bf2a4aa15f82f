// Reads the output of any version of fio into measured points.
import { sum } from '../../engine/statistics';
import { InputError } from '../../schema/input-error';
import { listOf } from '../../schema/suggest';
import type { FioRun, JobResult } from './output/job-result';
import { readJsonOutput } from './output/json';
import { placeOf, stagesOf } from './output/stages';
import { readTextOutput } from './output/text';
import { isDirect, type MeasuredPoint, pointOf } from './point';

export type { MeasuredPoint } from './point';
export { SHARES } from './quantiles';

/** If the disks saw fewer than this share of fio's requests, something above them served the rest. */
const MIN_DISK_SHARE = 0.7;

function whyNoResult(text: string): string {
  if (/^[2-5];(fio-)?[^;]*;[^;]*;\d+;/m.test(text))
    return "it is in fio's terse format, which does not say what the jobs were; use the ordinary output or `--output-format=json`";
  return /\(g=\d+\): rw=/.test(text)
    ? 'it ends before fio printed any result'
    : "it is neither fio's JSON nor its ordinary output";
}

/** The ordinary output does not list `direct`, but its count of what reached the disks tells. */
function cacheDoubtOf({ jobs, diskRequests }: FioRun): string | undefined {
  const doubtful = jobs.filter((job) => !isDirect(job));
  if (doubtful.length === 0 || doubtful.some((job) => job.hasAllOptions)) return undefined;
  const requests = sum(
    jobs.flatMap(({ sides }) => Object.values(sides).map(({ iops, seconds }) => iops * seconds)),
  );
  if (!diskRequests)
    return 'it does not show whether it ran with `direct=1`; if not, it may have measured the page cache';
  return diskRequests < MIN_DISK_SHARE * requests
    ? `the disks saw only ${Math.round((100 * diskRequests) / requests)}% as many requests as fio made, so it may have measured the page cache; use \`direct=1\``
    : undefined;
}

function pointsOf(run: FioRun, label: string, warn: (message: string) => void): MeasuredPoint[] {
  const stages = stagesOf(run.jobs);
  if (stages.length === 0) warn(`${label} is left out: ${run.damage ?? 'it has no jobs'}`);
  const places = [...new Set(run.jobs.map(placeOf))];
  const nameOf = ([job]: JobResult[]): string =>
    places.length > 1 ? `${job.name} on ${placeOf(job) || 'a file'}` : job.name;
  /** The end of each warning, with the stages that it is about. */
  const remarks = new Map<string, Set<JobResult[]>>();
  const points = stages.flatMap((jobs) => {
    const remark = (text: string): unknown =>
      remarks.set(text, (remarks.get(text) ?? new Set<JobResult[]>()).add(jobs));
    const source = stages.length > 1 ? `${label} (${nameOf(jobs)})` : label;
    const isBuffered = jobs.some((job) => job.hasAllOptions && !isDirect(job));
    const doubts = isBuffered ? ['it ran without `direct=1`, so it may have measured the page cache'] : [];
    try {
      const point = pointOf(jobs, source, run.diskRequests !== undefined, (doubt) => doubts.push(doubt));
      for (const doubt of doubts) remark(`: ${doubt}`);
      return [point];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      remark(` is left out: ${error.message}`);
      return [];
    }
  });
  for (const [text, about] of remarks)
    warn(`${label}${about.size < stages.length ? ` (${[...about].map(nameOf).join(', ')})` : ''}${text}`);
  const several = `${listOf(places, 'and')} are each taken for a copy of one device; storage that they shared is faster than this fit`;
  for (const doubt of [cacheDoubtOf(run), places.length > 1 && several])
    if (doubt && points.length > 0) warn(`${label}: ${doubt}`);
  return points;
}

/** A point for each set of jobs that ran side by side. `warn` is told of each that is left out or doubtful. */
export function readFioResults(text: string, file: string, warn: (message: string) => void): MeasuredPoint[] {
  const inJson = readJsonOutput(text);
  const runs = inJson.length > 0 ? inJson : readTextOutput(text);
  if (runs.length === 0) warn(`${file} is left out: ${whyNoResult(text)}`);
  return runs.flatMap((run, index) =>
    pointsOf(run, runs.length > 1 ? `${file}, run ${index + 1}` : file, warn),
  );
}
