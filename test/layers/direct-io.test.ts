import { expect, test } from 'vitest';
import { folderWith, run } from '../support';

const PAGE_CACHE = 'page-cache: { device: dram-ddr4, size: 64MiB }';

/** `below` are the layers under the page cache. */
function runOn(layers, workload, experiment = '', files = {}) {
  const [result] = run(
    `{ device: disk, model: queue, latency: 100us }\n---\n{ hierarchy: h, layers: [${layers}, device: disk] }\n---
{ workload: w, ${workload} }\n---\n{ experiment: e, run: w, on: h, ${experiment} }`,
    folderWith(files),
  );
  return { ...result, ...result.metrics, disk: result.devices.disk };
}

const job = (options) => `fio: "fio --name=j --size=1m ${options}"`;

test('without timing too, direct requests go past the page cache, and a job drops its file at each pass', () => {
  const lookups = (options) => {
    const { layers } = runOn(
      `${PAGE_CACHE}, cache: { size: 8MiB }`,
      job(`--loops=3 ${options}`),
      'mode: hits',
    );
    return [layers['page-cache'].hits, layers.cache.hits + layers.cache.misses];
  };
  expect(lookups('--invalidate=0')).toEqual([512, 256]);
  expect(lookups('--direct=1')).toEqual([0, 768]);
  expect(lookups('')).toEqual([0, 768]);
  expect(lookups('--rw=write')).toEqual([0, 512]);
});
