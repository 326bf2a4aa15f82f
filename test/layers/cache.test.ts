import { expect, test } from 'vitest';
import { expectWithin, folderWith, run } from '../support';

/** 1,000 blocks of cache on a device of 100,000 requests a second, over a slower one. */
function onPair({ slowUs = 20, cache = '', workload, experiment }, folder = undefined) {
  return run(
    `
    { device: fast, model: queue, latency: 10us }
    ---
    { device: slow, model: queue, latency: ${slowUs}us }
    ---
    { hierarchy: h, layers: [cache: { device: fast, size: 4000KiB, ${cache} }, device: slow] }
    ---
    { workload: w, ${workload} }
    ---
    { experiment: e, run: w, on: h, ${experiment} }`,
    folder,
  );
}

const CASES = [10, 20, 100, 1000].flatMap((slowUs) =>
  [0.2, 0.5, 0.8, 1].map((hitRate) => ({ slowUs, hitRate })),
);
const STEADY = 'warmup: 20k requests, requests: 100k';

test.each(CASES)(
  'one client gets equation 4.2 over $slowUs us at hit rate $hitRate',
  ({ slowUs, hitRate }) => {
    const [hi, lo] = [1e5, 1e6 / slowUs];
    const [{ metrics }] = onPair({
      slowUs,
      cache: 'fill: foreground',
      workload: `dataset: ${4000 / hitRate}KiB`,
      experiment: STEADY,
    });
    expectWithin(metrics.iops, (hi * lo) / (hitRate * lo + (1 - hitRate) * (hi + lo)), 0.03);
  },
);

test.each(CASES)(
  'many clients get equation 4.7 over $slowUs us at hit rate $hitRate',
  ({ slowUs, hitRate }) => {
    const workload = `clients: 64, dataset: ${4000 / hitRate}KiB`;
    for (const { metrics } of onPair({
      slowUs,
      workload,
      experiment: `${STEADY}, sweep: { cache.fill: [foreground, background] }`,
    })) {
      expectWithin(metrics.iops, 1 / Math.max(((1 - hitRate) * slowUs) / 1e6, 1e-5), 0.03);
    }
  },
);

test('a background fill is not charged to the miss', () => {
  const [{ metrics, devices }] = onPair({ workload: 'pattern: sequential', experiment: 'requests: 100' });
  expect([metrics.latencyMean, devices.fast.writes]).toEqual([expect.closeTo(20e-6, 9), 99]);
});

const VERSUS = 'sweep: { cache.balance: [classic, nhc] }, warmup: 3s, duration: 1s';

test.each([1, 2, 3])("NHC reaches 90% of a 2:1 pair's sum under heavy load, with seed %i", (seed) => {
  const [classic, nhc] = onPair({
    workload: 'clients: 32, dataset: 4200KiB',
    experiment: `${VERSUS}, seed: ${seed}`,
  });
  expectWithin(classic.metrics.iops, 100_000, 0.01);
  expect(nhc.metrics.iops).toBeGreaterThan(0.9 * 150_000);
  expect(nhc.layers.cache.dataAdmit).toBe(0);
});

test.each(['clients: 1', 'rate: 20k/s'])('NHC is within 3% of classic caching with %s', (load) => {
  const [classic, nhc] = onPair({ workload: `${load}, dataset: 4200KiB`, experiment: VERSUS });
  expectWithin(nhc.metrics.iops, classic.metrics.iops, 0.03);
  expectWithin(nhc.metrics.latencyMean, classic.metrics.latencyMean, 0.03);
});

test('NHC never reads dirty data from below', () => {
  const [, nhc] = onPair({ workload: 'clients: 32, reads: 90%, dataset: 4000KiB', experiment: VERSUS });
  expect([nhc.layers.cache.offloadedHits, nhc.devices.slow.reads]).toEqual([0, 0]);
});

/** Blocks 0 and 1 are written, and 0 is read and written again; then 2 and 3 push both out of a cache of two. */
const STEPS = 'op,offset\nw,0\nw,4096\nr,0\nw,0\nr,8192\nr,12288\n';

test.each([
  ['back', { hits: 2, reads: 2, writes: 2 }],
  ['through', { hits: 2, reads: 2, writes: 3 }],
  ['around', { hits: 1, reads: 3, writes: 3 }],
])('write: %s sends the right requests below', (write, expected) => {
  const experiment = 'sweep: { cache.size: 8KiB }';
  const [{ metrics, devices }] = onPair(
    { cache: `write: ${write}`, workload: 'trace: t.csv', experiment },
    folderWith({ 't.csv': STEPS }),
  );
  expect({ hits: metrics.hits, reads: devices.slow.reads, writes: devices.slow.writes }).toEqual(expected);
});

test('a dirty block outlives a deletion of part of it', () => {
  const trace = 'op,offset,size\nw,4096,4096\nw,8192,4096\ntrim,6144,6144\nr,4096,512\nr,8192,512\n';
  const [{ devices }] = onPair({ workload: 'trace: t.csv', experiment: '' }, folderWith({ 't.csv': trace }));
  expect([devices.fast.reads, devices.slow.reads]).toEqual([1, 1]);
});

test('a request is split into blocks, and neighbouring misses go below as one', () => {
  const folder = folderWith({ 't.csv': 'offset,size\n100,12288\n4096,20000\n' });
  const [{ metrics, devices }] = onPair({ workload: 'trace: t.csv', experiment: '' }, folder);
  expect(metrics).toMatchObject({ requests: 2, hits: 3, misses: 6 });
  expect(devices.slow).toMatchObject({ reads: 2, bytesRead: 6 * 4096 });
});

test.each(['back', 'through', 'around'])(
  'both modes count the same hits at two levels with write: %s',
  (write) => {
    const inMode = (mode) =>
      run(`
      hierarchy: h
      layers:
        - cache: { device: optane-905p, size: 1MiB, write: ${write}, fill: foreground }
        - cache: { device: optane-905p, size: 50%, name: second }
        - device: flash-970pro
      ---
      { workload: w, reads: 60%, dataset: 16MiB, pattern: { zipf: 0.8 } }
      ---
      { experiment: e, run: w, on: h, requests: 30000, mode: ${mode} }`)[0].layers;
    const [timed, hits] = [inMode('timed'), inMode('hits')];
    expect(timed.cache).toMatchObject(hits.cache);
    // A miss and the write-back that it causes can reach the second level in either order.
    expectWithin(timed.second.hits, hits.second.hits, 0.001);
    expect(timed.second.hits + timed.second.misses).toBe(hits.second.hits + hits.second.misses);
  },
);
