import { expect, test } from 'vitest';
import { figureOf } from '../../core/charts/figures/figure';
import { verdictTable } from '../../core/charts/text/verdicts';
import { verdictsOf } from '../../core/experiments/checks';
import { cell, errorsOf, folderWith, reportOf, tierbook } from '../support';

/** IOPS are 1,000 for each client, up to 2,000. */
const withCheck = (keys) =>
  [
    '{ device: d, model: queue, servers: 2, latency: 1ms }',
    'workload: w',
    '{ experiment: e, run: w, on: d, duration: 1s, sweep: { workload.clients: [1, 2, 4] }, chart: { y: iops } }',
    `{ check: c, from: e, source: theory, ${keys} }`,
  ].join('\n---\n');
const AT_4 = 'metric: iops, where: { workload.clients: 4 }';
const TWICE = `${AT_4}, over: { where: { workload.clients: 1 } }`;
const HALF = 'metric: iops, where: { workload.clients: 1 }, over: { where: { workload.clients: 4 } }';

test.each([
  [`${AT_4}, reference: 2.2k/s`, 'pass', -1 / 11],
  [`${AT_4}, reference: 2.2k/s, tolerance: 5%`, 'fail', -1 / 11],
  [`${AT_4}, reference: 1k/s, miss: two servers`, 'known miss', 1],
  [`${AT_4}, reference: 1k/s, expect: atLeast`, 'pass', 1],
  [`${AT_4}, reference: 1k/s, expect: atMost`, 'fail', 1],
  [`${AT_4}, over: { where: { workload.clients: 1 } }, reference: 2`, 'pass', 0],
  [`${AT_4}, during: [0.5s, 1s], reference: 2k/s`, 'pass', 0],
  ['metric: latencyMean, take: max, reference: 2ms', 'pass', 0],
  ['metric: iops, reference: [1k/s, 2.5k/s, 4k/s]', 'fail', 0.2],
  [`${TWICE}, reference: 2.3`, 'pass', -0.3 / 2.3],
  [`${TWICE}, reference: 2.3, judge: gain`, 'fail', -0.3 / 1.3],
  [`${HALF}, reference: 0.6, judge: gain`, 'fail', 0.25],
  [`${HALF}, reference: 0.6, judge: gain, expect: atMost`, 'pass', 0.25],
  [`${HALF}, reference: 0.6, judge: gain, expect: atLeast`, 'fail', 0.25],
])('%s is a %s', (keys, status, error) => {
  expect(verdictsOf(reportOf(withCheck(keys)))).toMatchObject([{ status, error: expect.closeTo(error, 2) }]);
});

test.each([
  [`${TWICE}, reference: 2.3, judge: gain`, ['+130%', '+100%', '−23%']],
  ['metric: iops, reference: [1k/s, 2.5k/s, 4k/s]', ['3 points', 'median', '20% (worst −50%)']],
  [`${AT_4}, reference: 1k/s, expect: atLeast`, ['≥ 1k/s', '2k/s', '–']],
  [`${AT_4}, reference: 2.25k/s, expect: atLeast`, ['≥ 2.25k/s', '2k/s', '−11%']],
])('%s reads %j', (keys, cells) => {
  expect(verdictTable(verdictsOf(reportOf(withCheck(keys)))).rows[0].slice(2, 5)).toEqual(cells);
});

test("a ratio's reference is marked on the chart, in the chart's unit", () => {
  const report = reportOf(withCheck(`${AT_4}, over: { where: { workload.clients: 1 } }, reference: 3`));
  expect(figureOf(report).panels[0].series[0].marks).toEqual([{ x: 4, y: expect.closeTo(3000, -1) }]);
});

test.each([
  ['metric: iops, reference: 1k/s', 'this picks 3 runs of `e`; fix `workload.clients`'],
  ['metric: iops, where: { workload.clients: 3 }, reference: 1k/s', 'unknown value of `workload.clients`'],
  [`${AT_4}, reference: 1ms`, '`reference` needs the kind of unit that `iops` has: a rate'],
  ['metric: hitRatio, take: max, reference: 90ms', 'that `hitRatio` has: a share, such as `95%`'],
  [`${AT_4}, over: { where: { workload.clients: 1 } }, reference: 2k/s`, 'a ratio has no unit'],
  ['metric: lostSynced, take: max, reference: 0', 'only an experiment with `mode: crash` measures'],
  [
    'metric: latencyP99, take: max, during: [0s, 1s], reference: 1ms',
    '`latencyP99` is not recorded over time',
  ],
  [`${AT_4}, reference: 2k/s, judge: gain`, 'a gain is over something; add `over`'],
  [`${TWICE}, reference: 1, judge: gain`, 'a ratio of 1 is no gain'],
  [`${AT_4}, overTime: max, reference: 1k/s`, '`overTime` needs `during`'],
])('a mistaken check is explained: %s', (keys, message) => {
  expect(errorsOf(withCheck(keys)).join()).toContain(message);
});

test.each([
  `${AT_4}, reference: 2000`,
  'metric: hitRatio, take: max, reference: 0.9',
  'metric: latencyP99, take: max, reference: 0',
  'metric: d.latencyMean, take: max, reference: 10us',
  `${AT_4}, over: { where: { workload.clients: 1 } }, reference: 200%`,
])('a reference in a fitting unit is accepted: %s', (keys) => {
  expect(errorsOf(withCheck(keys))).toEqual([]);
});

test.each([
  ['hits', 'metric: hitRatio, during: [0s, 1s]', '`mode: hits` has no clock; remove `during`'],
  ['crash', 'metric: lostSynched', 'did you mean `lostSynced`?'],
])('a check is held to what `mode: %s` measures', (mode, keys, message) => {
  const yaml = withCheck(`${keys}, take: max, reference: 0`)
    .replace('duration: 1s', `mode: ${mode}`)
    .replace('y: iops', 'y: hits');
  expect(errorsOf(yaml)).toEqual([expect.stringContaining(message)]);
});

test('a failed check, or one of a meter that is not there, exits with 1 and names its place', () => {
  for (const keys of [`${AT_4}, reference: 9k/s`, 'metric: d.nothing, take: max, reference: 1']) {
    const { status, stderr } = tierbook(
      folderWith({ 'n.tierbook': cell(withCheck(keys)) }),
      'run',
      'n.tierbook',
    );
    expect([status, stderr.replace(/.*: warning: unknown metric `d.nothing`.*\n/, '')]).toEqual([
      1,
      'n.tierbook:8:10: the check `c` failed\n',
    ]);
  }
});
