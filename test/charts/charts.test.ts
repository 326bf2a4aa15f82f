import { expect, test } from 'vitest';
import { toCsv } from '../../core/charts/export/csv';
import { distinctStems } from '../../core/charts/export/file-name';
import { toSvg } from '../../core/charts/export/svg';
import { figureOf } from '../../core/charts/figures/figure';
import { reportOf } from '../support';

const report = (more, names = ['a']) =>
  reportOf(
    [
      '{ device: d, model: queue, latency: 1ms, servers: 2 }',
      ...names.map((name) => `workload: ${JSON.stringify(name)}`),
      `{ experiment: e, run: ${JSON.stringify(names)}, on: d, requests: 100, ${more} }`,
    ].join('\n---\n'),
  );

test('by default the swept quantity is the x axis, and what else varies makes the series', () => {
  const [{ type, x, series }] = figureOf(
    report('sweep: { workload.clients: [4, 1, 2] }, chart: { y: iops }', ['a', 'b']),
  ).panels;
  expect([type, x.title, x.isLog, series.map(({ label }) => label)]).toEqual([
    'line',
    'Clients',
    true,
    ['a', 'b'],
  ]);
  expect(series[0].points.map(({ x: clients, y }) => [clients, Math.round(y)])).toEqual([
    [1, 1000],
    [2, 2000],
    [4, 2000],
  ]);
});

test('names make bars, and a lone run makes a time series', () => {
  expect(figureOf(report('', ['a', 'b'])).panels[0]).toMatchObject({
    type: 'bar',
    x: { categories: ['a', 'b'] },
  });
  expect(figureOf(report('')).panels[0]).toMatchObject({ type: 'curve', x: { title: 'Time' } });
});

test('an SVG has stroked lines, and real text with units', () => {
  const svg = toSvg(figureOf(report('sweep: { workload.clients: [1, 2] }')));
  expect(svg).toMatch(/<path d="M[\d. ]+L[\d. L]+" fill="none" stroke="#0072b2" stroke-width="1.5"/);
  expect(svg).toContain('>Bandwidth (MB/s)</text>');
  expect(svg).not.toMatch(/NaN|undefined/);
});

test("users' names stay text in SVG, CSV and file names", () => {
  const hostile = report('', ['<script>alert(1)</script>', '=1+1', 'a,"b"']);
  expect(toSvg(figureOf(hostile))).toContain('&#60;script&#62;');
  expect(toSvg(figureOf(hostile))).not.toContain('<script');
  expect(
    toCsv(hostile)
      .split('\n')
      .slice(2, 4)
      .map((line) => line.slice(0, 15)),
  ).toEqual(["e,d,'=1+1,1,100", 'e,d,"a,""b""",1']);
  expect(distinctStems(['../up', 'a/b', 'A:b', 'nul', 'größe'])).toEqual([
    '__up',
    'a_b',
    'A_b-2',
    '_nul',
    'größe',
  ]);
});
