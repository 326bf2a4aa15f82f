// Layers stack in any order, so every promise is tried on stacks that no paper built.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../core/engine/statistics';
import { layerKinds } from '../../core/layers/registry';
import { ARRAYS, CLOUD, LAYERS, STORES } from '../small-stacks';
import { run } from '../support';

const WORKLOADS = [
  'clients: 1, reads: 30%, dataset: 64KiB, sync: 30%',
  'clients: 4, reads: 40%, size: { uniform: { min: 1B, max: 12KiB } }, align: 1000B, dataset: 48KiB, sync: 20%',
  'rate: 500k/s, reads: 30%, size: 8KiB, dataset: 96KiB, sync: 30%, syncWith: o_sync',
  'clients: 3, preset: ycsb-a, dataset: 32KiB, sync: 20%, syncWith: fdatasync',
  'as: objects, reads: 20%, inserts: 20%, size: { uniform: { min: 1B, max: 9kB } }, align: 4KiB, dataset: 64KiB, sync: 100%',
  'clients: 2, preset: varmail, files: 12',
  'dataset: 32KiB, tenants: { a: { reads: 0%, sync: 50% }, b: { clients: 2, reads: 50%, size: 512B } }',
];

const cases = fc.record({
  layers: fc.array(fc.constantFrom(...LAYERS), { minLength: 1, maxLength: 3 }),
  store: fc.option(fc.constantFrom(...STORES), { freq: 4 }),
  device: fc.constantFrom('optane-pm', 'optane-905p', 'flash-970pro', 'hdd-7200', ...CLOUD, ...ARRAYS),
  workload: fc.constantFrom(...WORKLOADS),
  seed: fc.nat(1000),
});

const REQUESTS = 80;

test('every kind of layer that promises to keep data is among those stacked', () => {
  const kinds = layerKinds.names.filter((name) => name !== 'pelikan');
  expect(new Set([...LAYERS, ...STORES].map((layer) => layer.split(':')[0]))).toEqual(new Set(kinds));
});

test('any stack completes its requests, reads nothing stale, accounts for its time and keeps what was synced', () => {
  const property = fc.property(cases, ({ layers: lower, store, device, workload, seed }) => {
    // Nyx profiles the stack below it, which takes a disk or a cloud minutes, and the tiering here wakes every 20 µs.
    fc.pre(!(['hdd-7200', ...CLOUD].includes(device) && /nyx.*tiering/.test(lower.join())));
    const layers = store && /ycsb|objects/.test(workload) ? [store, ...lower] : lower;
    const [{ metrics, breakdown }] = run(`
      { hierarchy: h, cores: 4, instance: r6i.large, layers: [${layers.join(', ')}, device: ${device}] }
      ---
      { workload: w, ${workload} }
      ---
      { experiment: e, run: w, on: h, mode: crash, requests: ${REQUESTS}, cuts: 20, seed: ${seed}, record: breakdown }`);
    expect(metrics).toMatchObject({ requests: REQUESTS, staleReads: 0, lostSynced: 0 });
    const parts = Object.entries(breakdown).filter(
      ([part]) => !['flushes', 'other operations'].includes(part),
    );
    expect(sum(parts.map(([, time]) => time)) / metrics.latencyMean).toBeCloseTo(1, 6);
  });
  fc.assert(property, { seed: 1, numRuns: 200, endOnFailure: true });
});
