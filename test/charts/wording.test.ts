import { expect, test } from 'vitest';
import { toCsv } from '../../core/charts/export/csv';
import { toJson } from '../../core/charts/export/json';
import { allFactors } from '../../core/charts/figures/factors';
import { figureOf } from '../../core/charts/figures/figure';
import { KEY_WORDS } from '../../core/charts/figures/key-words';
import { offeredMetrics, titleOfMetric } from '../../core/charts/figures/metrics';
import { remarksOf } from '../../core/charts/text/remarks';
import { tableOf } from '../../core/charts/text/report-table';
import { verdictTable } from '../../core/charts/text/verdicts';
import { deviceModels } from '../../core/devices/registry';
import { verdictsOf } from '../../core/experiments/checks';
import { layerKinds } from '../../core/layers/registry';
import * as workloadKeys from '../../core/workloads/spec';
import { planOf, reportOf } from '../support';
import { QUEUES } from './support';

const STACKS = `${QUEUES}{ hierarchy: h, layers: [cache: { device: quick, size: 1MiB }, device: slow] }
---
{ hierarchy: two, layers: [nyx, cache: { device: quick, size: 1MiB }, cache: { name: l2, device: quick, size: 2MiB }, device: slow] }
---
{ workload: large, size: 16KiB, dataset: 2MiB }
---
`;
const report = (keys, more = '') => reportOf(`${STACKS}{ experiment: e, requests: 100, ${keys} }${more}`);
const column = (own, title) => {
  const { columns, rows } = tableOf(own);
  return rows.map((row) => row[columns.findIndex((each) => each.title === title)]);
};
const notes = (own) =>
  remarksOf(own)
    .map(({ text }) => text)
    .join('\n');

test.each([
  [
    'cache.eviction: [LRU, w-tinylfu, { s3-fifo: { small: 20% } }]',
    'Eviction policy',
    ['LRU', 'W-TinyLFU', 'S3-FIFO (small: 20%)'],
  ],
  ['cache.balance: [classic, nhc, sib++]', 'Balancer', ['Classic', 'NHC', 'SIB++']],
  ['cache.write: [back]', 'Write policy', ['Write-back']],
  ['cache.preset: [open-cas, bcache]', 'Cache preset', ['Open CAS', 'bcache']],
  ['cache.size: [8MiB]', 'Cache size', ['cache size 8 MiB']],
  ['l2.size: [8MiB]', 'l2 size', ['l2 size 8 MiB']],
  ['l2.device: [quick, optane-905p]', 'l2 device', ['quick', 'optane-905p']],
  ['nyx.policy: [qos, fair-slowdown]', 'Nyx policy', ['QoS', 'Fair slowdown']],
  ['device.latency.read: [10us]', 'Device read latency', ['device read latency 10 µs']],
  ['workload.clients: [1, 4]', 'Clients', ['1 client', '4 clients']],
  ['workload.reads: [50%]', 'Reads', ['50% reads']],
  ['workload.direct: [true]', 'Direct I/O', ['direct I/O on']],
  ['workload.pattern: [uniform, { zipf: 0.9 }]', 'Access pattern', ['Uniform', 'Zipf 0.9']],
  ['workload.preset: [ycsb-a]', 'Workload', ['YCSB-A']],
])('the sweep { %s } is headed "%s"', (sweep, title, phrases) => {
  const factor = allFactors(planOf(`${STACKS}{ experiment: e, run: w, on: two, sweep: { ${sweep} } }`))[2];
  expect([factor.title, factor.settings.map(({ phrase }) => phrase)]).toEqual([title, phrases]);
});

test('one key of two layers, or of a tenant, says whose it is', () => {
  const sweep = 'cache.eviction: [lru], l2.eviction: [arc], workload.tenants.b.size: [4KiB]';
  const factors = allFactors(planOf(`${STACKS}{ experiment: e, run: pair, on: two, sweep: { ${sweep} } }`));
  expect(factors.slice(2).map(({ title }) => title)).toEqual([
    'Cache eviction policy',
    'l2 eviction policy',
    "b's request size",
  ]);
});

