// However a run comes by its trace, its result is that of a plain parse with hashed keys.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../core/engine/random';
import { evictionPolicies } from '../../core/eviction/registry';
import { Runner } from '../../core/experiments/runner';
import { bundledSimulator } from '../bundle-simulator';
import { folderWith, planOf, ROOT } from '../support';

const WORKER = readFileSync(join(ROOT, 'dist/worker.js'), 'utf8');

function rowsOf(count, header, row) {
  const random = new Random(1, 'trace');
  const skewed = (range) => Math.floor(range * random.fraction() ** 3);
  return [header, ...Array.from({ length: count }, (_, i) => row(i, skewed, random))].join('\n');
}

const objects = (count) =>
  rowsOf(count, 'timestamp_s,key,size,op,ttl', (i, skewed, random) => {
    const [key, op] = [skewed(2000), ['get', 'get', 'get', 'set', 'delete'][random.below(5)]];
    return `${i >> 6},k${key},${100 + ((key + (op === 'set' ? i : 0)) % 7) * 50},${op},${op === 'set' ? 20 : 0}`;
  });

/** Unaligned requests of up to five blocks on two disks, with flushes, trims and a clock that restarts. */
const blocks = (count) =>
  rowsOf(count, 'time_us,disk,op,offset_bytes,size_bytes', (i, skewed, random) => {
    const op = ['read', 'read', 'read', 'write', 'write', 'flush', 'trim'][random.below(i % 9 ? 5 : 7)];
    const range = op === 'flush' ? '0,0' : `${512 * skewed(40_000)},${512 * (1 + random.below(36))}`;
    return `${(i % 7000) * 9000},sd${'ab'[random.below(2)]},${op},${range}`;
  });

const planFor = (folder, experiment, workload = '') =>
  planOf(
    `{ workload: w, trace: t.csv, ${workload} }
---
{ hierarchy: h, layers: [cache: { device: optane-905p, size: 1MiB, write: back }, device: optane-905p] }
---
{ experiment: e, run: w, on: h, ${experiment} }`,
    folder,
  );

/** The results, and what the workers were asked: `parse`, or where a run's trace came from. */
async function supplied(plan, options, script = WORKER) {
  const folder = folderWith({ log: '' });
  const spy = `require('worker_threads').parentPort.on('message', ({ method, params }) => params &&
    require('fs').appendFileSync(process.env.TASK_LOG, (method === 'run' ? params[1]?.from : method) + ' '));`;
  writeFileSync(join(folder, 'worker.js'), spy + script);
  process.env.TASK_LOG = join(folder, 'log');
  const runner = new Runner({ workerScript: join(folder, 'worker.js'), jobs: 2, ...options });
  const { runs } = await runner.run(plan).finally(() => runner.close());
  return {
    results: runs.map(({ result, failure }) => result ?? failure),
    tasks: [...new Set(readFileSync(join(folder, 'log'), 'utf8').trim().split(' '))].sort(),
  };
}

const plainly = (plan) => plan.runs.map(({ spec }) => bundledSimulator().simulate(spec));

async function expectAlike(plan, options, tasks) {
  const actual = await supplied(plan, options);
  expect(actual.tasks).toEqual(tasks);
  expect(
    actual.results.map(({ metrics, layers, traces, profile }) => ({ metrics, layers, traces, profile })),
  ).toEqual(
    plainly(plan).map(({ metrics, layers, traces, profile }) => ({ metrics, layers, traces, profile })),
  );
  return actual.results;
}

const keptIn = (cacheFolder) =>
  existsSync(join(cacheFolder, 'traces'))
    ? readdirSync(join(cacheFolder, 'traces')).map((name) => join(cacheFolder, 'traces', name))
    : [];

const POLICIES = `cache.eviction: [${evictionPolicies.names}]`;

test('without a cache, a sweep of every policy shares one numbering of its objects in memory', async () => {
  const sweep = `{ ${POLICIES}, cache.size: [30%, 300 objects] }`;
  const plan = planFor(
    folderWith({ 't.csv': objects(9000) }),
    `mode: hits, warmup: 999 requests, sweep: ${sweep}`,
    'ttl: false',
  );
  await expectAlike(plan, {}, ['memory', 'parse']);
});

