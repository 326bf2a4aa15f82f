import { expect, test } from 'vitest';
import { describeTimeLeft, TimeLeft } from '../../core/experiments/time-left';
import { bundledSimulator } from '../bundle-simulator';
import { folderWith, planOf } from '../support';

/** The estimate at each tenth of a second, for work whose share done is this function of the seconds. */
function estimates(shareAt, seconds) {
  const timeLeft = new TimeLeft();
  return Array.from({ length: 10 * seconds }, (_, i) => {
    const at = (i + 1) / 10;
    return { at, left: timeLeft.update(1000 * at, shareAt(at)) };
  }).filter(({ left }) => left !== undefined);
}

test('work at an even pace is given its true time left, within two seconds', () => {
  const given = estimates((at) => at / 600, 500);
  expect(given[0].at).toBeLessThan(2);
  for (const { at, left } of given) expect(left).toBeCloseTo(600 - at, 6);
});

test('runs that were in the cache do not count toward the pace', () => {
  for (const { at, left } of estimates((at) => 0.9 + at / 600, 50)) expect(left).toBeCloseTo(60 - at, 6);
});

test('a slow first second does not set the figure', () => {
  const given = estimates((at) => (at < 1.2 ? at / 960 : 1.2 / 960 + (at - 1.2) / 10.8), 11);
  expect(given.length).toBeGreaterThan(50);
  for (const { at, left } of given) expect(left / (12 - at)).toBeLessThan(1.3);
});

test('work that stalls, or goes on past its planned end, is given no figure', () => {
  expect(estimates((at) => Math.min(0.5, at / 10), 30).at(-1).at).toBeLessThan(8);
  expect(estimates((at) => Math.min(1, at / 5), 30).at(-1).at).toBeLessThan(5);
  expect(estimates(() => 0, 30)).toEqual([]);
});

test('the time left is said in round steps', () => {
  expect([2, 33, 118, 170, 3500, 30_000].map(describeTimeLeft)).toEqual([
    'a few seconds left',
    'about 35 seconds left',
    'about 2 minutes left',
    'about 3 minutes left',
    'about 58 minutes left',
    'about 8.3 hours left',
  ]);
});

test.each([
  ['stopAfter: 300k requests', 'duration: 1h'],
  ['stopAfter: 3s', 'duration: 1h'],
  ['stopAfter: 300k requests', 'mode: hits, requests: 1G'],
  ['trace: t.csv, loop: 1M, clients: 1, stopAfter: 300k requests', ''],
  ['fio: "fio --name=a --rw=randread --size=1g --iodepth=4 --ioengine=libaio --time_based --runtime=5"', ''],
])('progress is measured toward the end that comes first: %s', (workload, experiment) => {
  const rows = Array.from({ length: 1000 }, (_, i) => `${4096 * i},4096\n`);
  const { runs } = planOf(
    `{ workload: w, ${workload} }\n---\n{ experiment: e, run: w, on: optane-905p, ${experiment} }`,
    folderWith({ 't.csv': `offset,size\n${rows.join('')}` }),
  );
  const shares = [];
  bundledSimulator().simulateGroup([runs[0].spec], (share) => shares.push(share));
  expect(shares[0]).toBeLessThan(0.5);
  expect(shares.at(-1)).toBeGreaterThan(0.6);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
});
