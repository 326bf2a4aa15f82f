import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { legendOf } from '../../core/charts/drawing/legend';
import { toCsv } from '../../core/charts/export/csv';
import { drawFigure } from '../../core/charts/export/draw';
import { exportReport } from '../../core/charts/export/exporter';
import { pageOf } from '../../core/charts/export/page';
import { toSvg } from '../../core/charts/export/svg';
import { figureOf } from '../../core/charts/figures/figure';
import { viewed } from '../../core/charts/figures/view';
import { remarksOf } from '../../core/charts/text/remarks';
import { tableOf } from '../../core/charts/text/report-table';
import { completeAt } from '../../core/language/complete';
import { hoverAt } from '../../core/language/hover';
import { Source } from '../../core/language/source';
import { cell, errorsOf, folderWith, planOf, reportOf, tierbook } from '../support';
import { labelFaults, QUEUES } from './support';

const notebook = (chart) => `
{ hierarchy: h, layers: [cache: { size: 1MiB }, device: sata-ssd] }
---
{ workload: w, dataset: 1MiB }
---
experiment: e
run: w
on: h
mode: hits
requests: 500
sweep:
  cache.eviction: [fifo, lru, s3-fifo]
  workload.pattern.zipf: [0.5, 1]
  cache.size: [64KiB, 128KiB, 256KiB]
chart: { ${chart} }`;

let simulated;
/** One set of runs serves every chart. */
function report(chart = '') {
  simulated ??= reportOf(notebook(''));
  return { ...simulated, chart: planOf(notebook(chart)).chart };
}

const ONE = 'where: { workload.pattern.zipf: 1 }';
const figure = (chart) => figureOf(report(chart));
const legend = (chart) =>
  legendOf(figure(chart)).map(({ heading, label }) => (heading ? `${heading}: ${label}` : label));
