import { expect, test } from 'vitest';
import { evictionPolicies } from '../../core/eviction/registry';
import { groupRuns } from '../../core/experiments/groups';
import { bundledSimulator } from '../bundle-simulator';
import { expectWithin, folderWith, planOf, run } from '../support';

const notebook = (workload, cache, experiment) => `
  { workload: w, ${workload} }
  ---
  { hierarchy: h, layers: [cache: { device: optane-905p, ${cache} }, device: flash-pm9a3] }
  ---
  { experiment: e, run: w, on: h, ${experiment} }`;

const MIXED = 'reads: 70%, dataset: 8MiB, pattern: { zipf: 0.7 }';
const VARIED = `${MIXED}, size: { 1KiB: 50%, 9KiB: 50% }`;

test.each(evictionPolicies.names)(
  '%s counts the same in both modes, for blocks and for objects of varying size',
  (policy) => {
    for (const as of ['blocks', 'objects']) {
      const [timed, hits] = ['timed', 'hits'].map(
        (mode) =>
          run(
            notebook(
              `${VARIED}, as: ${as}, clients: 8`,
              `size: 1MiB, eviction: ${policy}`,
              `mode: ${mode}, requests: 10000`,
            ),
          )[0].layers.cache,
      );
      expect(timed).toMatchObject(hits);
    }
  },
);

test.each([
  ['blocks', VARIED, 'lru'],
  ['equal objects', `${MIXED}, as: objects`, 'lru'],
  ['objects of varying size', `${VARIED}, as: objects`, 'lru'],
  ['files that are deleted', 'preset: varmail', 'lru'],
  ['Belady', VARIED, 'belady'],
  ['random eviction', VARIED, 'random'],
])('a sweep of sizes shares one pass, and equals separate runs: %s', (_, workload, policy) => {
  const yaml = notebook(
    workload,
    `eviction: ${policy}`,
    'mode: hits, warmup: 5000 requests, requests: 30000, sweep: { cache.size: [2MiB, 4KiB, 100KiB, 10%, 1GiB] }',
  );
  expect(
    groupRuns(
      planOf(yaml).runs.map(({ spec }) => spec),
      1,
    ),
  ).toHaveLength(1);
  for (const { spec, metrics, layers } of run(yaml))
    expect({ metrics, layers }).toEqual(
      (({ metrics, layers }) => ({ metrics, layers }))(bundledSimulator().simulate(spec)),
    );
});

test('object and byte miss ratios are counted apart, and an object larger than the cache never enters', () => {
  const folder = folderWith({ t: 'key,size\na,100\nb,900\na,100\nb,900\n' });
  const [{ metrics }] = run(notebook('trace: t', 'size: 500B', 'mode: hits'), folder);
  expect([metrics.missRatio, metrics.byteMissRatio]).toEqual([0.75, 0.95]);
});

test.each([
  ['frequency', 1],
  ['{ frequency: 3 }', 0],
  ['{ size: 500B }', 2],
  ['{ random: 0% }', 0],
])('admission %s lets in what it should', (admission, hits) => {
  const folder = folderWith({ t: 'key,size\na,100\na,100\na,100\nb,900\nb,900\n' });
  expect(
    run(notebook('trace: t', `size: 1MiB, admission: ${admission}`, 'mode: hits'), folder)[0].metrics.hits,
  ).toBe(hits);
});

test.each(['lru', 'arc', 's3-fifo'])('a twentieth of the keys estimates the miss ratio of %s', (policy) => {
  const yaml = notebook(
    'pattern: { zipf: 0.8 }',
    `size: 10%, eviction: ${policy}`,
    'mode: hits, start: cold, sweep: { cache.sample: [100%, 5%] }',
  );
  const [exact, sampled] = run(yaml);
  expectWithin(sampled.metrics.missRatio, exact.metrics.missRatio, 0.04);
  expect([sampled.metrics.hits + sampled.metrics.misses, sampled.warnings]).toEqual([
    1e6,
    [expect.stringContaining('estimates')],
  ]);
});

test.each(['timed', 'hits'])(
  'deleted data leaves the cache without being written back, in mode %s',
  (mode) => {
    const folder = folderWith({ t: 'op,offset,size\nw,0,8192\ntrim,0,8192\nr,0,4096\nr,65536,8192\n' });
    expect(run(notebook('trace: t', 'size: 8KiB', `mode: ${mode}`), folder)[0].layers.cache).toMatchObject({
      hits: 0,
      misses: 5,
      writeBacks: 0,
    });
  },
);

test.each(['timed', 'hits'])('a trim of part of a dirty block keeps it at each level, in mode %s', (mode) => {
  // Block 0 is dirty above when it is first trimmed, and dirty below the second time.
  const steps = ['w,0,4096', 'trim,512,512', 'r,4096,4096', 'trim,512,512', 'r,0,4096'];
  const [{ layers }] = run(
    `
    hierarchy: h
    layers:
      - cache: { name: upper, device: optane-pm, size: 4KiB, fill: foreground }
      - cache: { name: lower, device: optane-905p, size: 1MiB }
      - device: flash-pm9a3
    ---
    { workload: w, trace: t }
    ---
    { experiment: e, run: w, on: h, mode: ${mode} }`,
    folderWith({ t: ['op,offset,size', ...steps, ''].join('\n') }),
  );
  expect([layers.upper.writeBacks, layers.lower.hits]).toEqual([1, 1]);
});

test('an fsync sends dirty data below from a volatile cache, but not from a persistent one', () => {
  const runs = run(
    notebook(
      'reads: 0%, dataset: 40KiB, sync: 100%',
      'size: 1MiB',
      'requests: 101, sweep: { cache.device: [dram-ddr4, optane-pm] }',
    ),
  );
  expect(runs.map(({ devices }) => devices['flash-pm9a3'].writes)).toEqual([100, 0]);
});
