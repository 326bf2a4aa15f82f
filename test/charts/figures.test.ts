import { expect, onTestFinished, test, vi } from 'vitest';
import { legendOf } from '../../core/charts/drawing/legend';
import { toCsv } from '../../core/charts/export/csv';
import { drawFigure } from '../../core/charts/export/draw';
import { pageOf } from '../../core/charts/export/page';
import { Recorder } from '../../core/charts/export/recorder';
import { toSvg } from '../../core/charts/export/svg';
import { estimate } from '../../core/charts/figures/estimate';
import { figureOf } from '../../core/charts/figures/figure';
import { slimmed } from '../../core/charts/figures/slim';
import { viewed } from '../../core/charts/figures/view';
import { bottleneckOf } from '../../core/charts/text/bottleneck';
import { historiesOf } from '../../core/charts/text/crashes';
import { remarksOf } from '../../core/charts/text/remarks';
import { summariseStacks } from '../../core/charts/text/stack';
import { sortedRows } from '../../core/charts/text/table';
import { toText } from '../../core/charts/text/terminal';
import { verdictNotes } from '../../core/charts/text/verdicts';
import { errorsOf, load, reportOf } from '../support';
import { labelFaults, QUEUES } from './support';

const report = (keys, more = '') =>
  reportOf(`${QUEUES}{ experiment: e, requests: 200, ${keys} }${more && `\n---\n${more}`}`);
const SWEEP = 'run: w, on: [quick, slow], sweep: { workload.clients: [1, 2, 4] }';
const heights = ({ series }) =>
  Object.fromEntries(
    series.map(({ label, points }) => [label, points.map(({ y }) => Number(y.toPrecision(2)))]),
  );

test('a pattern gives a series to each tenant, and a list within the list shares a panel', () => {
  const { panels } = figureOf(
    report("run: pair, on: quick, chart: { x: hierarchy, y: ['*.bandwidth', [reads, writes]] }"),
  );
  expect(panels.map(heights)).toEqual([
    { a: [4.1e6], b: [8.2e6] },
    { Reads: [200], Writes: [0] },
  ]);
});

test('a baseline divides each point by its counterpart, even one that `where` hides', () => {
  const [panel] = figureOf(
    report(`${SWEEP}, chart: { baseline: { hierarchy: slow }, where: { hierarchy: quick } }`),
  ).panels;
  expect([Object.values(heights(panel)), panel.rule]).toEqual([[[2, 2, 2]], 1]);
});

test('one metric against another follows the sweep', () => {
  const [{ series }] = figureOf(report(`${SWEEP}, chart: { x: iops, y: latencyMean }`)).panels;
  expect(series[0].points.map(({ x, y }) => [Math.round(x), Math.round(y * 1000)])).toEqual([
    [1000, 1],
    [2000, 1],
    [2000, 2],
  ]);
});

test('small multiples have a heading each, and a heat map a row for each series', () => {
  expect(
    figureOf(report(`${SWEEP}, chart: { facet: hierarchy }`)).panels.map(({ heading }) => heading),
  ).toEqual(['quick', 'slow']);
  const [panel] = figureOf(report(`${SWEEP}, chart: { type: heatmap, y: iops }`)).panels;
  expect([panel.x.categories, heights(panel)]).toEqual([
    ['1', '2', '4'],
    { quick: [1000, 2000, 2000], slow: [500, 1000, 1000] },
  ]);
});

test("a layer's grid is a heat map, and its cells are in the CSV", () => {
  const own = report('run: w, on: quick, chart: { y: layer.grid }');
  const grid = {
    rowTitle: 'R',
    columnTitle: 'C',
    rows: ['r'],
    columns: ['c', 'd'],
    values: [[1, 2]],
    dimension: 'number',
  };
  own.runs[0].result.grids = { 'layer.grid': grid };
  expect(figureOf(own).panels).toMatchObject([
    { type: 'heatmap', rowTitle: 'R', x: { categories: ['c', 'd'] } },
  ]);
  expect(toCsv(own)).toContain('layer.grid,r,d,2\n');
});

