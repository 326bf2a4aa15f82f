// New notebooks: about a user's file, or from the examples.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadNotebook } from '../notebook/notebook';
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
    'How large should a cache be, and with which policy? Sizes are shares of all that the trace touches.',
    yaml(`hierarchy: cached
layers:
  - cache: { device: optane-905p, size: 10% }
  - device: flash-970pro
---
experiment: miss ratio
run: trace
on: cached
mode: hits
sweep:
  cache.eviction: [lru, arc, s3-fifo]
  cache.size: [1%, 2%, 5%, 10%, 20%, 50%]`),
    'What is that cache worth in time? Remove `requests` to replay all of the trace, and `clients` to follow its timestamps.',
    yaml(`experiment: latency
run: trace
on: [flash-970pro, cached, optane-905p]
sweep:
  workload.clients: 8
requests: 200k
chart: { type: tail }`),
    EXPORT_HINT,
  );
}

export function jobNotebook(path: string): string {
  return notebook(
    path,
    'What the job asks for.',
    yaml(`workload: job\nfio: ${asScalar(path)}`),
    'How it would run on some devices. Remove `requests` to run the job as it is written.',
    yaml(`experiment: devices
run: job
on: [sata-ssd, flash-970pro, optane-905p]
requests: 100k
chart: { y: [bandwidth, latencyP99] }`),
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
requests: 50k
chart: { y: [iops, latencyP99] }`),
      EXPORT_HINT,
    );
  const works = (text: string): boolean =>
    loadNotebook(Buffer.from(text), folder).diagnostics.every(({ severity }) => severity !== 'error');
  const [own, all] = [from(paths), from(['*.json'])];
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
