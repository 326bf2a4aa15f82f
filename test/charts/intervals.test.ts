import { expect, test } from 'vitest';
import { toCsv } from '../../core/charts/export/csv';
import { reportToHtml } from '../../core/charts/export/html';
import { figureOf } from '../../core/charts/figures/figure';
import { remarksOf } from '../../core/charts/text/remarks';
import { tableOf } from '../../core/charts/text/report-table';
import { sortedRows } from '../../core/charts/text/table';
import { formatTable } from '../../core/charts/text/terminal';
import { reportOf } from '../support';
import { QUEUES } from './support';

/** A sweep of 1 and 2 clients, with `changes` laid over its runs' results in turn. */
function reportWith(keys, ...changes) {
  const report = reportOf(
    `${QUEUES}{ experiment: e, run: w, on: quick, requests: 2000, sweep: { workload.clients: [1, 2] }, ${keys} }`,
  );
  for (const [i, { result }] of report.runs.entries()) {
    const { metrics, ...rest } = changes[i] ?? {};
    Object.assign(result, { intervals: undefined }, rest);
    Object.assign(result.metrics, metrics);
  }
  return report;
}

const column = ({ columns, rows }, title) =>
  rows.map((row) => row[columns.findIndex((each) => each.title === title)]);
const notesOf = (report) => remarksOf(report).map(({ text }) => text);

function csvColumn(report, name) {
  const [head, ...rows] = toCsv(report)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => row[head.indexOf(name)]);
}

const wideAndNarrow = (keys = 'chart: { y: iops }') =>
  reportWith(
    keys,
    {
      metrics: { iops: 1000, hits: 1, hitRatio: 0.99 },
      intervals: { iops: [950, 1040], hitRatio: [0.986, 0.994] },
    },
    { metrics: { iops: 900, hitRatio: 0.5 }, intervals: { iops: [899, 901] } },
  );

test('a table shows an interval unless it is negligible, lines the numbers up, and still sorts by them', () => {
  const report = wideAndNarrow();
  const table = tableOf(report);
  expect(column(table, 'IOPS')).toEqual(['1k/s ±5%', '900/s']);
  expect(column(table, 'Hit ratio')).toEqual(['99% ±0.4 pt', '50%']);
  expect(sortedRows(table.rows, 1, true).map((row) => row[1])).toEqual(['1k/s ±5%', '900/s']);
  const [, , first, second] = formatTable(table).split('\n');
  expect(first.indexOf('/s')).toBe(second.indexOf('/s'));
  expect(reportToHtml(report)).toMatch(/1k\/s<span class="aside"[^>]*> ±5%<\/span>/);
  expect(notesOf(report).join()).toContain('95% confidence interval');
  expect(notesOf(reportWith('')).join()).not.toContain('±');
});

test("a chart has a run's own interval as an error bar, divided by the baseline as its value is", () => {
  const pointsOf = (report) => figureOf(report).panels[0].series[0].points;
  expect(pointsOf(wideAndNarrow())).toEqual([
    { x: 1, y: 1000, low: 950, high: 1040 },
    { x: 2, y: 900 },
  ]);
  const [relative] = pointsOf(wideAndNarrow('chart: { y: iops, baseline: { workload.clients: 1 } }'));
  expect(relative).toEqual({ x: 1, y: 1, low: 0.95, high: 1.04 });
});

test('CSV has every interval, in columns after the others', () => {
  const report = wideAndNarrow();
  expect(csvColumn(report, 'iops_low')).toEqual(['950', '899']);
  expect(csvColumn(report, 'hitRatio_high')).toEqual(['0.994', '']);
  const headOf = (own) => toCsv(own).split('\n')[0];
  expect(headOf(report).startsWith(`${headOf(reportWith(''))},`)).toBe(true);
});

test("with repeats, the table, the CSV and the chart give the mean with Student's interval over them", () => {
  const repeats = [90, 100, 110].map((iops) => ({ metrics: { iops }, intervals: { iops: [iops, iops] } }));
  const report = reportWith('repeat: 3, chart: { y: iops }', ...repeats);
  const margin = (4.303 * 10) / Math.sqrt(3);
  expect(column(tableOf(report), 'Seed').slice(0, 5)).toEqual(['1', '2', '3', 'mean of 3', '1']);
  expect(column(tableOf(report), 'IOPS')[3]).toBe('100/s ±25%');
  expect(csvColumn(report, 'iops_mean')).toEqual(['100', '100', '100', '2000', '2000', '2000']);
  expect(Number(csvColumn(report, 'iops_mean_low')[2])).toBeCloseTo(100 - margin, 2);
  expect(figureOf(report).panels[0].series[0].points[0].high).toBeCloseTo(100 + margin, 2);
});

test('one note says that an experiment started steady, with its range of scales', () => {
  const steady = (scale) => ({ start: 'steady', warming: { scale, requests: 1 } });
  const noteOf = (...changes) => notesOf(reportWith('', ...changes)).filter((text) => /steady/.test(text));
  expect(noteOf({ start: 'cold' }, { start: 'cold' })).toEqual([]);
  expect(noteOf(steady(1), steady(1))).toEqual([expect.not.stringContaining('modelled')]);
  expect(noteOf(steady(1600), steady(25))).toEqual([expect.stringContaining('at 1/25 to 1/1,600, with')]);
  expect(noteOf(steady(8), { start: 'cold' })).toEqual([expect.stringMatching(/^1 of 2 runs .* at 1\/8,/)]);
});
