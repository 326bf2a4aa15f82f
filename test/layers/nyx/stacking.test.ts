import { expect, test } from 'vitest';
import { sharingPolicies } from '../../../core/layers/any/nyx/policies/registry';
import { expectWithin, run } from '../../support';
import { notebook, share } from './support';

const CACHE = '{ cache: { device: dram-ddr4, size: 1MiB } }';

test('a miss of a look-aside cache uses no PM, so a limit counts only hits', () => {
  const { tenants, devices } = share({
    layers: 'pelikan, { nyx: { policy: limit } }',
    tenants: 'a: { clients: 4, dataset: 4GiB, cacheSize: 1GiB, limit: 10% }',
  });
  expectWithin(tenants.a.hitRatio, 0.25, 0.03);
  expectWithin(devices.d.reads, tenants.a.hits, 0.001);
  expectWithin(tenants.a.iops, 10_000 / 0.25, 0.04);
});

test.each([
  ['dram', 100e-9 + 10e-6],
  ['pm', 100e-9 + 2 * 10e-6],
])('with keys in %s a get takes %s seconds', (keys, latency) => {
  const { metrics } = share({
    layers: `{ pelikan: { keys: ${keys} } }`,
    tenants: 'a: {}',
    experiment: 'requests: 100',
  });
  expectWithin(metrics.latencyMean, latency, 1e-6);
});

test('a look-aside cache that is filled on a miss hits exactly as a FIFO cache does', () => {
  // The dataset starts past the cache's size, so both start cold.
  const parts = {
    tenants: 'a: { as: objects, dataset: 4MiB, offset: 1MiB, cacheSize: 1MiB, pattern: { zipf: 0.8 } }',
    experiment: 'requests: 20k',
  };
  const fifo = '{ cache: { device: dram-ddr4, size: 1MiB, eviction: fifo, fill: foreground } }';
  const [lookAside, cache] = ['{ pelikan: { fill: true } }', fifo].map(
    (layers) => share({ ...parts, layers }).metrics,
  );
  expect(lookAside.hits).toBe(cache.hits);
});

test('a key that is read from PM does not stand for its value in a cache below', () => {
  const { devices } = share({
    layers: `{ pelikan: { keys: pm } }, ${CACHE}`,
    tenants: 'a: { as: objects, size: 4KiB, dataset: 400KiB, pattern: sequential }',
    experiment: 'requests: 200',
  });
  // Each of a hundred items misses once for its key of 4 B, and once for its value.
  expect(devices.d.bytesRead).toBe(100 * (4 + 4096));
});

test.each([
  'caiti: { device: dram-ddr4, size: 64KiB }',
  'staging: { device: dram-ddr4, size: 64KiB }',
  'wisckey: { memtable: 4KiB }',
  'tiering: { device: dram-ddr4, size: 1MiB, segment: 64KiB, interval: 1ms }',
])('the background work of %s is charged to the tenant that caused it', (layer) => {
  const { tenants } = share({
    layers: `{ ${layer} }, nyx`,
    tenants: 'idle: { startAfter: 1s }, busy: { reads: 50%, dataset: 4MiB }',
    experiment: 'duration: 0.2s',
  });
  expect(tenants.busy.resourceShare).toBeGreaterThan(0);
  expect(tenants.idle.resourceShare).toBe(0);
});

test('under a cache, a target is for the latency that clients see', () => {
  // Nearly all of LC's reads hit above Nyx, so its P99 is met however slow the device is.
  const { tenants } = share({
    layers: `${CACHE.replace('size:', 'write: around, size:')}, { nyx: { policy: qos } }`,
    tenants: 'LC: { think: 20us, dataset: 64KiB, slo: { p99: 20us } }, writer: { clients: 16, reads: 0% }',
    experiment: 'warmup: 1s, duration: 0.2s',
  });
  expect(tenants.writer.delay).toBe(0);
});

test('above a cache, the profile is of the cache and what lies below it', () => {
  const { tenants } = share({
    layers: `nyx, ${CACHE.replace('1MiB', '8MiB')}`,
    tenants: 'a: { dataset: 16MiB }',
    experiment: 'requests: 10',
  });
  expectWithin(tenants.a.maxIops, 100_000 / 0.5, 0.1);
});

test("above another Nyx, the profile is of the stack and not of a tenant's limit", () => {
  const { grids } = share({
    layers: '{ nyx: { name: upper } }, { nyx: { policy: limit, timeScale: 0.01 } }',
    tenants: 'a: { limit: 10% }',
    experiment: 'requests: 10',
  });
  expectWithin(grids['upper.profile'].values[0][0], 100_000, 0.01);
});

test.each(sharingPolicies.names)(
  '%s completes every request of an awkward mix, at any time scale',
  (policy) => {
    const runs = run(
      notebook({
        layers: `{ nyx: { policy: ${policy} } }, ${CACHE}, { nyx: { policy: ${policy} } }`,
        tenants: [
          'mail: { files: 20, fileSize: 8KiB, flow: [delete, create, write, fsync, open, read], clients: 3, limit: 30%, stopAfter: 200 requests }',
          'odd: { size: 1B, reads: 50%, syncWith: o_sync, slo: { p99: 1ns }, weight: 100, stopAfter: 200 requests }',
          'late: { rate: 5k/s, size: 100kB, maxSlowdown: 1, startAfter: odd, stopAfter: 200 requests }',
        ].join(', '),
        experiment: 'sweep: { nyx.timeScale: [0.0001, 1000] }',
      }),
    );
    for (const { tenants } of runs) {
      expect([tenants.odd.requests, tenants.late.requests]).toEqual([200, 200]);
      expect(Object.values(tenants).flatMap(Object.values).every(Number.isFinite)).toBe(true);
    }
  },
);

test.each(['qos', 'fair-slowdown', 'proportional'])('%s rescues a tenant that a disk starves', (policy) => {
  // The disk serves the nearest request, so it never leaves the busier tenant's part.
  const { tenants } = share({
    device: 'preset: hdd-7200',
    nyx: `policy: ${policy}`,
    tenants: 'far: { clients: 4, slo: { p99: 200ms } }, near: { clients: 16, reads: 0% }',
    experiment: 'warmup: 60s, duration: 60s, standAlone: true',
  });
  expect(tenants.far.relativeThroughput).toBeGreaterThan(0.25);
});

test('throttling loses nothing in a crash', () => {
  const { metrics } = share({
    nyx: 'policy: proportional, timeScale: 0.001',
    tenants: 'a: { clients: 2, reads: 50%, dataset: 64KiB, sync: 50% }, b: { reads: 0%, dataset: 64KiB }',
    experiment: 'mode: crash',
  });
  expect(metrics.crashPoints).toBeGreaterThan(0);
  expect(metrics).toMatchObject({ lostAcknowledged: 0, lostSynced: 0, staleReads: 0 });
});