test('the tail of an exponential latency falls tenfold every 2.3 means', () => {
  const [{ series }] = figureOf(
    reportOf(`{ device: d, model: queue, latency: 1ms, distribution: exponential }
---
workload: w
---
{ experiment: e, run: w, on: d, requests: 50k, chart: { type: tail } }`),
  ).panels;
  for (const share of [0.1, 0.01])
    expect(series[0].points.find(({ y }) => y === share).x / -Math.log(share)).toBeCloseTo(1e-3, 4);
});

test("an interval is Student's, and repeats that differ give one", () => {
  // s / √n is 1/√3 and √(11/12), and the tables give t = 4.303 and 2.262.
  expect(estimate([9, 10, 11]).high).toBeCloseTo(10 + 4.303 / Math.sqrt(3), 3);
  expect(estimate([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]).low).toBeCloseTo(5.5 - 2.262 * Math.sqrt(11 / 12), 2);
  const [{ series }] = figureOf(
    report('run: w, on: quick, repeat: 3, sweep: { workload.reads: [50%] }, chart: { y: reads }'),
  ).panels;
  const [{ low, y, high }] = series[0].points;
  expect([low < y, y < high]).toEqual([true, true]);
});

test('a chart combines experiments, with the marks of their checks, and a run outside the sweep is a level line', () => {
  const combined = report(
    'run: w, on: slow',
    `{ experiment: f, run: w, on: quick, requests: 200, sweep: { workload.clients: [1, 2] } }
---
{ check: k, from: f, metric: iops, where: { workload.clients: 2 }, reference: 1900/s, expect: atLeast, source: s }
---
{ chart: c, from: [e, f], y: iops }`,
  );
  const [panel] = figureOf(combined).panels;
  expect(heights(panel)).toEqual({ slow: [500, 500], quick: [1000, 2000] });
  expect(panel.series[1].marks).toEqual([{ x: 2, y: 1900, bound: 'at least' }]);
});

test.each([
  ['x: workload.client', 'did you mean `workload.clients`?'],
  ['x: iosp', 'unknown x axis'],
  ['facet: hierachy', 'did you mean `hierarchy`?'],
  ['baseline: { hierarchy: quik }', 'did you mean `quick`?'],
  ['where: { size: 1 }', 'unknown path `size`'],
  ['type: cdf, baseline: { hierarchy: quick }', 'needs a sweep on the x axis'],
  ['y: latency', 'give it `record: latencies`'],
  ['yMin: 2, yMax: 1', 'must be above `yMin`'],
])('a chart with %s is an error', (keys, message) => {
  expect(errorsOf(`${QUEUES}{ experiment: e, ${SWEEP} }\n---\n{ chart: c, from: e, ${keys} }`)).toEqual([
    expect.stringContaining(message),
  ]);
});

test("a misspelt `experiment` is not taken for a chart, nor a layer's option for a meter", () => {
  expect(errorsOf('experimnt: e\nchart: { y: iops }')[0]).toContain('did you mean `experiment`?');
  const cached = '{ hierarchy: h, layers: [cache: { device: quick, size: 1MiB }, device: slow] }';
  expect(
    errorsOf(`${QUEUES}${cached}\n---\n{ experiment: e, run: w, on: h, chart: { x: cache.size } }`)[0],
  ).toContain('is not swept');
});

test.each(['', 'x: time', 'y: latency', 'type: cdf'])(
  'what the editor sends draws the same { %s } chart',
  (keys) => {
    const whole = report(`${SWEEP}, chart: { ${keys} }`);
    expect(figureOf(slimmed(whole))).toEqual(figureOf(whole));
    expect(JSON.stringify(slimmed(whole)).length).toBeLessThan(JSON.stringify(whole).length);
  },
);

test('a series that is switched off leaves the others their colours, and zooming keeps the line to the edge', () => {
  const figure = viewed(figureOf(report(SWEEP)), { hidden: ['quick'], zoom: [2.5, 3] });
  expect(legendOf(figure)).toMatchObject([{ label: 'slow', look: { colour: 1 }, type: 'line' }]);
  expect(figure.panels[0].series[0].points.map(({ x }) => x)).toEqual([2, 4]);
});

