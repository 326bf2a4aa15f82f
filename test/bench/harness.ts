import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { formatTable } from '../../core/charts/text/terminal';

/** Builds measure.ts on a checkout's simulator, and returns what runs a job on it. */
export function measurerOf(checkout, name) {
  const outfile = join(__dirname, `../../out/bench/${name}.js`);
  buildSync({
    stdin: {
      contents: readFileSync(join(__dirname, 'measure.ts'), 'utf8'),
      loader: 'ts',
      resolveDir: join(checkout, 'test/bench'),
    },
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    banner: { js: "'use strict';" },
    define: { 'import.meta.url': '__filename' },
  });
  return (job) =>
    JSON.parse(execFileSync(process.execPath, [outfile, JSON.stringify(job)], { encoding: 'utf8' }));
}

export const measure = measurerOf(join(__dirname, '../..'), 'measure');

/** Each job's best of some rounds. Jobs take turns, so that a busy spell hurts all alike. */
export function race(jobs, run = measure, count = 3) {
  const rounds = Array.from({ length: count }, () => jobs.map((job) => run(job)));
  return jobs.map((_, i) => rounds.map((round) => round[i]).reduce((a, b) => (a.rate > b.rate ? a : b)));
}

export const millions = (rate) => `${(rate / 1e6).toFixed(1)} M/s`;
/** Blank for a run that reports too little progress to count it over. */
export const garbageOf = ({ garbage }) => (garbage === undefined ? '' : `${garbage.toFixed(1)} B`);
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export const verdict = (goal, isMet) => `${goal}: ${isMet ? 'met' : 'MISSED'}`;

export function printTable(title, titles, rows) {
  const columns = titles.map((text, i) => ({ title: text, isNumeric: i > 0 && text !== 'Goal' }));
  console.log(`\n${title}\n${formatTable({ columns, rows })}`);
}