const looks = (chart, channel) => figure(chart).panels[0].series.map(({ look }) => look[channel]);
const warnings = (own) =>
  remarksOf(own).flatMap(({ severity, text }) =>
    severity === 'warning' && /`/.test(text) && !/`start: steady`/.test(text) ? text : [],
  );

test('of two swept settings, one has the colours and markers and the other the dashes, and the legend lists each once', () => {
  expect(looks('', 'colour')).toEqual([0, 0, 1, 1, 2, 2]);
  expect(looks('', 'marker')).toEqual([0, 0, 1, 1, 2, 2]);
  expect(looks('', 'dash')).toEqual([0, 1, 0, 1, 0, 1]);
  expect(looks('type: bar', 'hatch')).toEqual([0, 1, 0, 1, 0, 1]);
  expect(looks('type: scatter', 'marker')).toEqual([0, 1, 0, 1, 0, 1]);
  expect(legend('')).toEqual([
    ...['FIFO', 'LRU', 'S3-FIFO'].map((policy) => `Eviction policy: ${policy}`),
    ...['Zipf skew: 0.5', 'Zipf skew: 1'],
  ]);
});

test.each([
  '',
  'x: cache.size, dashes: { lru: dotted }',
  'x: hierarchy',
  'x: hierarchy, type: line',
  'y: [[hitRatio, missRatio]], facet: none',
])('no two series of { %s } look the same', (chart) => {
  const all = figure(chart).panels[0].series.map(({ look }) => JSON.stringify(look));
  expect(new Set(all).size).toBe(all.length);
});

test('single requests, which are only dots, have a colour for each combination', () => {
  const own = reportOf(
    `${QUEUES}{ experiment: e, run: w, on: [quick, slow], requests: 50, sweep: { workload.clients: [1, 2] }, chart: { y: latency, facet: none } }`,
  );
  expect(figureOf(own).panels[0].series.map(({ look }) => look.colour)).toEqual([0, 1, 2, 3]);
});

test('the setting whose values are given colours takes the colours, and the other the dashes', () => {
  const chart = 'colours: { 0.5: green }';
  expect(looks(chart, 'colour')).toEqual(['green', 'blue', 'green', 'blue', 'green', 'blue']);
  expect(looks(chart, 'dash')).toEqual([0, 0, 1, 1, 2, 2]);
});

test("switching off one setting's entry hides every series that has it", () => {
  const whole = figure('');
  const hidden = [legendOf(whole).find(({ label }) => label === '0.5').id];
  expect(viewed(whole, { hidden }).panels[0].series.map(({ label }) => label)).toEqual(
    ['FIFO', 'LRU', 'S3-FIFO'].map((policy) => `${policy}, Zipf skew 1`),
  );
});

test('labels rename values, paths and metrics in the chart and the table, and leave the CSV alone', () => {
  const own = report(
    'labels: { lru: Base, cache.size: Room, missRatio: Faults, 65536B: Tiny, workload.pattern.zipf=1: Hot }',
  );
  const [{ x, y, series }] = figureOf(own).panels;
  expect([x.title, y.title, series[3].label]).toEqual(['Room', 'Faults', 'Base, Hot']);
  expect(toSvg(figureOf(own))).toContain('>Tiny<');
  const { columns, rows } = tableOf(own);
  expect(columns.map(({ title }) => title)).toEqual(expect.arrayContaining(['Room', 'Faults']));
  expect(rows[9].slice(0, 3)).toEqual(['Base', 'Hot', 'Tiny']);
  expect(toCsv(own)).toBe(toCsv(report()));
  expect(toCsv(own)).toContain(',s3-fifo,');
});

test('a label stays text, and a name that every object has is no label', () => {
  const svg = toSvg(figure(`${ONE}, labels: { lru: '<script>&$1' }`));
  expect(svg).toContain('>&#60;script&#62;&#38;$1<');
  const own = reportOf(
    `{ device: constructor, model: queue, latency: 1ms }\n---\n${QUEUES}{ experiment: e, run: w, on: [constructor, slow], requests: 9, chart: { labels: { slow: S }, colours: { slow: red } } }`,
  );
  expect(figureOf(own).panels[0].x.categories).toEqual(['constructor', 'S']);
});

test('`order` puts series, bars, small charts and tenants first, and the rest follow as they were', () => {
  const wanted = ['S3-FIFO', 'FIFO', 'LRU'];
  expect(legend(`${ONE}, order: S3-FIFO`)).toEqual(wanted);
  const bars = figure(`${ONE}, order: s3-fifo, x: cache.eviction`).panels[0];
  expect(bars.x.categories).toEqual(wanted);
  expect(bars.series[0].points[0].y).toBe(
    figure(`${ONE}, x: cache.eviction`).panels[0].series[0].points[2].y,
  );
  expect(figure('order: s3-fifo, facet: cache.eviction').panels.map(({ heading }) => heading)).toEqual(
    wanted,
  );
  const tenants = reportOf(
    `${QUEUES}{ experiment: e, run: pair, on: quick, requests: 20, chart: { y: '*.iops', order: a, labels: { b: Batch } } }`,
  );
  expect(legendOf(figureOf(tenants)).map(({ label }) => label)).toEqual(['a', 'Batch']);
});

test('series that are given no colour avoid those that are taken, and a list is dealt out in turn', () => {
  expect(looks(`${ONE}, colours: { lru: blue, s3-fifo: '#ABC' }`, 'colour')).toEqual([
    'red',
    'blue',
    '#aabbcc',
  ]);
  expect(looks(`${ONE}, colours: [black, gray]`, 'colour')).toEqual(['black', 'grey', 'black']);
  expect(looks(`${ONE}, dashes: solid`, 'dash')).toEqual([0, 0, 0]);
  expect(looks(`${ONE}, markers: { fifo: none }`, 'marker')).toEqual([-1, 0, 1]);
});

test('a colour given to a category is that of its bar', () => {
  const chart =
    "x: cache.eviction, where: { workload.pattern.zipf: 1, cache.size: 64KiB }, colours: { lru: '#123456' }";
  const fills = drawFigure(figure(chart)).shapes.filter(({ clip, path, stroke }) => clip && path && !stroke);
  expect(fills.map(({ colour }) => colour)).toEqual(['#0072b2', '#123456', '#0072b2']);
});

test.each([
  ['top', (entry, title) => entry.y < 20 && entry.y < title.y],
  ['bottom', (entry, title) => entry.y > title.y],
  ['right', (entry, title, last) => entry.x > last.x],
  ['top-right', (entry, title, last) => entry.x > title.x && entry.x < last.x && entry.y < 40],
  ['bottom-left', (entry, title) => entry.x < title.x && entry.y > 80 && entry.y < title.y],
  // The curves fall from the left, and end well above the axis.
  ['inside', (entry, title) => entry.y < title.y && entry.y > 10],
  ['none', (entry) => entry === undefined],
])('`legend: %s` puts it there, clear of other text, in a figure of exactly its size', (place, isThere) => {
  const own = figure(`${ONE}, legend: ${place}, width: single, height: 1.8in`);
  const find = (text) => drawFigure(own).shapes.find((shape) => shape.text === text);
  expect(isThere(find('FIFO'), find('Cache size (KiB)'), find('256'))).toBe(true);
  expect(labelFaults(own)).toEqual([]);
  expect(toSvg(own)).toContain('width="3.33in" height="1.8in"');
});

test('a PDF, a PNG and an SVG have the size and the font size that the chart gives', () => {
  const folder = folderWith({ 'n.tierbook': cell(notebook('width: 3in, height: 2in, fontSize: 6pt')) });
  tierbook(
    folder,
    'run',
    'n.tierbook',
    '--out',
    'o',
    '--format',
    'pdf,png,svg',
    '--dpi',
    '100',
    '--jobs',
    '1',
  );
  const [pdf, png, svg] = ['pdf', 'png', 'svg'].map((format) =>
    readFileSync(join(folder, `o/e.${format}`), format === 'png' ? null : 'latin1'),
  );
  expect(/MediaBox \[0 0 (\S+) (\S+)\]/.exec(pdf).slice(1).map(Number)).toEqual([216, 144]);
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([300, 200]);
  const pointsPerUnit = 216 / Number(/viewBox="0 0 (\d+)/.exec(svg)[1]);
  expect(new Set([...svg.matchAll(/font-size="(\d+)"/g)].map(([, size]) => size * pointsPerUnit))).toEqual(
    new Set([6]),
  );
});

test('an export says when it cannot have the size asked for', async () => {
  const said = [];
  const options = { page: pageOf('double'), warn: (message) => said.push(message) };
  await exportReport(report('width: 2in, height: 0.8in, fontSize: 20pt'), 'svg', options);
  expect(said).toEqual(
    [/own `width` of 2in/, /need a `height` of/, /its text is 10.8pt/].map((each) =>
      expect.stringMatching(each),
    ),
  );
});

test('a limit holds in the panels that have its unit, and a list has one for each', () => {
  const tops = (yMax) => figure(`y: [missRatio, bytes], yMax: ${yMax}`).panels.map(({ y }) => y.max);
  expect([tops('50%'), tops('[50%, 1MiB]')]).toEqual([
    [0.5, undefined],
    [0.5, 2 ** 20],
  ]);
  expect(figure('xMin: 100KiB').panels[0].x.min).toBe(102_400);
});

test('how a chart looks changes nothing that is simulated', () => {
  const specs = (chart) => planOf(notebook(chart)).runs.map(({ spec }) => spec);
  const all =
    'labels: { lru: L }, order: lru, colours: red, dashes: solid, markers: none, legend: none, width: single, height: 2in, fontSize: 7, grid: false, values: false, xMin: 1KiB';
  expect(specs(all)).toEqual(specs(''));
});

test.each([
  ['labels: { s3fifo: X }', /^14:20: .*unknown name `s3fifo`; did you mean `s3-fifo`\?/],
  ['order: [lru, fifi]', /^14:23: .*did you mean `fifo`\?/],
  ['colours: { cache.eviction: red }', /takes the values of `cache.eviction`, such as `fifo`/],
  ['labels: { cache.eviction=fido: X }', /unknown value `fido`; did you mean `fifo`\?/],
  ["y: 'cache.*Bytes', order: cache.hitByte", /did you mean `cache.hitBytes`\?/],
  ['labels: { cache.evicitons: X }', /did you mean `cache.evictions`\?/],
  ['colours: { lru: gren }', /did you mean `green`\?/],
  ['colours: { lru: "#12\\"/><x" }', /three or six hexadecimal digits/],
  ['dashes: { lru: doted }', /did you mean `dotted`\?/],
  ['legend: botom', /did you mean `bottom`\?/],
  ['height: 2', /needs a unit: `2` could be `2in` or `2cm`/],
  ['width: 1in', /a length from 1.5in to 20in/],
  ['fontSize: 2pt', /from `5pt` to `20pt`/],
  ['xMin: 2MiB, xMax: 1MiB', /must be above `xMin`/],
])('the chart { %s } is told what is wrong before it runs', (chart, message) => {
  expect(errorsOf(notebook(chart))).toEqual([expect.stringMatching(message)]);
});

test.each([
  ['colours: { 64KiB: red }', '`colours` has no effect on `64KiB`, which is no series of this chart'],
  ['type: bar, dashes: { lru: dotted }', '`dashes` has no effect on `lru`, which is no line of this chart'],
  ['yMax: 3ms', '`yMax` has no effect: it is a time, and its axis is not'],
  ['where: { cache.eviction: [fifo, lru] }, colours: { s3-fifo: red }', undefined],
])('under the chart { %s }, what changed nothing is named', (chart, message) => {
  expect(warnings(report(chart))).toEqual(message ? [message] : []);
});

/** The notebook with the cursor at `|`. */
function cursorIn(chart) {
  const lines = notebook(chart).split('\n');
  const source = new Source([{ text: lines.join('\n').replace('|', ''), line: 1 }]);
  return [source, { line: lines.length, column: lines.at(-1).indexOf('|') }];
}

test.each([
  ['labels: { | }', ['s3-fifo', '64KiB', 'h', 'cache.size', 'missRatio', 'cache.evictions', 'reference']],
  ['order: [lru, |]', ['s3-fifo', '0.5']],
  ["y: 'cache.*Bytes', colours: { | }", ['lru', 'cache.hitBytes']],
  ['colours: { lru: | }', ['red', 'grey']],
  ['dashes: |', ['solid', 'dash-dot']],
  ['legend: |', ['bottom', 'inside']],
  ['width: |', ['single', 'double']],
])('in the chart { %s }, %j complete', (chart, wanted) => {
  expect(completeAt(...cursorIn(chart), '.').items.map(({ label }) => label)).toEqual(
    expect.arrayContaining(wanted),
  );
});

test.each([
  ['hei|ght: 2in', 'with its legend'],
  ['colours: { lr|u: red }', 'A value of `cache.eviction`'],
])('in the chart { %s }, the hover says what it is', (chart, text) => {
  expect(hoverAt(...cursorIn(chart)).markdown).toContain(text);
});
