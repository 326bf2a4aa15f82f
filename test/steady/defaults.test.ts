import { expect, test } from 'vitest';
import { errorsOf, folderWith, load } from '../support';
import { notebook } from './support';

const LAYERS = 'cache: { device: optane-905p, size: 1GB }, device: flash-970pro';
const folder = () =>
  folderWith({ 't.csv': 'op,offset,size\nR,0,4096\n', 'j.fio': '[a]\nrw=randread\nsize=1m\n' });

function startOf(workload, experiment, more = '') {
  const { definitions } = load(notebook({ layers: LAYERS, workload, experiment }) + more, folder());
  const { start = 'cold', precision } = definitions.find(({ kind }) => kind === 'experiment').plan.runs[0]
    .spec;
  return [start, precision];
}

test.each([
  ['', '', 'steady', 0.02],
  ['preset: ycsb-a', '', 'steady', 0.02],
  ['preset: varmail', '', 'steady', 0.02],
  ['tenants: { a: {}, b: { rate: 1k/s } }', '', 'steady', 0.02],
  ['', 'mode: hits', 'steady', undefined],
  ['', 'precision: 5%', 'steady', 0.05],
  ['', 'start: steady, duration: 3s', 'steady', undefined],
  ['', 'start: cold', 'cold', 0.02],
  ['', 'warmup: 0s', 'cold', 0.02],
  ['', 'duration: 1s', 'cold', undefined],
  ['', 'requests: 1k', 'cold', undefined],
  ['', 'mode: crash', 'cold', undefined],
  ['', 'chart: { x: time }', 'cold', undefined],
  ['', 'chart: { y: latency }', 'cold', undefined],
  ['drift: { by: 1%, every: 1s }', '', 'cold', undefined],
  ['bursts: { every: 1s, length: 0.1s, factor: 2 }', '', 'cold', undefined],
  ['phases: [{ duration: 1s }, { clients: 2 }]', '', 'cold', undefined],
  ['tenants: { a: {}, b: { startAfter: 1s } }', '', 'cold', undefined],
  ['trace: t.csv', '', 'cold', undefined],
  ['fio: j.fio', '', 'cold', undefined],
])('the workload {%s} under {%s} starts %s, with a precision of %s', (workload, experiment, ...expected) => {
  expect(startOf(workload, experiment)).toEqual(expected);
});

test.each([
  ['{ chart: c, from: [e], x: time }', 'cold'],
  ['{ check: c, from: e, metric: iops, during: [0s, 1s], reference: 1, source: s }', 'cold'],
  ['{ chart: c, from: e, y: latencyP99 }', 'steady'],
])('with %s elsewhere in the notebook, a run starts %s', (reader, start) => {
  expect(startOf('', '', `\n---\n${reader}`)[0]).toBe(start);
});

test('power cuts cannot start steady', () => {
  expect(
    errorsOf(notebook({ layers: LAYERS, workload: '', experiment: 'mode: crash, start: steady' })),
  ).toEqual([expect.stringContaining('`start` must be `cold` in `mode: crash`')]);
});