test("a hierarchy that a user calls `lru` stays as typed, and JSON and CSV keep a policy's name", () => {
  const own = reportOf(
    `${STACKS}{ hierarchy: lru, extends: h }\n---\n{ experiment: e, run: w, on: [lru, h], requests: 9, sweep: { cache.eviction: [lru, arc] } }`,
  );
  expect(tableOf(own).rows[0].slice(0, 2)).toEqual(['lru', 'LRU']);
  expect(toCsv(own) + toJson([own])).not.toMatch(/LRU|ARC/);
});

test('every key that is given words is the end of a declared path', () => {
  const paths = [];
  const walk = (path, { shape = {}, members = [] }) => {
    paths.push(`.${path}`);
    for (const [key, { info }] of Object.entries(shape)) walk(`${path}.${key}`, info);
    for (const { name, options } of members) walk(`${path}.${name}`, options.info);
  };
  for (const { name, options } of layerKinds.all) walk(name, options.info);
  for (const { options } of deviceModels.all) walk('device', options.info);
  for (const [name, shape] of Object.entries(workloadKeys))
    if (name.endsWith('Keys')) walk('workload', { shape });
  const strays = Object.keys(KEY_WORDS).filter((key) => !paths.some((path) => path.endsWith(`.${key}`)));
  // The resolver reads a workload's preset by itself.
  expect(strays).toEqual(['workload.preset']);
});

test('a meter names its owner only where another could be meant', () => {
  const [one, two] = ['h', 'two'].map((on) => report(`run: pair, on: ${on}`));
  expect(
    ['cache.evictions', 'cache.hitRatio', 'slow.utilisation', 'a.bandwidth'].map((name) =>
      titleOfMetric(name, one),
    ),
  ).toEqual(['Evictions', 'Cache hit ratio', 'Utilisation of slow', 'Bandwidth of a']);
  expect(
    ['cache.evictions', 'l2.evictions', 'l2.loadAdmit', 'a.delay'].map((name) => titleOfMetric(name, two)),
  ).toEqual([
    'Cache evictions',
    'Evictions of l2',
    'l2: share of hits kept on the cache',
    'Throttling delay of a',
  ]);
});

test('hits that count blocks say so, and hits that count objects do not', () => {
  const blocks = report('run: large, on: h, mode: hits');
  const [hits, misses] = ['Block hits', 'Block misses'].map((title) => Number(column(blocks, title)[0]));
  expect(hits + misses).toBe(4 * 100);
  expect(notes(blocks)).toContain('Hits and misses count blocks of 4 KiB');
  const objects = report('run: large, on: h, mode: hits, sweep: { workload.as: [objects] }');
  expect(Number(column(objects, 'Hits')[0]) + Number(column(objects, 'Misses')[0])).toBe(100);
  expect(notes(objects)).not.toContain('count blocks');
});

test('a bare device has no hit ratio in a table, a chart or the list of metrics', () => {
  const mixed = report('run: large, on: [slow, h], chart: { y: missRatio }');
  expect(column(mixed, 'Hit ratio')).toEqual(['–', expect.stringContaining('%')]);
  expect(figureOf(mixed).panels[0].series[0].points.map(({ x }) => x)).toEqual([1]);
  expect(offeredMetrics(report('run: w, on: [slow, quick]')).flat()).not.toContain('hitRatio');
  expect(notes(report('run: w, on: [slow, quick], chart: { y: hitRatio }'))).toContain(
    'No hierarchy here has a cache',
  );
});

test('a bound that is met shows no error, alone or in a list, and one that is missed does', () => {
  const checked = (keys) =>
    report(
      'run: w, on: [quick, slow]',
      `\n---\n{ check: k, from: e, metric: iops, expect: atLeast, source: s, ${keys} }`,
    );
  expect(verdictTable(verdictsOf(checked('take: max, reference: 505/s'))).rows[0][4]).toBe('–');
  const list = checked('reference: [505/s, 625/s]');
  expect([column(list, 'At least'), column(list, 'Error')]).toEqual([
    ['505/s', '625/s'],
    ['–', '−20%'],
  ]);
});
