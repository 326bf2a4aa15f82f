import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cell, folderWith, ROOT, runExample, tierbook } from '../support';

const GOOD = cell(`
  hierarchy: h
  layers: [cache: { device: optane-905p, size: 1MiB }, device: flash-970pro]
  ---
  { workload: w, dataset: 2MiB }
  ---
  { experiment: first, run: w, on: h, requests: 2000, sweep: { workload.clients: [1, 4], cache.balance: [classic, nhc] } }
  ---
  { experiment: second, run: w, on: h, mode: hits, requests: 2000 }`);

test('run prints a table, and --out writes each experiment', () => {
  const folder = folderWith({ 'n.tierbook': GOOD });
  const { status, stdout } = tierbook(folder, 'run', 'n.tierbook', '--out', 'o', '--format', 'svg,CSV');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^first\nClients +Balancer +IOPS +Bandwidth/);
  expect(readdirSync(join(folder, 'o')).sort()).toEqual([
    'first.csv',
    'first.svg',
    'second.csv',
    'second.svg',
  ]);
  expect(readFileSync(join(folder, 'o/first.csv'), 'utf8').trim().split('\n')).toHaveLength(5);
});

test('--json has the documented fields, and is the same for any number of workers, cached or not', () => {
  const folder = folderWith({ 'n.tierbook': GOOD });
  const outputs = [['--jobs', '1', '--no-cache'], ['--jobs', '3'], []].map(
    (flags) => tierbook(folder, 'run', 'n.tierbook', '--json', ...flags).stdout,
  );
  expect(new Set(outputs).size).toBe(1);
  const { tierbook: version, experiments } = JSON.parse(outputs[0]);
  expect([version, experiments.map(({ name }) => name)]).toEqual([1, ['first', 'second']]);
  const fields =
    'requests reads writes bytes iops bandwidth latencyMean latencyP50 latencyP99 latencyP999 hits misses hitRatio'.split(
      ' ',
    );
  expect(experiments[0].runs[3]).toMatchObject({
    hierarchy: 'h',
    workload: 'w',
    seed: 1,
    params: { 'workload.clients': 4, 'cache.balance': 'nhc' },
    metrics: Object.fromEntries(fields.map((name) => [name, expect.any(Number)])),
    tenants: {},
    layers: { cache: {} },
    devices: { 'optane-905p': { utilisation: expect.any(Number) } },
    series: { time: expect.any(Array) },
    start: 'cold',
    intervals: { iops: [expect.any(Number), expect.any(Number)] },
    warnings: [
      expect.stringContaining('too short to judge'),
      expect.stringContaining('warm-up was too short'),
    ],
  });
});

test('bad input exits with 2, its place and no stack trace; --only runs what it does not touch', () => {
  const folder = folderWith({ 'n.tierbook': GOOD + cell('workload: bad\nsize: 4') });
  for (const command of ['check', 'run']) {
    const { status, stdout, stderr } = tierbook(folder, command, 'n.tierbook');
    expect([status, stdout, stderr]).toEqual([
      2,
      '',
      'n.tierbook:13:7: `size` needs a unit: `4` could be `4B`, `4KiB` or `4GiB`\n',
    ]);
  }
  expect(
    JSON.parse(tierbook(folder, 'run', 'n.tierbook', '--only', 'second', '--json').stdout).experiments,
  ).toHaveLength(1);
});

test.each([
  [['run', 'absent.tierbook'], 'no such file'],
  [['run', 'n.tierbook', '--only', 'frist'], 'did you mean `first`?'],
  [['run', 'n.tierbook', '--only', 'h'], 'the hierarchy `h` does not run by itself'],
  [['run', 'n.tierbook', '--jobs', '0'], 'a whole number from 1'],
  [['run', 'n.tierbook', '--out', 'o', '--format', 'doc'], 'unknown format `doc`'],
  [['run', 'n.tierbook', '--out', 'n.tierbook'], 'cannot make the folder'],
])('a bad command line exits with 2: %j', (args, message) => {
  expect(tierbook(folderWith({ 'n.tierbook': GOOD }), ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each(['check', 'run'])('%s says where definitions go, if the file is plain YAML', (command) => {
  const { stderr } = tierbook(folderWith({ 'n.tierbook': 'workload: w\n' }), command, 'n.tierbook');
  expect(stderr).toMatch(/^n.tierbook:1:1: warning: it has no code cell; .*```yaml/);
});

test('a calibrated device that misses its own measurements is named, even with --json', () => {
  // One load, measured three times with results that no device could all match.
  const jobs = [1e3, 1e4, 1e5].map((iops, groupid) => ({
    jobname: `j${groupid}`,
    groupid,
    'job options': { rw: 'randread', bs: '4096', iodepth: '1', direct: '1' },
    read: { iops, bw: iops * 4, lat_ns: { mean: 1e9 / iops } },
  }));
  const folder = folderWith({
    'n.tierbook': cell('device: d\ncalibrate: r.json'),
    'r.json': JSON.stringify({ 'fio version': 'fio-3.33', jobs }),
  });
  const { status, stderr } = tierbook(folder, 'run', 'n.tierbook', '--json');
  expect([status, stderr]).toEqual([1, expect.stringContaining('n.tierbook:2:9: the check `IOPS` failed')]);
});

test('a bad line deep in a trace is named by file and line', () => {
  const notebook = cell('{ workload: w, trace: t }\n---\n{ experiment: e, run: w, on: optane-905p }');
  const { status, stderr } = tierbook(
    folderWith({ 'n.tierbook': notebook, t: `${'1\n'.repeat(9999)}x\n` }),
    'run',
    'n.tierbook',
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/t:10000:1: the id `x` is not a whole number/)]);
});

test('the tour shows NHC beating classic caching, and replays its trace', () => {
  const { experiments } = JSON.parse(runExample('tour.tierbook').stdout);
  const [classic, nhc] = experiments[0].runs.filter(({ params }) => params['workload.clients'] === 16);
  expect(nhc.metrics.bandwidth).toBeGreaterThan(1.3 * classic.metrics.bandwidth);
  const recorded = readFileSync(join(ROOT, 'examples/traces/sqlite-orders.csv'), 'utf8').match(
    /,(read|write),/g,
  ).length;
  expect(experiments.at(-1).runs[0].metrics.requests).toBe(recorded);
});