test.each(['curve', 'scatter'])(
  'a %s of a million points draws a few thousand, and keeps the lone spike',
  (type) => {
    const points = Array.from({ length: 1e6 }, (_, x) => ({ x, y: x === 654_321 ? 10 : 1 + Math.sin(x) }));
    const axis = { title: 'a', kind: 'number' };
    const { shapes } = drawFigure({
      title: '',
      panels: [{ type, x: axis, y: axis, series: [{ label: '', isAlone: true, points }] }],
    });
    const paths = shapes
      .filter(({ path, colour }) => path && colour === '#0072b2')
      .map(({ path }) => path)
      .join('');
    const ys = [...paths.matchAll(/[ML][\d.]+ ([\d.]+)/g)].map(([, y]) => Number(y));
    expect(ys.length).toBeLessThan(10_000);
    expect(Math.abs(Math.min(...ys) - shapes.find(({ text }) => text === '10').y)).toBeLessThan(5);
  },
);

test.each([
  '',
  'type: bar, y: [bandwidth, latencyP99], logY: true',
  'x: hierarchy, y: breakdown.*',
  'x: hierarchy, baseline: { workload.clients: 1 }',
  'type: heatmap',
  'type: tail',
  'y: latency',
  'x: time, y: [iops, latencyMean], facet: workload.clients',
  'x: iops, type: scatter, y: writes',
])('with long names and the chart { %s }, no label is clipped or touches another at any width', (keys) => {
  const names = ['a rather long name for a hierarchy', 'W'.repeat(70), 'third-one-with-hyphens', 'd', 'e'];
  const figure = figureOf(
    reportOf(
      [
        ...names.map((name) => `{ device: ${name}, model: queue, latency: ${name.length}ms }`),
        'workload: w',
        `{ experiment: e, run: w, on: [${names}], requests: 50, sweep: { workload.clients: [1, 2, 3, 100] }, chart: { ${keys} } }`,
      ].join('\n---\n'),
    ),
  );
  for (const width of ['single', 'screen', 'double'])
    expect(labelFaults(figure, pageOf(width)), width).toEqual([]);
  expect(toSvg(figure)).not.toMatch(/NaN|undefined|Infinity/);
});

test('small multiples are drawn to one size and one scale', () => {
  const { shapes } = drawFigure(figureOf(report(`${SWEEP}, chart: { facet: hierarchy }`)));
  const ticks = (text) =>
    shapes.filter((shape) => shape.text === text && shape.anchor === 'middle').map(({ x }) => x);
  const [starts, ends] = [ticks('1'), ticks('4')];
  expect(ends[0] - starts[0]).toBeCloseTo(ends[1] - starts[1]);
  const scale = shapes.filter(({ anchor }) => anchor === 'end').map(({ text }) => text);
  expect(scale.slice(0, scale.length / 2)).toEqual(scale.slice(scale.length / 2));
});

test('a time axis with a title of its own is laid out as any other', () => {
  const placesOf = (keys) =>
    drawFigure(figureOf(report(`run: w, on: [quick, slow], chart: { y: latency, ${keys} }`))).shapes.map(
      ({ path, x, y }) => path ?? [x, y],
    );
  expect(placesOf('xLabel: Elapsed')).toEqual(placesOf(''));
});

test('where two lines agree, the dashed one is drawn over the solid one', () => {
  const figure = figureOf(report(`${SWEEP}, chart: { y: requests }`));
  const lines = drawFigure(figure).shapes.filter(({ clip, stroke }) => clip && stroke?.width === 1.5);
  const [under, over] = [lines[0], lines.at(-1)];
  expect(over.path.split('L').at(-1)).toBe(under.path.split('L').at(-1));
  expect([under, over].map(({ stroke }) => stroke.dash.length > 0)).toEqual([false, true]);
});

