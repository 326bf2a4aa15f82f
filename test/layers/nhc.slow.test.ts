import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from '../support';

test('over random pairs of devices and loads, NHC is never more than 5% below classic caching', () => {
  const device = (latencies) =>
    fc.record({
      us: fc.constantFrom(...latencies),
      servers: fc.constantFrom(1, 2, 8),
      distribution: fc.constantFrom('fixed', 'exponential'),
    });
  const load = fc.record({
    clients: fc.constantFrom(1, 2, 8, 64),
    reads: fc.constantFrom(1, 0.9),
    blocks: fc.constantFrom(900, 1050, 2000),
    write: fc.constantFrom('back', 'through', 'around'),
  });
  const describe = ({ us, servers, distribution }) =>
    `model: queue, latency: ${us}us, servers: ${servers}, distribution: ${distribution}`;
  const property = fc.property(
    device([40, 100]),
    device([40, 100, 400, 5000]),
    load,
    (fast, slow, { clients, reads, blocks, write }) => {
      const [classic, nhc] = run(`
      { hierarchy: h, layers: [cache: { device: { ${describe(fast)} }, size: 4000KiB, write: ${write} }, device: { ${describe(slow)} }] }
      ---
      { workload: w, clients: ${clients}, reads: ${reads}, dataset: ${4 * blocks}KiB }
      ---
      { experiment: e, run: w, on: h, sweep: { cache.balance: [classic, nhc] }, warmup: 8s, duration: 12s }`);
      expect(nhc.metrics.iops / classic.metrics.iops).toBeGreaterThan(0.95);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40, endOnFailure: true });
});
