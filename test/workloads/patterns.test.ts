import { expect, test } from 'vitest';
import { Random } from '../../core/engine/random';
import { parseWith } from '../../core/schema/fields';
import { variant } from '../../core/schema/structures';
import { patterns } from '../../core/workloads/patterns/registry';
import { Shuffle } from '../../core/workloads/patterns/shuffle';

function draw(written, items, count, clients = 1) {
  const { kind, options } = parseWith(variant(patterns), written);
  const pattern = patterns.get(kind).create(options, { items, random: new Random(1, 'test') });
  return Array.from({ length: count }, (_, i) => pattern.next(i % clients));
}

/** Pearson's test against `weights`, at four standard deviations. */
function expectDistribution(draws, weights) {
  const counts = weights.map(() => 0);
  for (const item of draws) counts[item]++;
  const scale = draws.length / weights.reduce((a, b) => a + b);
  const chiSquared = weights.reduce(
    (sum, weight, i) => sum + (counts[i] - weight * scale) ** 2 / (weight * scale),
    0,
  );
  expect(chiSquared).toBeLessThan(weights.length + 4 * Math.sqrt(2 * weights.length));
}

test('uniform uses every item equally', () => {
  expectDistribution(draw('uniform', 100, 100_000), new Array(100).fill(1));
});

test.each([0, 0.6, 0.99, 1, 1.5])('zipf %f uses rank k in proportion to its power of k', (theta) => {
  const weights = Array.from({ length: 100 }, (_, k) => (k + 1) ** -theta);
  expectDistribution(draw({ zipf: { theta: String(theta), scatter: 'false' } }, 100, 200_000), weights);
});

test.each([1, 2, 7, 100, 1001])('a shuffle of %i is a permutation', (count) => {
  const shuffle = new Shuffle(count);
  const indices = [...Array(count).keys()];
  expect(indices.map((index) => shuffle.at(index)).sort((a, b) => a - b)).toEqual(indices);
});

test('sequential wraps round, and gives each stream a place of its own', () => {
  expect(draw('sequential', 3, 5, 2)).toEqual([0, 1, 2, 0, 1]);
  expect(draw({ sequential: { streams: '2' } }, 10, 4, 2)).toEqual([0, 5, 1, 6]);
});