test("in an editor's wider font, a heat map's title makes way and bars drop the values that no longer fit", () => {
  const [heat, bars] = ['heatmap', 'bar'].map((type) =>
    figureOf(report(`${SWEEP}, chart: { type: ${type} }`)),
  );
  const find = (figure, text) => drawFigure(figure).shapes.find((shape) => shape.text === text);
  const gap = () => find(heat, 'Bandwidth (MB/s)').x - find(heat, '5.12').x;
  const usualGap = gap();
  expect(find(bars, '8.19')).toBeDefined();

  const measure = vi.spyOn(Recorder.prototype, 'measureText');
  onTestFinished(() => measure.mockRestore());
  measure.mockReturnValue({ width: 40 });
  expect(gap()).toBeGreaterThan(Math.max(usualGap, 40));
  measure.mockReturnValue({ width: 70 });
  expect(find(bars, '8.19')).toBeUndefined();
});

test('of two swept values too close to label, only one loses its tick', () => {
  const sweep = 'sweep: { workload.clients: [1, 4, 16, 17, 64, 256] }';
  const { shapes } = drawFigure(figureOf(report(`run: w, on: quick, ${sweep}`)));
  const ticks = shapes.filter(({ anchor, text }) => anchor === 'middle' && /^\d+$/.test(text));
  expect(ticks.map(({ text }) => text)).toEqual(['1', '4', '16', '64', '256']);
});

test('a device is the bottleneck only once its servers are all busy', () => {
  const own = report('run: w, on: quick, sweep: { workload.clients: [1, 4] }');
  expect(own.runs.map(({ result }) => bottleneckOf(result))).toMatchObject([
    { name: 'quick', utilisation: expect.closeTo(0.5), isSaturated: false },
    { name: 'quick', utilisation: expect.closeTo(1), isSaturated: true },
  ]);
  expect(remarksOf(own).at(-1).text).toBe('Bottleneck of the fastest run (4 clients): quick, 100% busy');
});

test('a crash run draws its harm as bars, and prints the shortest history of the worst', () => {
  const own = reportOf(
    '{ workload: w, reads: 0% }\n---\n{ experiment: e, run: w, on: flash-970pro, mode: crash, requests: 5 }',
  );
  const [{ type, series }] = figureOf(own).panels;
  expect([type, series.map(({ points }) => points[0].y > 0)]).toEqual(['bar', [true, false, false]]);
  expect(historiesOf(own)).toHaveLength(1);
  for (const { event } of own.runs[0].result.crash.failures[0].history) expect(toText(own)).toContain(event);
});

test("a stack's price is each part's size times its price", () => {
  const { definitions } = load(`{ device: a, model: queue, latency: 1us, pricePerGB: 2 }
---
{ device: b, model: queue, latency: 1ms, pricePerGB: 0.1, capacity: 100GB }
---
{ hierarchy: h, layers: [cache: { device: a, size: 3GB, eviction: arc }, device: b] }`);
  expect(summariseStacks(definitions.slice(-1))).toMatchObject([
    {
      total: '$16.00',
      levels: [{ choices: 'eviction: arc', parts: [{ price: '$6.00' }] }, { parts: [{ price: '$10.00' }] }],
    },
  ]);
});

test.each(['400 GB', '1.92 TB', '1.5 GiB', '64 MiB'])(
  'a cache of %s is pictured as it was written',
  (size) => {
    const { definitions } = load(
      `{ hierarchy: h, layers: [cache: { device: { preset: sata-ssd, capacity: 4TB }, size: ${size} }, device: hdd-7200] }`,
    );
    expect(summariseStacks(definitions)[0].levels[0].parts[0].text).toBe(`sata-ssd, ${size}`);
  },
);

test("a note quotes its check's name, which is often a sentence of its own", () => {
  const check = { name: 'Flash is slower', miss: 'No cause.', scaling: 'A tenth.' };
  expect(verdictNotes([{ check, status: 'known miss' }])).toEqual([
    '“Flash is slower” misses: No cause.',
    '“Flash is slower” is scaled: A tenth.',
  ]);
});

test('a table sorts by quantity, whatever the unit', () => {
  const rows = [['–'], ['1.2 GB/s'], ['900 MB/s'], ['1,010 MB/s']];
  expect(sortedRows(rows, 0, false).flat()).toEqual(['900 MB/s', '1,010 MB/s', '1.2 GB/s', '–']);
});
