import { expect, test } from 'vitest';
import { run } from '../support';

const warningsOf = (layer, workload, experiment = '') =>
  run(`
    { hierarchy: h, layers: [${layer}, device: optane-905p] }
    ---
    { workload: w, as: objects, dataset: 64MiB, ${workload} }
    ---
    { experiment: e, run: w, on: h, requests: 300, ${experiment} }`)
    .flatMap(({ warnings }) => warnings)
    .filter((warning) => warning.includes('caches nothing'));

const CACHE = 'cache: { device: optane-pm, size: 48KiB }';
const LARGE = 'size: { 64KiB: 50%, 1MiB: 50% }';

test.each(['', 'mode: hits', 'mode: hits, sweep: { cache.size: [48KiB, 8MiB] }'])(
  'a cache that is smaller than every object says so, with %j',
  (experiment) => {
    expect(warningsOf(CACHE, LARGE, experiment)).toEqual([
      'cache has room for 48 KiB, but even the smallest object is 64 KiB, so it caches nothing; raise its `size`',
    ]);
  },
);

test('one that some objects fit does not', () => {
  expect(warningsOf(CACHE, 'size: { 48KiB: 10%, 1MiB: 90% }')).toEqual([]);
});

test("a tenant's key-value cache says so too", () => {
  expect(
    warningsOf('pelikan', `${LARGE}, tenants: { a: { cacheSize: 1KiB }, b: { cacheSize: 64KiB } }`),
  ).toEqual([expect.stringMatching(/^the cache of a has room for 1 KiB.*`cacheSize`$/)]);
});
