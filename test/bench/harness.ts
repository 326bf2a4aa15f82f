import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { formatTable } from '../../core/charts/text/terminal';

const MEASURE = join(__dirname, '../../out/bench/measure.js');
buildSync({
  entryPoints: [join(__dirname, 'measure.ts')],
  outfile: MEASURE,
  bundle: true,
  platform: 'node',
  define: { 'import.meta.url': '__filename' },
});

export const measure = (job) =>
  JSON.parse(execFileSync(process.execPath, [MEASURE, JSON.stringify(job)], { encoding: 'utf8' }));

/** Each job's best of some rounds. Jobs take turns, so that a busy spell hurts all alike. */
export function race(jobs, run = measure, count = 3) {
  const rounds = Array.from({ length: count }, () => jobs.map((job) => run(job)));
  return jobs.map((_, i) => rounds.map((round) => round[i]).reduce((a, b) => (a.rate > b.rate ? a : b)));
}

export const millions = (rate) => `${(rate / 1e6).toFixed(1)} M/s`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export const verdict = (goal, isMet) => `${goal}: ${isMet ? 'met' : 'MISSED'}`;

export function printTable(title, titles, rows) {
  const columns = titles.map((text, i) => ({ title: text, isNumeric: i > 0 && text !== 'Goal' }));
  console.log(`\n${title}\n${formatTable({ columns, rows })}`);
}
