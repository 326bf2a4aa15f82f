// The CSV of an experiment that records every request. It can be longer than any string, so it is made in pieces.
import type { Report } from '../../experiments/result';
import { shownRuns } from '../figures/factors';
import { csvCell } from './csv';

const ROWS_PER_PIECE = 50_000;

const paramCell = (value: unknown): string | number | undefined =>
  typeof value === 'string' || typeof value === 'number' ? value : JSON.stringify(value);

/** Undefined unless a run has recorded its requests. */
export function requestsCsv(report: Report): Uint8Array | undefined {
  const runs = shownRuns(report).filter(({ result }) => result?.requests);
  if (runs.length === 0) return undefined;
  const swept = [...new Set(runs.flatMap(({ params }) => Object.keys(params)))].filter(
    (path) => path !== 'seed',
  );
  const names = [
    'hierarchy',
    'workload',
    'seed',
    ...swept,
    'tenant',
    'time',
    'latency',
    'op',
    'volume',
    'offset',
    'size',
  ];
  const pieces = [`${names.map(csvCell).join()}\n`];
  for (const { hierarchy, workload, seed, params, result } of runs) {
    if (result?.requests === undefined) continue;
    const { time, latency, op, tenant, volume, offset, size } = result.requests;
    const run = [hierarchy, workload, seed, ...swept.map((path) => paramCell(params[path]))]
      .map(csvCell)
      .join();

    for (let start = 0; start < time.length; start += ROWS_PER_PIECE) {
      const rows = time.slice(start, start + ROWS_PER_PIECE).map((seconds, i) => {
        const row = start + i;
        return `${run},${csvCell(tenant[row])},${seconds},${latency[row]},${op[row]},${volume[row]},${offset[row]},${size[row]}\n`;
      });
      pieces.push(rows.join(''));
    }
  }
  const bytes = pieces.map((piece) => Buffer.from(piece));
  // Excel needs the mark to see UTF-8; plain ASCII is kinder to other tools without it.
  const isAscii = bytes.every(({ length }, i) => length === pieces[i].length);
  return Buffer.concat(isAscii ? bytes : [Buffer.from('\uFEFF'), ...bytes]);
}
