import { expect, test } from 'vitest';
import { cell, errorsOf, folderWith, run, tierbook } from '../support';
import { traceOfKeys } from './generated-trace';
import { ADAPTIVE, sweepSizes } from './peer-counts';

const runOn = (keys, eviction, size) =>
  sweepSizes('trace: t.csv', eviction, [size], folderWith({ 't.csv': traceOfKeys(keys) }))[0];

/** Each key is used once more, 40 requests later, as in Caffeine's Corda trace. LRU hits half of them. */
const PAIRS = Array.from({ length: 60_000 }, (_, now) => 100 + (now >> 1) - (now % 2) * 20);

test("an adaptive window grows to get LRU's hits where only recency counts, and a given share stays fixed", () => {
  const hitRatioOf = (eviction) => runOn(PAIRS, eviction, '200 objects').metrics.hitRatio;
  expect(hitRatioOf('w-tinylfu')).toBeLessThan(0.05);
  expect(hitRatioOf('{ w-tinylfu: { window: 5% } }')).toBeLessThan(0.05);
  expect(hitRatioOf(ADAPTIVE)).toBeGreaterThan(0.4);
});

test('a result points to the adaptive window only if the notebook chose none', () => {
  const notes = ['w-tinylfu', '{ w-tinylfu: { window: 1% } }', ADAPTIVE].map(
    (eviction) => runOn([1, 2], eviction, '1 object').notes,
  );
  expect(notes).toEqual([[expect.stringContaining(ADAPTIVE)], undefined, undefined]);
});

test.each([
  ['{ w-tinylfu: { window: adaptve } }', /window.*adaptive/],
  ['{ slru: { segments: [20%, 70%] } }', /segments.*add up to 100%/],
  ['{ slru: { segments: 17 } }', /segments.*16/],
])('%s is refused with its cause', (eviction, message) => {
  expect(
    errorsOf(`{ hierarchy: h, layers: [cache: { size: 1MiB, eviction: ${eviction} }, device: sata-ssd] }`),
  ).toEqual([expect.stringMatching(message)]);
});

test('SLRU warns if every object is larger than a segment', () => {
  const [{ metrics, warnings }] = sweepSizes('as: objects, size: 4KiB, dataset: 8KiB', 'slru', ['12KiB']);
  expect([metrics.hits, warnings]).toEqual([
    0,
    expect.arrayContaining([expect.stringContaining('caches nothing')]),
  ]);
});

test('in a steady start LHD has learnt to keep part of a loop, which its first guess misses', () => {
  const [cold, steady] = ['requests: 100k', 'start: steady, requests: 100k'].map(
    (length) =>
      run(`
      { workload: w, pattern: sequential, dataset: 16MiB }
      ---
      { hierarchy: h, layers: [cache: { size: 8MiB, eviction: lhd }, device: sata-ssd] }
      ---
      { experiment: e, run: w, on: h, mode: hits, ${length} }`)[0],
  );
  // The best that any policy can do is the cache's share of the loop.
  expect(steady.metrics.hitRatio).toBeGreaterThan(0.45);
  expect(cold.metrics.hitRatio).toBeLessThan(0.25);
  expect([steady.notes, cold.notes]).toEqual([
    undefined,
    [expect.stringContaining('before its first lesson')],
  ]);
});

test("LHD's interval counts the lookups of all keys, also when only some are sampled", () => {
  const folder = folderWith({ 't.csv': traceOfKeys(PAIRS) });
  const notes = ['50k', '70k'].map(
    (interval) =>
      sweepSizes(
        'trace: t.csv',
        `{ lhd: { interval: ${interval} } }, sample: 10%`,
        ['200 objects'],
        folder,
      )[0].notes,
  );
  expect(notes).toEqual([undefined, [expect.stringContaining('before its first lesson')]]);
});

test("a plugin's policy keeps a name that is now built in", () => {
  const folder = folderWith({
    'mine.ts': `import { defineEviction } from 'tierbook';
      export const mine = defineEviction({ name: 'slru', create(_, { directory }) {
        let held = 0;
        return { hit() {}, remove() {}, admit(entry, weight) {
          if (held) directory.evict(held);
          directory.insert((held = entry), weight);
        } };
      } });`,
    't.csv': traceOfKeys([1, 1, 2, 1, 2]),
    'n.tierbook': cell(`
      plugin: mine.ts
      ---
      { workload: w, trace: t.csv }
      ---
      { hierarchy: h, layers: [cache: { size: 8 objects, eviction: slru }, device: sata-ssd] }
      ---
      { experiment: e, run: w, on: h, mode: hits }`),
  });
  const { stdout } = tierbook(folder, 'run', 'n.tierbook', '--json', '--allow-plugins', '--jobs', '1');
  // It holds one object, where the built-in one would hit three times.
  expect(JSON.parse(stdout).experiments[0].runs[0].metrics.hits).toBe(1);
});
