// New notebooks: about a user's file, or from the examples.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { sum } from '../engine/statistics';
import { loadNotebook } from '../notebook/notebook';
import { InputError } from '../schema/input-error';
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

export function traceNotebook(path: string): string {
  return notebook(
    path,
    'What the trace holds: its sizes, its popularity and its miss-ratio curve.',
    yaml(`workload: trace\ntrace: ${asScalar(path)}`),
    'How large should a cache be, and with which policy? Sizes are shares of all that the trace touches. With `start: steady` each cache has seen the trace once before; `start: cold` counts the misses of first uses too.',
    yaml(`hierarchy: cached
layers:
  - cache: { device: optane-905p, size: 10% }
  - device: flash-970pro
---
experiment: miss ratio
run: trace
on: cached
mode: hits
start: steady
sweep:
  cache.eviction: [lru, arc, s3-fifo]
  cache.size: [1%, 2%, 5%, 10%, 20%, 50%]`),
    'What is that cache worth in time? Remove `stopAfter` to replay all of the trace, and `clients` to follow its timestamps.',
    yaml(`experiment: latency
run: trace
on: [flash-970pro, cached, optane-905p]
start: steady
sweep:
  workload.clients: 8
  workload.stopAfter: 200k requests
chart: { type: tail }`),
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
    'How it would run on some devices.',
    ...(isBuffered
      ? ['It has no `direct=1`, so it goes through a page cache: give that the size of your memory.']
      : []),
    ...(isLong
      ? ['Each job is cut short here, which can flatter a cache or a drive. `run: job` runs them as written.']
      : []),
  ];
  return notebook(
    path,
    'What the job asks for.',
    yaml(`workload: job\nfio: ${asScalar(path)}`),
    advice.join(' '),
    yaml(`${isLong ? cut : ''}${isBuffered ? files : ''}experiment: devices
run: ${isLong ? 'short job' : 'job'}
${isBuffered ? `on: files\nsweep:\n  device: ${devices}` : `on: ${devices}`}
chart: ${groups > 1 ? '{ x: time, y: [bandwidth, latencyMean] }' : '{ y: [bandwidth, latencyP99] }'}`),
    EXPORT_HINT,
  );
}

/** `paths` are files, folders or patterns, relative to `folder`. A lone file with too few results brings in those beside it. */
export function resultsNotebook(paths: string[], folder: string): string {
  const from = (patterns: string[]): string =>
    notebook(
      paths[0],
      'A device fitted to these fio results, with simulated against measured.',
      yaml(`device: measured\ncalibrate: [${patterns.map(asScalar).join(', ')}]`),
      'How it compares with other devices.',
      yaml(`workload: reads
size: 4KiB
---
experiment: comparison
run: reads
on: [measured, flash-970pro, optane-905p]
sweep:
  workload.clients: [1, 2, 4, 8, 16, 32]
start: steady
chart: { y: [iops, latencyP99] }`),
      EXPORT_HINT,
    );
  const works = (text: string): boolean =>
    loadNotebook(Buffer.from(text), folder).diagnostics.every(({ severity }) => severity !== 'error');
  const [own, all] = [from(paths), from([`*${extname(paths[0])}`])];
  return paths.length === 1 && !works(own) && works(all) ? all : own;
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
