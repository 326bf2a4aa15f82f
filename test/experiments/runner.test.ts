import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Runner } from '../../core/experiments/runner';
import { folderWith, planOf, ROOT } from '../support';

const WORKER = join(ROOT, 'dist/worker.js');
const sweep = (more) => planOf(`workload: w\n---\n{ experiment: e, run: w, on: optane-905p, ${more} }`);

async function runWith(options, plan, observer = {}) {
  const runner = new Runner({ workerScript: WORKER, ...options });
  return runner.run(plan, observer).finally(() => runner.close());
}

test('a worker that dies fails its own run only', async () => {
  const fatal =
    "require('worker_threads').parentPort.on('message', (m) => m.params?.[0][0].seed === 2 && process.exit(1));";
  const workerScript = join(folderWith({ 'worker.js': fatal + readFileSync(WORKER, 'utf8') }), 'worker.js');
  const { runs, status } = await runWith({ workerScript, jobs: 2 }, sweep('requests: 1000, repeat: 5'));
  expect(runs.map(({ result, failure }) => result?.metrics.requests ?? failure.message)).toEqual([
    1000,
    'the worker for this run stopped unexpectedly',
    1000,
    1000,
    1000,
  ]);
  expect(status).toBe('finished');
});

test('stopping ends runs that would last for days', async () => {
  const stopper = new AbortController();
  const onUpdate = ({ progress }) => progress > 0 && stopper.abort();
  const { status, runs } = await runWith({}, sweep('duration: 100d, repeat: 4'), {
    onUpdate,
    signal: stopper.signal,
  });
  expect([status, runs.some(({ result, failure }) => result ?? failure)]).toEqual(['stopped', false]);
});

test('a trace that changes between the runs of a sweep fails those that follow', async () => {
  const folder = folderWith({ t: '1\n2\n' });
  const plan = planOf(
    '{ workload: w, trace: t }\n---\n{ experiment: e, run: w, on: optane-905p, repeat: 2 }',
    folder,
  );
  const onUpdate = ({ runs }) =>
    runs[0].result && !runs[1].failure && writeFileSync(join(folder, 't'), '1\n2\n3\n');
  const { runs } = await runWith({ jobs: 1 }, plan, { onUpdate });
  expect(runs).toMatchObject([
    { result: { metrics: { requests: 2 } } },
    { failure: { message: expect.stringContaining('changed during the run') } },
  ]);
});

test('results are cached, until the trace changes or the entry is damaged', async () => {
  const [folder, cacheFolder] = [folderWith({ t: '1\n2\n' }), folderWith()];
  const plan = planOf('{ workload: w, trace: t }\n---\n{ experiment: e, run: w, on: optane-905p }', folder);
  const requests = async () => (await runWith({ cacheFolder }, plan)).runs[0].result.metrics.requests;
  expect(await requests()).toBe(2);
  const entry = join(
    cacheFolder,
    readdirSync(cacheFolder, { recursive: true }).find((name) => /[0-9a-f]{62}$/.test(name)),
  );
  const { ino } = statSync(entry);
  expect([await requests(), statSync(entry).ino]).toEqual([2, ino]);
  writeFileSync(entry, readFileSync(entry, 'utf8').replace('"requests":2', '"requests":9'));
  expect(await requests()).toBe(2);
  writeFileSync(join(folder, 't'), '1\n2\n3\n');
  expect(await requests()).toBe(3);
});

test('a cache that cannot be written is told of, and the run still has its result', async () => {
  const setbacks = [];
  const { runs } = await runWith(
    {
      cacheFolder: join(folderWith({ file: '' }), 'file'),
      onSetback: (what, { code }) => setbacks.push([what, code]),
    },
    sweep('requests: 100'),
  );
  expect([runs[0].result.metrics.requests, setbacks]).toEqual([
    100,
    [['write to the result cache', 'ENOTDIR']],
  ]);
});
