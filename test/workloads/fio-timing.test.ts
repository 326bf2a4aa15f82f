// Every request takes 1 ms here, so the expected times follow by arithmetic.
import { expect, test } from 'vitest';
import { tableOf } from '../../core/charts/text/report-table';
import { expectWithin, reportOf } from '../support';
import { jobWith, runJob } from './fio-support';
import { timed } from './run-workload';

const FOR_A_SECOND = 'time_based runtime=1';
const B = '[b] direct=1 size=400k';

test.each([
  ['ioengine=libaio iodepth=8', 8000],
  ['ioengine=libaio iodepth=8 direct=0', 1000],
  ['ioengine=io_uring iodepth=8 direct=0', 8000],
  ['ioengine=posixaio iodepth=8', 1000],
  ['ioengine=libaio iodepth=8 thinktime=3ms', 250],
  ['ioengine=libaio iodepth=8 thinktime=3000 thinktime_blocks=4', 1000],
  ['thinktime=300ms thinktime_iotime=200ms', 400],
  ['ioengine=libaio iodepth=8 rate_iops=2500', 2500],
  ['bssplit=4k/50:12k/50 norandommap rw=randread rate_iops=800', 400],
  ['ioengine=libaio iodepth=8 rw=write fsync=1', 500],
])('a job with %s makes %i requests a second', (options, iops) => {
  expectWithin(runJob(`${options} ${FOR_A_SECOND}`).iops, iops, 0.04);
});

test("startdelay counts from fio's start, and wait_for waits for one job only", () => {
  expect(runJob(`size=400k ${B} stonewall startdelay=150ms`).seconds).toBeCloseTo(0.25, 6);
  expect(runJob(`size=400k ${B} stonewall startdelay=50ms`).seconds).toBeCloseTo(0.2, 6);
  expect(runJob(`${B} [c] direct=1 size=4m wait_for=b`).seconds).toBeCloseTo(1.124, 6);
});

test('exitall ends the jobs of the same group, and later ones still run', () => {
  const { tenants } = runJob(`${B} exitall [c] direct=1 size=40k stonewall`);
  expect([tenants.a.requests <= 101, tenants.c.requests]).toEqual([true, 10]);
});

test('jobs of one flow keep to their weights', () => {
  const { tenants } = runJob(`flow=1 ${FOR_A_SECOND} ${B} flow=4 ${FOR_A_SECOND}`);
  expectWithin(tenants.b.requests / tenants.a.requests, 4, 0.02);
});

test('end_fsync follows a job that ends by its runtime', () => {
  expect(runJob('rw=write end_fsync=1 time_based runtime=10ms')).toMatchObject({ writes: 10, flushes: 1 });
});

test("a job's results leave out its ramp, and say so if the run never got past it", () => {
  const options = `ramp_time=2 ${FOR_A_SECOND}`;
  expectWithin(runJob(options).requests, 1000, 0.002);
  expect(runJob(options, '', 'requests: 50').warnings).toEqual([
    expect.stringContaining('`a` never got past `ramp_time`'),
  ]);
});

test('a job or a tenant that never started is named, with the remedy', () => {
  expect(runJob(`${B} stonewall`, '', 'requests: 50').warnings).toEqual([
    expect.stringMatching(/^`b` never started.*runtime: 1s/),
  ]);
  expect(timed('tenants: { early: {}, late: { startAfter: 2s } }', 'duration: 1s').warnings).toEqual([
    expect.stringMatching(/^`late` never started.*`duration`/),
  ]);
  expect(runJob(`${B} stonewall`, '', 'mode: hits, requests: 50').warnings).toContainEqual(
    expect.stringMatching(/^`b` never started.*stopAfter/),
  );
});

test('a tenant that ends within the warm-up is named, unless it prepares the stack for another', () => {
  const warningsOf = (main) =>
    timed(`tenants: { fill: { stopAfter: 10 requests }, main: { ${main} } }`, 'warmup: 1s, duration: 1s')
      .warnings;
  expect(warningsOf('')).toEqual([expect.stringMatching(/^`fill` completed no request after the warm-up/)]);
  expect(warningsOf('startAfter: fill')).toEqual([]);
});

test('keys beside the file override every job', () => {
  expect(runJob('ioengine=libaio iodepth=2', 'clients: 4').iops).toBeCloseTo(4000);
  expect(runJob('', 'size: 64KiB').requests).toBe(64);
  expect(runJob('', 'stopAfter: 3000 requests').requests).toBe(3000);
  expectWithin(runJob('', 'maxRate: 100/s').iops, 100, 0.01);
  expectWithin(runJob('rate_iops=50', 'rate: 400/s, gaps: fixed').iops, 400, 0.01);
  expect(runJob(FOR_A_SECOND, 'options: { runtime: 20ms, rw: write }').writes).toBe(20);
});

test('the profile of long jobs that run in turn has a row for each, and keeps their proportions', () => {
  const folder = jobWith('size=15g numjobs=2 [b] direct=1 stonewall size=10g rw=write');
  expect(tableOf(reportOf('{ workload: w, fio: j }', folder)).rows.map((row) => row.slice(0, 3))).toEqual([
    ['a', '750,000', '100%'],
    ['b', '250,000', '0%'],
    ['all jobs', '1,000,000', '75%'],
  ]);
});

test('each stonewalled job has a row, with its clones, and a rate over its own time', () => {
  const report = reportOf(
    '{ device: d, model: queue, servers: 9, latency: 1ms }\n---\n{ workload: w, fio: j }\n---\n{ experiment: e, run: w, on: d }',
    jobWith(`size=1200k ${B} stonewall numjobs=5`),
  );
  const { columns, rows } = tableOf(report);
  const job = columns.findIndex(({ title }) => title === 'Job');
  expect(rows.map((row) => row.slice(job, job + 2))).toEqual([
    ['a', '1k/s'],
    ['b', '5k/s'],
    ['all jobs', '2k/s'],
  ]);
  expect(report.runs[0].result.tenants['b #2'].iops).toBeCloseTo(1000);
});

test("the time of jobs' ramps is no part of the run's rate", () => {
  expectWithin(
    runJob(`ramp_time=2 ${FOR_A_SECOND} ${B} stonewall ramp_time=1 ${FOR_A_SECOND}`).iops,
    1000,
    0.002,
  );
});
