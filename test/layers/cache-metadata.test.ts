import { expect, test } from 'vitest';
import { expectWithin, run } from '../support';

const cached = (cache, below, workload, experiment) =>
  run(`
    { hierarchy: h, layers: [cache: { ${cache} }, ${below}] }
    ---
    { workload: w, ${workload} }
    ---
    { experiment: e, run: w, on: h, ${experiment} }`)[0];

test('on flash with a volatile cache, labels are committed once a second, a page of them at a write', () => {
  const [bare, durable] = [false, true].map((metadata) =>
    cached(
      `device: flash-970pro, size: 1GiB, metadata: ${metadata}`,
      'device: hdd-7200',
      'reads: 0%, pattern: sequential, rate: 10k/s, gaps: fixed',
      'duration: 3500ms',
    ),
  );
  expect(durable.layers.cache.metadataCommits).toBe(3);
  // 10,000 neighbouring labels of 8 B lie in 20 or 21 pages.
  expectWithin(durable.layers.cache.metadataWrites, 3 * 20.5, 0.03);
  expectWithin(durable.metrics.latencyP50, bare.metrics.latencyP50, 0.01);
});

test('each fsync is a commit, and those of many clients share one', () => {
  const commitsPerFlush = (clients) => {
    const { layers, metrics } = cached(
      'device: flash-970pro, size: 1GiB, metadata: true',
      'device: optane-905p',
      `reads: 0%, sync: 100%, pattern: sequential, clients: ${clients}`,
      'requests: 2000',
    );
    return layers.cache.metadataCommits / metrics.flushes;
  };
  expectWithin(commitsPerFlush(1), 1, 0.01);
  expect(commitsPerFlush(32)).toBeLessThan(0.1);
});

test('on a device with no volatile cache, a write waits for its own label, and for no flush', () => {
  const { metrics } = cached(
    'device: { model: queue, latency: 10us }, size: 1GiB, metadata: true',
    'device: hdd-7200',
    'reads: 0%, size: 64KiB, pattern: sequential',
    'requests: 100',
  );
  expectWithin(metrics.latencyMean, 2 * 10e-6, 1e-6);
});

test('a full cache flushes the level below once for a batch of evictions, not once for each', () => {
  const [bare, durable] = [false, true].map((metadata) =>
    cached(
      `device: optane-pm, size: 40MiB, metadata: ${metadata}`,
      'device: flash-970pro',
      'reads: 0%, pattern: sequential',
      'warmup: 12k requests, requests: 10240',
    ),
  );
  expectWithin(durable.layers.cache.metadataCommits, 10_240 / 512, 0.06);
  expect(durable.metrics.iops).toBeGreaterThan(0.5 * bare.metrics.iops);
});

test.each([
  ['flash-970pro', 'device: flash-970pro', ['lostAcknowledged']],
  ['flash-970pro', 'device: hdd-7200', ['lostAcknowledged']],
  ['hdd-7200', 'ext4, device: flash-970pro', ['lostAcknowledged']],
  ['optane-905p', 'device: hdd-7200', []],
  ['optane-905p', 'ext4, device: flash-970pro', []],
])('a cache on %s over %s suffers no more than %j in a power cut', (device, below, allowed) => {
  for (const [seed, sync, dataset] of [
    [1, 2, 192],
    [2, 10, 512],
    [3, 40, 192],
  ]) {
    const { crash, layers } = cached(
      `device: ${device}, size: 128KiB`,
      below,
      `tenants: { a: {}, b: {} }, clients: 2, reads: 25%, dataset: ${dataset}KiB, sync: ${sync}%`,
      `mode: crash, requests: 300, cuts: 150, seed: ${seed}`,
    );
    expect(layers.cache.metadataCommits).toBeGreaterThan(0);
    expect(crash.failures.filter(({ kind }) => !allowed.includes(kind))).toEqual([]);
  }
});

test.each([
  ['', 'reads: 50%', '', [/without `metadata`.*`metadata: true`/]],
  ['metadata: true', 'reads: 50%', '', [/with `metadata`.*survive/]],
  ['', 'reads: 50%', 'mode: crash', [/with `metadata`.*only in `mode: crash`/]],
  ['', 'reads: 100%', '', []],
  ['write: through', 'reads: 50%', '', []],
])('a cache with %j under %j, %j, notes %s', (keys, workload, experiment, notes) => {
  const result = cached(
    `device: optane-905p, size: 1MiB, ${keys}`,
    'device: sata-ssd',
    workload,
    `requests: 20, ${experiment}`,
  );
  expect(result.notes).toEqual(notes.map((note) => expect.stringMatching(note)));
});
