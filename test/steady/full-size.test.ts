// Real sizes and no other keys. Each expected value comes from theory, or from a small stack that is filled in earnest.
import { expect, test } from 'vitest';
import { expectWithin, folderWith, run } from '../support';
import { cheHitRatio, notebook, one } from './support';

const DISK = 'device: { preset: hdd-7200, capacity: 20TB }';
const QUICK = 'device: { model: queue, latency: 100us, servers: 4 }';
const expectPoints = (actual, expected, points) =>
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThan(points / 100);

test.each([
  ['timed', 3e12, 2e11],
  ['timed', 3e13, 2e12],
  ['hits', 3e12, 5e10],
  ['hits', 3e12, 2e12],
])(
  "in mode %s, LRU on %d bytes of Zipf data with %d cached hits as Che's approximation says",
  (mode, data, size) => {
    const { metrics, start, warming, warnings } = one({
      layers: `cache: { device: { model: queue, latency: 20us }, size: ${size}B }, ${QUICK}`,
      workload: `dataset: ${data}B, pattern: { zipf: 0.9 }, clients: 8, reads: 80%`,
      experiment: `mode: ${mode}`,
    });
    expectPoints(metrics.hitRatio, cheHitRatio(data / 4096, size / 4096, 0.9), 0.5);
    expect([start, warnings]).toEqual(['steady', []]);
    expect(warming.scale).toBeGreaterThan(100);
  },
);

test('ten times the size takes no more requests to warm', () => {
  const [small, large] = [1, 10].map(
    (times) =>
      one({
        layers: `cache: { device: { model: queue, latency: 20us }, size: ${300 * times}GB }, ${QUICK}`,
        workload: `dataset: ${2 * times}TB, pattern: zipf`,
      }).warming,
  );
  expect(large.requests).toBeLessThan(1.5 * small.requests);
  expectWithin(large.scale, 10 * small.scale, 0.01);
});

test('a write-back cache pays one random write below for each miss, with seeks over the real dataset', () => {
  const workload = 'dataset: 10TB, reads: 0%, clients: 16';
  const cached = one({ layers: `cache: { device: optane-905p, size: 500GB }, ${DISK}`, workload });
  const bare = one({ layers: DISK, workload });
  expectPoints(cached.metrics.hitRatio, 0.05, 0.5);
  expectWithin(cached.metrics.iops, bare.metrics.iops / 0.95, 0.04);
});

test('a stream of writes through a large page cache goes as fast as the disk, and its dirty data is told at full size', () => {
  const { metrics, layers } = one({
    layers: `page-cache: { device: { preset: dram-ddr4, dimms: 6 }, size: 80GB }, ${DISK}`,
    workload: 'dataset: 1TB, reads: 0%, size: 256KiB, pattern: sequential',
  });
  expectWithin(metrics.bandwidth, 100e6, 0.03);
  expectWithin(layers['page-cache'].dirtyBytes, 0.2 * 80e9, 0.03);
});

test('a sorted write-back keeps the short seeks that its density gives', () => {
  const iopsWith = (experiment) =>
    one({
      layers: `page-cache: { device: dram-ddr4, size: 256MiB }, ${DISK}`,
      workload: 'dataset: 2GiB, reads: 0%, clients: 4',
      experiment,
    }).metrics.iops;
  expectWithin(iopsWith('scale: 8'), iopsWith('warmup: 80k requests, requests: 150k'), 0.05);
});

test("random writes over a whole drive meet the greedy collector's amplification, and sequential ones none", () => {
  const [random, sequential] = run(
    notebook({
      layers: 'device: { preset: flash-970pro, capacity: 4TB, overprovisioning: 25% }',
      workload: 'dataset: 4TB, reads: 0%, clients: 32',
      experiment: 'sweep: { workload.pattern: [uniform, sequential] }',
    }),
  ).map(({ devices }) => devices['flash-970pro'].writeAmplification);
  // The share v that is still valid solves v = exp(-1.25 (1 - v)), and the amplification is 1 / (1 - v).
  let valid = 0.5;
  for (let i = 0; i < 200; i++) valid = Math.exp(-1.25 * (1 - valid));
  expectWithin(random, 1 / (1 - valid), 0.03);
  expectWithin(sequential, 1, 0.001);
});

test('a cache that can hold all the data has it all, however rare an item is', () => {
  const { metrics } = one({
    layers: `cache: { device: optane-905p, size: 900GB }, ${DISK}`,
    workload: 'dataset: 800GB, pattern: { zipf: 1.2 }, reads: 90%',
  });
  expect(metrics.misses).toBe(0);
});

test('tiering starts with the hot data on the fast tier', () => {
  const { layers, warnings } = one({
    layers: `tiering: { device: { model: queue, latency: 20us }, size: 200GB }, ${QUICK}`,
    workload: 'dataset: 2TB, pattern: { hotspot: { requests: 90%, data: 10% } }, clients: 4',
  });
  expectPoints(layers.tiering.fastShare, 0.9, 1);
  expect(warnings).toEqual([]);
});

test('tenants share a cache as their rates and datasets say', () => {
  // Under FIFO an item of rate r is cached for rT / (1 + rT) of the time. T = 1 fills 400 GB: half of a, and a fifth of b.
  const { tenants } = one({
    layers: `cache: { device: optane-905p, size: 400GB, eviction: fifo }, ${QUICK}`,
    workload: 'tenants: { a: { dataset: 400GB, rate: 8k/s }, b: { dataset: 1TB, rate: 5k/s } }',
    experiment: 'mode: hits',
  });
  expectPoints(tenants.a.hitRatio, 0.5, 0.5);
  expectPoints(tenants.b.hitRatio, 0.2, 0.5);
});