test('a sweep of every policy on numbered blocks leaves its trace in the cache, and later runs of any kind parse nothing', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': blocks(9000) }), folderWith()];
  const sweep = `mode: hits, warmup: 5000 requests, sweep: { ${POLICIES}, cache.size: [10%] }`;
  await expectAlike(planFor(folder, sweep), { cacheFolder }, ['file', 'parse']);
  for (const [experiment, workload] of [
    ['sweep: { cache.size: [10%, 2MiB] }', 'loop: 2'],
    ['mode: hits, start: steady'],
    ['mode: hits, warmup: 10s, sweep: { cache.size: [1MiB, 2MiB, 3MiB, 4MiB, 5MiB] }'],
    ['mode: hits, sweep: { cache.admission: [hotspot, frequency], cache.prefetch: [0B, 16KiB] }'],
  ])
    await expectAlike(planFor(folder, experiment, workload), { cacheFolder }, ['file']);
  const [profile] = await expectAlike(planOf('{ workload: w, trace: t.csv }', folder), { cacheFolder }, [
    'file',
  ]);
  expect(profile.warnings.join()).toBe(
    plainly(planOf('{ workload: w, trace: t.csv }', folder))[0].warnings.join(),
  );
  expect(keptIn(cacheFolder)).toHaveLength(1);
});

test('a single run keeps its trace as it goes, TTLs and all, and one that stops early keeps nothing', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': objects(9000) }), folderWith()];
  await expectAlike(planFor(folder, 'mode: hits, requests: 5000'), { cacheFolder }, ['trace']);
  expect(keptIn(cacheFolder)).toEqual([]);
  await expectAlike(planFor(folder, 'mode: timed'), { cacheFolder }, ['trace']);
  const sweep = 'mode: hits, sweep: { cache.eviction: [w-tinylfu, lru], cache.size: [50kB] }';
  const [{ layers }] = await expectAlike(planFor(folder, sweep), { cacheFolder }, ['file']);
  expect(layers.cache.expirations).toBeGreaterThan(0);
});

test('a damaged, shortened or outdated kept trace is parsed again', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': objects(9000) }), folderWith()];
  const next = (seed, tasks) =>
    expectAlike(planFor(folder, `mode: hits, seed: ${seed}`), { cacheFolder }, tasks);
  await next(1, ['trace']);
  const [path] = keptIn(cacheFolder);
  const whole = readFileSync(path);
  const middle = whole.length >> 1;
  writeFileSync(path, Buffer.from(whole).fill(1, middle, middle + 40));
  await next(2, ['file', 'trace']);
  writeFileSync(path, whole.subarray(0, middle));
  await next(3, ['file', 'trace']);
  writeFileSync(join(folder, 't.csv'), objects(9000).replace(/,k(?=\d)/, ',j'));
  await next(4, ['trace']);
});

test('a trace that is too large for the cache is not kept, and the sweep goes on from memory', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': objects(9000) }), folderWith()];
  const plan = planFor(folder, 'mode: hits, sweep: { cache.eviction: [lru, arc] }', 'ttl: false');
  await expectAlike(plan, { cacheFolder, cacheLimitBytes: 100_000 }, ['memory', 'parse']);
  expect(keptIn(cacheFolder)).toEqual([]);
});

const LONG = blocks(80_000);

test('a single run of a long trace is fed by a second thread, unless it has one job', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': LONG }), folderWith()];
  expect(statSync(join(folder, 't.csv')).size).toBeGreaterThan(2 ** 21);
  const plan = planFor(folder, 'mode: hits');
  await expectAlike(plan, { jobs: 1 }, ['trace']);
  await expectAlike(plan, { cacheFolder }, ['parse', 'ring']);
  await expectAlike(planFor(folder, 'mode: hits, sweep: { cache.eviction: [sieve] }'), { cacheFolder }, [
    'file',
  ]);
  await expectAlike(planFor(folder, 'mode: hits, sweep: { cache.sample: [50%] }'), {}, ['parse', 'ring']);
});

test('a bad line that another thread meets is reported with its place, and nothing is kept', async () => {
  const [folder, cacheFolder] = [folderWith({ 't.csv': `${LONG}\n1,sda,read,x,512` }), folderWith()];
  for (const experiment of ['mode: hits', 'mode: hits, sweep: { cache.eviction: [lru, arc] }']) {
    const { results } = await supplied(planFor(folder, experiment), { cacheFolder });
    expect(results[0]).toMatchObject({ isBadInput: true, place: { line: 80_002 } });
  }
  expect(keptIn(cacheFolder)).toEqual([]);
});

test('a trace whose blocks are too many to number is replayed and kept without numbers', async () => {
  const huge = `1,sda,read,0,${2 ** 30}\n`.repeat(2);
  const [folder, cacheFolder] = [folderWith({ 't.csv': `${blocks(5000)}\n${huge}` }), folderWith()];
  await expectAlike(planFor(folder, 'mode: hits'), { cacheFolder }, ['trace']);
  await expectAlike(planFor(folder, 'mode: hits, seed: 2'), { cacheFolder }, ['file']);
  await expectAlike(planFor(folder, 'mode: hits, repeat: 2'), {}, ['parse', 'trace']);
});
