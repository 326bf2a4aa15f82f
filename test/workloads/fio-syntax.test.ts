import { expect, test } from 'vitest';
import { jobNotebook } from '../../core/language/templates';
import { loadNotebook } from '../../core/notebook/notebook';
import { errorsOf, folderWith, planOf } from '../support';
import { jobWith, runJob } from './fio-support';
import { timed } from './run-workload';

const messagesOf = (folder) => errorsOf('{ workload: w, fio: j }', folder).join('\n');
const tenantsOf = (files, keys = '') =>
  planOf(`{ workload: w, fio: j, ${keys} }`, folderWith(files)).runs[0].spec.workload.tenants;

const TWO_JOBS =
  '[global]\nsize=1m\ndirect=1\n[a]\nrw=write\nbs=8k\n[b]\nstonewall\nrw=randread\nnumjobs=2\n';

test.each([
  'fio --size=1m --direct=1 --name=a --rw=write --bs=8k --name=b --stonewall --rw=randread --numjobs=2',
  '$ sudo /usr/bin/fio -size=1m -direct 1 \\\r\n  -name a -rw "write" -bs=8k \\\r\n  -name=b -stonewall -rw=randread -numjob=2 > out.txt 2>&1',
  '# fio --name=global --size=1m --direct=1 --output-format json --name=a --rw=write --bs=8k --name=b --stonewall --rw=randread --numjobs=2 | tee log',
  'fio –size=1m –direct=1\n  –name=a –rw=write –bs=8k\n  –name=b –stonewall –rw=randread –numjobs=2',
  '#!/bin/sh\nSIZE=1m\nfio --name=a --size=$SIZE --direct=1 --rw=write --bs=${BS:-8k} # first\necho done\nfio --name=b --size="${SIZE}" --direct=1 --rw=randread --numjobs=2\n',
])('the command %j is read as its job file is', (command) => {
  expect(tenantsOf({ j: command })).toEqual(tenantsOf({ j: TWO_JOBS }));
});

test('a command can be written in the notebook', () => {
  expect(timed('fio: "fio --name=log --rw=write --size=40k --direct=1"', '')).toMatchObject({
    writes: 10,
    warnings: [],
  });
});

test('includes and variables stand for their text, and the name of a file needs no value', () => {
  const files = {
    j: '[global]\ninclude parts/all\n[a]\nrw=${KIND}\nbs=2*$pagesize\n[b]\nstonewall\nrw=randread\nnumjobs=$ncpus\n',
    'parts/all': 'size=1m\ninclude more ; beside this file',
    'parts/more': 'direct=1',
  };
  expect(tenantsOf(files, 'variables: { KIND: write, ncpus: 2 }')).toEqual(tenantsOf({ j: TWO_JOBS }));
  expect(runJob('filename=${DISK} directory=${HOME}')).toMatchObject({ requests: 1024, warnings: [] });
});

test.each([
  [{ j: '[a]\ninclude k', k: '\nbs=big' }, /k:2: `bs=big` is not a number/],
  [{ j: '[a]\ninclude k' }, /j:2: cannot read the included `k`: no such file/],
  [{ j: '[a]\ninclude k', k: 'include k' }, /include each other/],
  [{ j: 'fio --rw=read --size=1m' }, /j:1: this command has no `--name`/],
  [{ j: 'fio --runtime=5 other.fio' }, /`other.fio` is no option/],
  [{ j: '[a]\nnumjobs=$ncpus' }, /`variables: \{ ncpus: VALUE \}`/],
])('%j is refused with its place and cause', (files, message) => {
  expect(messagesOf(folderWith(files))).toMatch(message);
});

test.each([
  ['ioengine=cpuio', 'reads and writes no data on a disk'],
  ['ioengine=filestat', 'reads and writes no data on a disk'],
  ['zonemode=zbd', 'is for a zoned drive'],
  ['read_iolog=log', 'give that log as a `trace`'],
  ['rw=randtrim', 'only trim'],
  ['rate=1m rate_iops=5', 'cannot go with `rate`'],
  ['wait_for=b', 'must name an earlier job'],
  ['bssplit=4k/70:8k/70', 'add up to 100 at most'],
  ['bs=8m', 'leaves no room'],
  ['bs=64k zonesize=16k', 'smaller than a request'],
  ['numjobs=2000', 'past the limit'],
])('a job with %s is refused: %s', (options, cause) => {
  expect(messagesOf(jobWith(options))).toContain(cause);
});

test('options at their defaults, and those that change no request, raise no warning', () => {
  const defaults = `direct=0 nrfiles=1 zonemode=none verify=0 sync=none prio=0 lockfile=none pre_read=0 thinktime=0 ramp_time=0
    percentage_random=100 end_fsync=0 rate_process=linear random_distribution=random create_only=0 num_range=1 flow=0 offset=0%`;
  expect(messagesOf(jobWith(`${defaults} hugepage-size=2m group_reporting cpus_allowed=1`))).toBe('');
  expect(messagesOf(jobWith('iodept=4'))).toContain('did you mean `iodepth`?');
});

test('a buffered job is warned of only on a hierarchy with no page cache', () => {
  expect(runJob('direct=0').warnings).toEqual([expect.stringContaining('this hierarchy has none')]);
});

test("a job's new notebook shortens each long job rather than the run, and gives a buffered one a page cache", () => {
  const specOf = (options) => {
    const folder = jobWith(options);
    const { definitions, diagnostics } = loadNotebook(Buffer.from(jobNotebook('j', folder)), folder);
    expect(diagnostics).toEqual([]);
    const { length, workload, hierarchy } = definitions.at(-1).plan.runs[0].spec;
    return [length, workload.tenants.map(({ stopAfter }) => stopAfter[0]), hierarchy.layers.length];
  };
  expect(specOf('')).toEqual([undefined, [{ requests: 1024 }], 0]);
  expect(specOf('size=100g [b] stonewall size=100g')).toEqual([undefined, [{ ns: 1e9 }, { ns: 1e9 }], 2]);
});
