import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, runExample } from './support';

/** The papers' notebooks take minutes, so `npm run validate` runs those whole. The searches, the tour and the starter have tests of their own. */
const SAMPLES = {
  'caiti.tierbook': ['power cuts'],
  'capacity-planning.tierbook': [],
  'cloud.tierbook': [],
  'first-responder.tierbook': ['power-cuts'],
  'lsm.tierbook': ['NVPC 11, one thread'],
  'nvpc.tierbook': ['o-sync', 'power-cuts'],
  'nyx.tierbook': ['misses', 'stores'],
  'orthus.tierbook': ['targets'],
  'raid-cache.tierbook': [],
  'showdown.tierbook': [],
  'starter.tierbook': [],
  'tour.tierbook': [],
  'unwritten-contract.tierbook': ['alignment'],
};

test.each(
  readdirSync(join(ROOT, 'examples'))
    .filter((name) => name.endsWith('.tierbook'))
    .flatMap((name) => SAMPLES[name]?.map((only) => [name, ['--only', only]]) ?? [[name, []]]),
)('%s runs with %j, and no check fails', (name, flags) => {
  const { status, stderr } = runExample(name, ...flags);
  expect([status, stderr.replace(/.* runs, \d+%.*\n/g, '')]).toEqual([0, '']);
});

test("the search's example finds the exhaustive sweep's answer with at most a quarter of its requests", () => {
  const { stdout } = runExample('capacity-planning.tierbook');
  const [search, exhaustive] = JSON.parse(stdout).experiments;
  const feasible = exhaustive.runs.filter(({ metrics }) => metrics.latencyP99 <= 500e-6);
  const [cheapest] = feasible.toSorted((a, b) => a.stack.price - b.stack.price);
  expect(exhaustive.runs.every(({ search: { share } }) => share === 1)).toBe(true);
  const best = search.runs.filter((run) => run.search.standing === 'best');
  expect(best.map(({ params, metrics }) => [params, metrics])).toEqual([[cheapest.params, cheapest.metrics]]);
  expect(search.simulatedRequests).toBeLessThanOrEqual(exhaustive.simulatedRequests / 4);
});

test("the cloud example's searches find the costs that its first lines give", () => {
  const { experiments } = JSON.parse(runExample('cloud.tierbook').stdout);
  const costs = experiments.map(
    ({ runs }) => runs.find(({ search }) => search.standing === 'best').stack.monthlyCost,
  );
  expect(costs.map((dollars) => Number(dollars.toPrecision(2)))).toEqual([1700, 1000, 570]);
});

test('the RAID example needs the caches that its first lines give', () => {
  const { status, stdout } = runExample('raid-cache.tierbook', '--only', 'cache size');
  const { runs } = JSON.parse(stdout).experiments[0];
  const least = (name) =>
    runs.find(({ hierarchy, metrics }) => hierarchy === name && metrics.iops >= 6000).params['cache.size'];
  expect([status, least('whole'), least('rebuilding')]).toEqual([0, 400e9, 800e9]);
});
