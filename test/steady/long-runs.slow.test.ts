// A steady start against a long run of the same stack, on stacks that are small enough to warm in earnest.
import { expect, test } from 'vitest';
import { Random } from '../../core/engine/random';
import { evictionPolicies } from '../../core/eviction/registry';
import { expectWithin } from '../support';
import { one } from './support';

function expectAlike(parts, { scale, warmup, requests }) {
  const long = one({ ...parts, experiment: `warmup: ${warmup} requests, requests: ${requests}` });
  for (const each of new Set([1, scale])) {
    const { metrics, warnings } = one({ ...parts, experiment: `scale: ${each}` });
    expect(Math.abs(metrics.hitRatio - long.metrics.hitRatio), `at 1/${each}`).toBeLessThan(0.015);
    expectWithin(metrics.iops, long.metrics.iops, 0.05);
    expect(warnings).toEqual([]);
  }
}

/** With its own interval, LHD's long run would take 70 million requests. */
const QUICK_LEARNERS = { lhd: '{ lhd: { interval: 8192 } }' };

/** To keep the suite short, these are tried with write-back alone. */
const TRIED_ONCE = ['slru', 'clock-pro', 'lecar', 'hyperbolic', 'gdsf', 'lhd', 'belady-size'];

const CASES = evictionPolicies.names.flatMap((policy) =>
  (TRIED_ONCE.includes(policy) ? ['back'] : ['around', 'through', 'back']).map((write) => [policy, write]),
);

test.each(CASES)('a random stack under %s and write-%s starts as its long run goes on', (policy, write) => {
  const random = new Random(1, `${policy} ${write}`);
  const pick = (...choices) => choices[random.below(choices.length)];
  const pattern = pick('uniform', '{ zipf: 0.8 }', 'zipf', 'hotspot', 'pareto');
  const layers = `cache: { device: ${pick('optane-905p', 'flash-970pro')}, size: 32MiB, eviction: ${QUICK_LEARNERS[policy] ?? policy}, write: ${write} },
    device: ${pick('sata-ssd', '{ model: queue, latency: 500us, servers: 4, distribution: exponential }')}`;
  const workload = `dataset: ${pick(96, 160, 320)}MiB, pattern: ${pattern}, reads: ${pick(50, 70, 90)}%, clients: ${pick(1, 4, 16)}`;
  expectAlike({ layers, workload }, { scale: 4, warmup: '500k', requests: '200k' });
});

const DRAM = 'device: dram-ddr4';
test.each([
  `page-cache: { ${DRAM}, size: 64MiB }, ext4`,
  `nvpc: { ${DRAM}, size: 32MiB, nvm: optane-pm, nvmSize: 64MiB }, ext4`,
  'first-responder: { device: optane-pm, size: 128MiB }, ext4',
  'p2cache: { device: optane-pm, size: 64MiB }, ext4',
  'dm-writecache: { device: optane-pm, size: 128MiB }',
  `staging: { ${DRAM}, size: 64MiB }`,
  // With `metadata` a miniature commits more often, which docs/linux-caches.md gives as a limit.
  'cache: { preset: bcache, write: back, metadata: false, cleanWithin: 1s, device: optane-905p, size: 64MiB }',
  'cache: { preset: open-cas, admission: nhit, device: optane-905p, size: 64MiB }',
  'cache: { preset: dm-cache, block: 4KiB, device: optane-905p, size: 64MiB }',
  'cache: { device: optane-pm, size: 32MiB }, cache: { device: optane-905p, size: 96MiB }',
])('%s starts as its long run goes on', (layers) => {
  expectAlike(
    {
      layers: `${layers}, device: sata-ssd`,
      workload: 'dataset: 512MiB, pattern: zipf, reads: 70%, clients: 4',
    },
    { scale: 4, warmup: '400k', requests: '600k' },
  );
});

test('dm-writecache starts as its long run goes on over a drive that a flush holds up', () => {
  expectAlike(
    {
      layers:
        'dm-writecache: { device: optane-pm, size: 128MiB }, device: { preset: sata-ssd, queuesFlush: false }',
      workload: 'dataset: 512MiB, pattern: zipf, reads: 70%, clients: 4',
    },
    { scale: 4, warmup: '400k', requests: '600k' },
  );
});

test('WiscKey starts with the tree that its long run builds', () => {
  expectAlike(
    {
      // The drive would take the few pages of so small a tree for a stream.
      layers: 'wisckey: { memtable: 128KiB, table: 64KiB }, device: { preset: flash-970pro, prefetch: 0B }',
      workload: 'preset: ycsb-a, pattern: uniform, dataset: 64MiB, clients: 8',
    },
    { scale: 4, warmup: '300k', requests: '300k' },
  );
});
