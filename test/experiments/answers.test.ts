// A search whose goal is a setting, on inputs whose answer can be worked out by hand.
import { expect, test } from 'vitest';
import { figureOf } from '../../core/charts/figures/figure';
import { searchOutcome } from '../../core/charts/text/search';
import { runSearch } from '../../core/experiments/search';
import { bundledSimulator } from '../bundle-simulator';
import { errorsOf, folderWith, planOf } from '../support';

const traceOf = (blocks) => `offset,size\n${blocks.map((block) => `${block * 4096},4096\n`).join('')}`;
const times = (count, blocks) => Array.from({ length: count }, () => blocks).flat();
const upTo = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);

const folder = folderWith({
  // 24 blocks, round and round. LRU always misses with less room, and with that much misses 0.5% of the time.
  'loop.csv': traceOf(times(200, upTo(24))),
  // Every request of the first 0.6% misses. The rest, on 4 blocks, do not.
  'scan-first.csv': traceOf([...upTo(120, 100), ...times(5000, upTo(4))]),
  // Belady's anomaly: FIFO misses 12, 12, 9, 10 and 5 times with 1 to 5 blocks.
  'anomaly.csv': traceOf([1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5]),
});

const notebook = (trace, keys) => `
{ device: fast, model: queue, latency: 100us }
---
{ device: slow, model: queue, latency: 8ms }
---
{ hierarchy: h, layers: [cache: { device: fast, size: 1MiB }, device: slow] }
---
{ workload: w, trace: ${trace} }
---
{ experiment: e, run: w, ${/\bon:/.test(keys) ? '' : 'on: h,'} ${keys} }`;

async function searched(yaml, fails = () => false) {
  const plan = planOf(yaml, folder);
  const finished = (part) => ({ ...part, runs: part.runs.map((run) => ({ ...run })), status: 'finished' });
  const report = finished(plan);
  await runSearch(plan, plan.search, report, (part) => {
    const done = finished(part);
    for (const run of done.runs)
      Object.assign(
        run,
        fails(run) ? { failure: { message: 'no' } } : { result: bundledSimulator().simulate(run.spec) },
      );
    return Promise.resolve(done);
  });
  return { report, text: searchOutcome(report).text };
}

const SIZES = 'sweep: { cache.size: 16KiB..512KiB x2 }';
const P99 = 'constraints: { latencyP99: { atMost: 5ms } }';
const QUESTION = `${SIZES}, goal: { minimise: cache.size }, ${P99}`;

test('the smallest cache for a trace is stated, and marked on the curve beside the bound', async () => {
  const { report, text } = await searched(notebook('loop.csv', QUESTION));
  expect(text).toMatch(
    /^The smallest cache size that keeps P99 latency at or under 5 ms is 128 KiB, which gives \d+ µs\. With cache size 64 KiB, P99 latency is 8(\.\d+)? ms\. Nothing between the two was tried\.$/,
  );
  const [panel] = figureOf(report).panels;
  expect(panel.rule).toBe(0.005);
  expect(panel.series[0].points.filter(({ callout }) => callout)).toMatchObject([
    { x: 128 * 1024, callout: '128 KiB' },
  ]);
  expect(panel.series[0].points.map(({ y }) => y <= 0.005)).toEqual([false, false, false, true, true, true]);
});

test.each([
  [QUESTION, /is 16 KiB.*Nothing smaller was tried/],
  [`${SIZES}, requests: 20k, goal: { minimise: fast.bytesRead }, ${P99}`, /^Best design/],
])('a bad start of a trace rules nothing out: %s', async (keys, pattern) => {
  expect((await searched(notebook('scan-first.csv', keys))).text).toMatch(pattern);
});

test('where a larger cache is worse, the answer is still the smallest, and says which larger ones fail', async () => {
  const { text } = await searched(
    notebook(
      'anomaly.csv',
      'mode: hits, sweep: { cache.eviction: fifo, cache.size: [20KiB, 4KiB, 16KiB, 8KiB, 12KiB] }, goal: { minimize: cache.size }, constraints: { misses: { atMost: 9 } }',
    ),
  );
  expect(text).toMatch(/is 12 KiB, which gives 9\..*Not every value above the answer will do: 16 KiB fails/);
});

test.each([
  [
    `${SIZES}, goal: { minimise: cache.size }, constraints: { latencyP99: { atMost: 50us }, hitRatio: { atLeast: 50% } }`,
    /^no design meets the constraints\. The closest is cache size 128 KiB: P99 latency is \d+ µs, above the 50 µs asked for\./,
  ],
  [
    `sweep: { cache.size: [16KiB, 128KiB], cache.eviction: [lru, belady] }, mode: hits, goal: { minimise: cache.size }, constraints: { hitRatio: { atLeast: 5% } }`,
    /is 16 KiB, with Belady/,
  ],
  [
    `sweep: { cache.size: 16KiB, device: [slow, fast, optane-pm] }, goal: { minimise: device }, ${P99}`,
    /^The first listed device that keeps .* is fast,/,
  ],
  [`on: [h, fast], ${QUESTION}`, /^No cache is needed: fast alone keeps P99/],
  [`on: [slow, h], ${QUESTION}`, /is 128 KiB, with h,/],
  [
    `on: fast, sweep: { workload.clients: 1..8 }, goal: { maximise: workload.clients }, constraints: { latencyMean: { atMost: 450us } }`,
    /^The largest number of clients that keeps mean latency at or under 450 µs is 4, which gives 400 µs\. With 5 clients, mean latency is 500 µs\.$/,
  ],
  [
    `${SIZES}, goal: { maximise: hitRatio }, constraints: { cache.size: { atMost: 200KiB } }`,
    /^Best design: cache size 128 KiB\. Hit ratio 99\.5%/,
  ],
  [
    `goal: { minimise: cache.size }, ${P99}`,
    /^no design reports `cache.size`; if it is a setting, `sweep` it/,
  ],
  [
    `sweep: { cache.size: [16KiB, 128KiB], cache.eviction: [lru, fifo] }, goal: { minimise: cache.size }, ${P99}`,
    /is 128 KiB, with LRU, .*also does with FIFO\. With cache size 16 KiB and LRU,/,
  ],
])('%s is answered as %s', async (keys, pattern) => {
  expect((await searched(notebook('loop.csv', keys))).text).toMatch(pattern);
});

test('a design that failed is not passed over in silence, unless it could not have won', async () => {
  const failing = (size) =>
    searched(notebook('loop.csv', QUESTION), ({ params }) => params['cache.size'] === size * 1024);
  expect((await failing(128)).text).toMatch(/is 256 KiB.*since cache size 128 KiB could not be judged/);
  expect((await failing(512)).text).not.toContain('judged');
});

test('short runs of a trace, if they are asked for, need a length', () => {
  expect(errorsOf(notebook('loop.csv', `${QUESTION}, screen: 5%`), folder)).toEqual([
    expect.stringContaining('needs their `requests` or `duration`'),
  ]);
});
