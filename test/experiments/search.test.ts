import { expect, test } from 'vitest';
import { cell, errorsOf, folderWith, tierbook } from '../support';

function experimentsOf(yaml, ...flags) {
  const folder = folderWith({ 'n.tierbook': cell(yaml) });
  return JSON.parse(tierbook(folder, 'run', 'n.tierbook', '--json', ...flags).stdout).experiments;
}

const bestOf = ({ runs }) =>
  runs.filter(({ search }) => search.standing === 'best').map(({ params }) => params);

/** 50,000 requests a second, each of which holds a server for 100 µs: five servers are just too few. */
const SERVERS = `
  { device: d, model: queue, latency: 100us, capacity: 1GB, pricePerGB: 1 }
  ---
  { workload: w, rate: 50k/s, dataset: 100MB }
  ---
  experiment: e
  run: w
  on: d
  sweep: { device.servers: [1, 2, 3, 4, 5, 6, 7, 8], device.pricePerGB: [3, 2] }
  requests: 40k`;

test('of equally cheap designs the first that keeps up wins, with any number of workers', () => {
  const yaml = `${SERVERS}\n  goal: { minimize: stack.price }\n  constraints: { latencyP99: { atMost: 1ms } }`;
  const [[one], [two]] = ['1', '2'].map((jobs) => experimentsOf(yaml, '--jobs', jobs));
  expect(bestOf(one)).toEqual([{ 'device.servers': 6, 'device.pricePerGB': 2 }]);
  expect(two).toEqual(one);
});

test('a measured goal is confirmed in full for every design within the margin', () => {
  const [{ runs }] = experimentsOf(`
    { device: d, model: queue, latency: 100us, distribution: exponential }
    ---
    { workload: w, clients: 64 }
    ---
    { experiment: e, run: w, on: d, sweep: { device.servers: [5, 10, 19, 20] }, requests: 100k, goal: { maximise: iops } }`);
  expect(runs.map(({ search }) => [search.standing, search.share])).toEqual([
    ['beaten', 0.05],
    ['beaten', 0.05],
    ['beaten', 1],
    ['best', 1],
  ]);
});

test('a cache that a short run leaves cold is not ruled out', () => {
  const [search] = experimentsOf(`
    { hierarchy: h, layers: [cache: { device: optane-905p }, device: flash-970pro] }
    ---
    { workload: w, dataset: 40MB }
    ---
    experiment: e
    run: w
    on: h
    sweep: { cache.size: [10%, 50%, 95%, 100%] }
    warmup: 40k requests
    requests: 10k
    goal: { minimise: stack.price }
    constraints: { hitRatio: { atLeast: 90% } }`);
  expect(bestOf(search)).toEqual([{ 'cache.size': 0.95 }]);
});

test.each([
  [
    '{ minimise: stack.price }\n  constraints: { latencyMean: { atMost: 50us } }',
    'no design meets the constraints',
  ],
  [
    '{ minimise: stack.layerPrice }',
    'no design reports `stack.layerPrice`; give every device a `pricePerGB`',
  ],
  [
    '{ minimise: stack.cpuUtilisation }',
    'no design reports `stack.cpuUtilisation`; give the hierarchy `cores`',
  ],
])('a search with no answer says why', (goal, message) => {
  const folder = folderWith({ 'n.tierbook': cell(`${SERVERS}\n  goal: ${goal}`) });
  expect(tierbook(folder, 'run', 'n.tierbook').stdout).toContain(message);
});

test.each([
  ['goal: { minimise: cost }', /^10:\d+: unknown metric `cost`/],
  ['goal: {}', /^10:\d+: .*either `minimise` or `maximise`/],
  ['constraints: { iops: { atLeast: 5 } }', /^10:\d+: .*need a `goal`/],
  ['goal: { maximise: iops }\n  constraints: { latencyP99: { atMost: 500 } }', /^11:\d+: .*kind of unit/],
  ['goal: { maximise: iops }\n  constraints: { hitRatio: { atLeast: 9s } }', /^11:37: .*a share, such as/],
  ['goal: { maximise: iops }\n  constraints: { hitRatio: { atLeast: 5k/s } }', /^11:37: .*kind of unit/],
  ['goal: { minimise: torn }', /^10:\d+: only an experiment with `mode: crash`/],
])('%s is refused at its place', (keys, message) => {
  expect(errorsOf(`${SERVERS}\n  ${keys}`)).toEqual([expect.stringMatching(message)]);
});