test('an open loop that only a warm cache can serve starts with no backlog', () => {
  const { metrics, warnings } = one({
    layers: `cache: { device: optane-905p, size: 500GB }, ${QUICK}`,
    workload: 'dataset: 550GB, rate: 100k/s',
  });
  expectWithin(metrics.iops, 100e3, 0.02);
  expect([metrics.latencyP99 < 200e-6, warnings]).toEqual([true, []]);
});

test('prices and the warnings about capacity are of the real sizes', () => {
  const { stack, warnings } = one({
    layers: 'cache: { device: optane-905p, size: 50% }, device: hdd-7200',
    workload: 'dataset: 3TB',
  });
  expectWithin(stack.price, 1500 * 1 + 1000 * 0.02, 1e-9);
  expect(warnings).toEqual([
    expect.stringContaining('cache is larger than its device'),
    expect.stringContaining('addresses go past the 931 GiB of hdd-7200'),
  ]);
});

test.each(['hits', 'timed'])('in mode %s a trace is warmed by one pass over itself', (mode) => {
  const rows = Array.from({ length: 3000 }, (_, i) => `${i * 0.001},R,${((i * i) % 701) * 4096},4096`);
  const csv = (lines) => ['time_s,op,offset,size', ...lines].join('\n');
  const again = rows.map((row) => row.replace(/^[^,]*/, (time) => Number(time) + 3));
  const folder = folderWith({ once: csv(rows), twice: csv([...rows, ...again]) });
  const hitsOf = (trace, keys) =>
    run(
      notebook({
        layers: `cache: { device: optane-905p, eviction: arc }, ${QUICK}`,
        workload: `trace: ${trace}`,
        experiment: `mode: ${mode}, ${keys}, sweep: { cache.size: [400KiB, 1MiB, 4MiB] }`,
      }),
      folder,
    ).map(({ metrics }) => [metrics.requests, metrics.hits]);
  expect(hitsOf('once', 'start: steady')).toEqual(hitsOf('twice', 'warmup: 3000 requests'));
});

test('a workload that changes begins at its own time zero, on a warm stack, and is told that a miniature adapts sooner', () => {
  const { series, warnings } = one({
    layers: `cache: { device: optane-905p, size: 100GB }, ${QUICK}`,
    workload: 'dataset: 200GB, phases: [{ rate: 20k/s, duration: 1s }, { rate: 40k/s }]',
    experiment: 'start: steady, duration: 2s, points: 4',
  });
  series.time.forEach((time, i) => expectWithin(time, (i + 1) / 2, 1e-6));
  series.iops.forEach((iops, i) => expectWithin(iops, i < 2 ? 20e3 : 40e3, 0.04));
  expectPoints(series.hitRatio[0], 0.5, 2);
  expect(warnings).toEqual([expect.stringContaining('adapts that much sooner')]);
});

test('a start that the budget cuts short says what was still changing', () => {
  const { warnings } = one({
    layers: `cache: { size: 1TB, admission: { random: 0.1% } }, ${QUICK}`,
    workload: 'dataset: 10TB',
    experiment: 'mode: hits',
  });
  expect(warnings).toEqual([
    expect.stringMatching(/not quite steady: cache was still filling.*with `start: steady`/),
  ]);
});

test.each(['{ strided: 20 }', '{ strided: 100000 }', '{ runs: 8 }'])(
  'reads in the pattern %s miss a large cache, and find the disk as they would with no cache',
  (pattern) => {
    const workload = `dataset: 10TB, clients: 4, pattern: ${pattern}`;
    const cached = one({ layers: `cache: { device: optane-905p, size: 10GB }, ${DISK}`, workload });
    expectWithin(cached.metrics.iops, one({ layers: DISK, workload }).metrics.iops, 0.06);
  },
);

test('a few large files are modelled as shorter ones', () => {
  const { metrics, warnings } = one({
    layers: `page-cache: { device: { preset: dram-ddr4, dimms: 4 }, size: 25GB }, ${QUICK}`,
    workload: 'files: 100, fileSize: 1GB, flow: [open, read: 4KiB], clients: 4',
  });
  expectPoints(metrics.hitRatio, 0.25, 1.5);
  expect(warnings).toEqual([]);
});

test('a tenant that is run by itself starts steady too', () => {
  const { tenants } = one({
    layers: `cache: { device: { model: queue, latency: 10us, servers: 8 }, size: 100GB, fill: foreground }, ${QUICK}`,
    workload: 'tenants: { a: { dataset: 100GB }, b: { dataset: 10MB } }',
    experiment: 'standAlone: true',
  });
  // Alone it always hits, in 10 µs. A cold start would have it always miss.
  expectWithin(tenants.a.slowdown * tenants.a.iops, 100e3, 0.02);
});

test('a fio job is warmed on other addresses than it is measured on', () => {
  const folder = folderWith({
    'j.fio': '[a]\nrw=randread\nsize=256m\ndirect=1\nnorandommap\nio_size=400m\n',
  });
  const { metrics } = one(
    {
      layers: `cache: { device: optane-905p, size: 64MiB }, ${QUICK}`,
      workload: 'fio: j.fio',
      experiment: 'start: steady',
    },
    folder,
  );
  expectPoints(metrics.hitRatio, 0.25, 1.5);
});
