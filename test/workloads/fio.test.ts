import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { errorsOf, expectWithin, folderWith, planOf, SHARED, sharedTest } from '../support';
import { jobWith, runJob } from './fio-support';
import { draw, shareOf, timed } from './run-workload';

const JOB = `; two clones, and then a writer
[global]
direct=1
ioengine=libaio
size=4m
[readers]
rw=randread
bs=8k
iodepth=4
numjobs=2
[writer]
stonewall
rw=write
fsync=8
runtime=90ms
time_based
prioclass=1
`;

test("a fio job's clones, depths, sizes and stonewalls are kept, and what is not modelled is named", () => {
  const folder = folderWith({ 'j.fio': Buffer.from(`\uFEFF${JOB.replaceAll('\n', '\r\n')}`, 'utf16le') });
  const { tenants, metrics, warnings } = timed('fio: j.fio', '', folder);
  expect(warnings).toEqual([expect.stringContaining('prioclass')]);
  expect(
    Object.entries(tenants).map(([name, { reads, writes, flushes, bytes }]) => [
      name,
      reads,
      writes,
      flushes,
      bytes,
    ]),
  ).toEqual([
    ['readers', 512, 0, 0, 2 ** 22],
    ['readers #2', 512, 0, 0, 2 ** 22],
    ['writer', 0, 80, 10, 80 * 4096],
  ]);
  expect(metrics.seconds).toBeCloseTo(0.128 + 0.09, 5);
  expect(errorsOf('{ workload: w, fio: j.fio }', folder)).toEqual([
    '1:21: warning: j.fio: line 17: `prioclass=1` is not modelled',
  ]);
  expect(errorsOf('{ workload: w, fio: j.fio }', folderWith({ 'j.fio': '[a]\nbs=${BS}' })).join()).toMatch(
    /j\.fio:2: `bs=\$\{BS\}` uses the variable `BS`/,
  );
});

// The counts are those of fio 3.33 with its null engine.
test.each([
  ['number_ios=5000', 1024],
  ['number_ios=0', 1024],
  ['number_ios=100 loops=3', 300],
  ['io_size=50%', 512],
  ['io_size=1m number_ios=1000', 256],
  ['io_size=8m number_ios=5000', 2048],
])('a job with %s makes %i requests', (options, requests) => {
  expect(runJob(options).requests).toBe(requests);
});

test.each([
  ['rate_iops=100,400', 100, 400],
  ['rwmixread=90 rate_iops=200', 200, 200],
  ['bs=4k,16k rate=800k', 200, 50],
])('with %s each direction goes at its own rate', (options, readRate, writeRate) => {
  const { reads, writes, warnings } = runJob(`rw=randrw time_based runtime=100 ${options}`);
  expectWithin(reads, 100 * readRate, 0.03);
  expectWithin(writes, 100 * writeRate, 0.03);
  expect(warnings).toEqual([expect.stringContaining('sets the mix')]);
});

test('a rate for one direction of a mix leaves the other to take the rest of the time', () => {
  const { reads, writes } = runJob('rw=rw rate_iops=100, time_based runtime=10');
  expectWithin(reads, 1000, 0.01);
  expectWithin(writes, 9000, 0.01);
});

test('sync opens the file with O_SYNC, and fdatasync is not fsync', () => {
  const streamOf = (options) =>
    planOf('{ workload: w, fio: j }', jobWith(`rw=write ${options}`)).runs[0].spec.workload.tenants[0]
      .phases[0].stream;
  expect(streamOf('sync=1').syncWith).toBe('o_sync');
  expect(streamOf('sync=dsync').syncWith).toBe('o_dsync');
  expect(streamOf('fdatasync=4')).toMatchObject({ syncWith: 'fdatasync', sync: { every: 4 } });
  expect(runJob('rw=write sync=1 fsync=8').flushes).toBe(1024);
});

test('a zone with no size takes the rest, and writes may have zones of their own', () => {
  const inFirstQuarter = (rw) =>
    shareOf(
      draw('fio: j', 20_000, jobWith(`rw=${rw} loops=20 random_distribution=zoned:60/25:40/,10/25:90/`)),
      ({ offset }) => offset < 2 ** 20,
    );
  expect([inFirstQuarter('randread'), inFirstQuarter('randwrite')]).toEqual([
    expect.closeTo(0.6, 1),
    expect.closeTo(0.1, 1),
  ]);
  expect(
    errorsOf('{ workload: w, fio: j }', jobWith('random_distribution=normal rw=randread')).join(),
  ).toContain('j:4: `random_distribution=normal` needs a number');
});

sharedTest('real job files run with their own mixes and sizes', () => {
  const folder = join(SHARED, 'fio-jobs');
  for (const name of readdirSync(folder))
    expect(timed(`fio: ${name}`, 'requests: 2000', folder).requests).toBe(2000);
  const jesd = draw('fio: fio--jesd219.fio, dataset: 1GiB', 50_000, folder);
  expectWithin(
    shareOf(jesd, ({ op }) => op === 'r'),
    0.4,
    0.02,
  );
  expectWithin(
    shareOf(jesd, ({ size }) => size === 4096),
    0.67,
    0.02,
  );
  expectWithin(
    shareOf(jesd, ({ offset }) => offset < 0.05 * 2 ** 30),
    0.5,
    0.02,
  );
  expectWithin(timed('fio: fio--poisson-rate-submission.fio', '', folder).iops, 50, 0.02);
});
