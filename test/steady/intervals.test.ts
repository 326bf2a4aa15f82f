import { expect, test } from 'vitest';
import { run } from '../support';
import { notebook, one } from './support';

const QUEUE = 'device: { model: queue, servers: 1, latency: 1ms, distribution: exponential }';
const halfWidthOf = ({ intervals, metrics }, name) => intervals[name][1] / metrics[name] - 1;

function coverageOf(runs, truths) {
  const covers = ({ intervals }, name) =>
    intervals[name][0] <= truths[name] && truths[name] <= intervals[name][1];
  return Math.min(...Object.keys(truths).map((name) => runs.filter((each) => covers(each, name)).length));
}

test('the intervals of an M/M/1 queue hold its true rate and latency for 90 of 100 seeds, with no warning', () => {
  const runs = run(
    notebook({ layers: QUEUE, workload: 'rate: 600/s', experiment: 'precision: 5%, repeat: 100' }),
  );
  expect(coverageOf(runs, { iops: 600, latencyMean: 1 / (1000 - 600) })).toBeGreaterThanOrEqual(90);
  expect(Math.max(...runs.map((each) => halfWidthOf(each, 'latencyMean')))).toBeLessThanOrEqual(0.05);
  expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
});

test('so do those of a cache over a slow device, where a miss holds its one client', () => {
  const runs = run(
    notebook({
      layers: `cache: { device: { model: queue, latency: 100us, servers: 8 }, size: 3MB, block: 1000B, fill: foreground }, ${QUEUE}`,
      workload: 'dataset: 4MB, size: 1000B',
      experiment: 'precision: 4%, repeat: 100',
    }),
  );
  const seconds = 100e-6 + 0.25 * 1e-3;
  expect(
    coverageOf(runs, { iops: 1 / seconds, latencyMean: seconds, hitRatio: 0.75 }),
  ).toBeGreaterThanOrEqual(90);
  expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
});

test('a run lasts a second at least, and longer for a finer precision', () => {
  const fast = one({ layers: 'device: optane-905p', workload: '' });
  const [coarse, fine] = ['8%', '1%'].map((precision) =>
    one({ layers: QUEUE, workload: '', experiment: `precision: ${precision}` }),
  );
  expect(fast.metrics.seconds).toBeCloseTo(1, 9);
  expect(fine.metrics.requests).toBeGreaterThan(4 * coarse.metrics.requests);
  expect(halfWidthOf(fine, 'iops')).toBeLessThanOrEqual(0.01);
});

test("deep queues are filled before they are measured, so Little's law holds", () => {
  const { metrics, warnings } = one({ layers: 'device: hdd-7200', workload: 'clients: 700, dataset: 500GB' });
  expect(metrics.iops * metrics.latencyMean).toBeCloseTo(700, -1);
  expect(warnings).toEqual([]);
});

test('a precision that the budget cannot buy is warned of', () => {
  const { warnings } = one({ layers: QUEUE, workload: 'rate: 500/s', experiment: 'precision: 0.01%' });
  expect(warnings).toEqual([expect.stringMatching(/still wider than 0.01%.*with `start: steady`/)]);
});

test('an overloaded run has no interval, and is not lengthened', () => {
  const { intervals, metrics, warnings } = one({ layers: QUEUE, workload: 'rate: 5k/s' });
  expect([intervals, Math.round(metrics.seconds)]).toEqual([undefined, 1]);
  expect(warnings).toEqual([expect.stringContaining('arrive faster')]);
});

test('in mode hits, precision is that of the miss ratio', () => {
  const result = one({
    layers: `cache: { size: 4MiB }, ${QUEUE}`,
    workload: 'dataset: 8MiB',
    experiment: 'mode: hits, requests: 20k, start: steady, precision: 0.5%',
  });
  expect(halfWidthOf(result, 'missRatio')).toBeLessThanOrEqual(0.005);
  expect(result.metrics.requests).toBeGreaterThan(100_000);
  expect(result.metrics.hits + result.metrics.misses).toBe(result.metrics.requests);
});
