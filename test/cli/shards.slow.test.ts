import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cell, folderWith, ROOT, tierbook } from '../support';

const SWEEPS = cell(`
  { hierarchy: h, layers: [cache: { device: optane-905p, size: 10% }, device: flash-970pro] }
  ---
  { workload: w, reads: 80%, dataset: 16MiB }
  ---
  { experiment: "it's timed", run: w, on: h, sweep: { workload.clients: [1, 2, 4, 8, 16] }, requests: 2000 }
  ---
  { experiment: hits, run: w, on: h, mode: hits, sweep: { cache.size: [5%, 10%, 20%] }, requests: 2000 }
  ---
  { chart: again, from: "it's timed", y: latencyP99 }`);

/** A shell would do something with this name, if it were not quoted. */
const NAME = "a $(touch made) 'b' %a.tierbook";

const entriesIn = (folder) =>
  readdirSync(join(folder, '.cache'), { recursive: true })
    .filter((name) => /^[\da-f]{2}.[\da-f]{62}$/.test(name))
    .map((name) => join(folder, '.cache', name));
const stampsIn = (folder) =>
  entriesIn(folder).map((path) => `${path} ${statSync(path).ino} ${statSync(path).mtimeMs}`);
const local = (text = SWEEPS) =>
  tierbook(folderWith({ [NAME]: text }), 'run', NAME, '--json', '--no-cache').stdout;

test("shards divide the runs between them, and merge into a local run's numbers with nothing run again", () => {
  const folder = folderWith({ [NAME]: SWEEPS });
  const counts = [2, 1, 3].map((index) => {
    const { status, stderr } = tierbook(folder, 'run', NAME, '--shard', `${index}/3`);
    expect(status).toBe(0);
    return Number(/(\d+) runs? in the cache/.exec(stderr)[1]);
  });
  expect(counts).toEqual([2, 2, 4]);
  const before = stampsIn(folder);
  expect(before).toHaveLength(8);
  expect(tierbook(folder, 'run', NAME, '--json').stdout).toBe(local());
  expect(stampsIn(folder)).toEqual(before);
});

const SEARCH = cell(`
  { device: d, model: queue, latency: 100us }
  ---
  { workload: w, clients: 8 }
  ---
  { experiment: e, run: w, on: d, sweep: { device.servers: [1, 2, 4] }, requests: 4000, goal: { maximise: iops } }
  ---
  { chart: again, from: e, y: latencyMean }`);

test("shards divide a search's first stage, and a lone shard runs the rest", () => {
  const folder = folderWith({ [NAME]: SEARCH });
  for (const shard of ['1/2', '2/2']) tierbook(folder, 'run', NAME, '--shard', shard);
  expect(entriesIn(folder)).toHaveLength(3);
  expect(tierbook(folder, 'run', NAME, '--shard', '1/1').status).toBe(0);
  const before = stampsIn(folder);
  // The clear leader alone goes on, to a fifth of its length and then to all of it.
  expect(before).toHaveLength(5);
  expect(tierbook(folder, 'run', NAME, '--json').stdout).toBe(local(SEARCH));
  expect(stampsIn(folder)).toEqual(before);
});

test('the merge computes what is missing or damaged', () => {
  const folder = folderWith({ [NAME]: SWEEPS });
  tierbook(folder, 'run', NAME, '--shard', '1/2');
  const [entry] = entriesIn(folder);
  writeFileSync(entry, readFileSync(entry, 'utf8').replace('"requests":2000', '"requests":2001'));
  expect(tierbook(folder, 'run', NAME, '--json').stdout).toBe(local());
});

test('a shard that cannot write the cache fails', () => {
  const { status, stderr } = tierbook(
    folderWith({ [NAME]: SWEEPS, '.cache': '' }),
    'run',
    NAME,
    '--shard',
    '1/2',
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('cannot write to the result cache')]);
});

test.each([
  '--shard 0/2',
  '--shard 3/2',
  '--shard 1',
  '--shard 1/2 --no-cache',
  '--shard 1/2 --out o',
  '--shards 2',
  '--slurm --shards 0',
])('%s is bad input', (flags) => {
  const { status, stderr } = tierbook(folderWith({ [NAME]: SWEEPS }), 'run', NAME, ...flags.split(' '));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--shard/)]);
});

/** Only against the Slurm of `.ci/with-slurm`, never a cluster that happens to be within reach. */
function slurmTest(name, body) {
  test(name, (context) => {
    context.skip(!process.env.TIERBOOK_TEST_SLURM, 'run under .ci/with-slurm for this');
    return body();
  });
}

const onSlurm = (folder, ...flags) =>
  tierbook(folder, 'run', NAME, '--json', '--slurm', '--shards', '3', ...flags);
const queued = () => execFileSync('squeue', ['--noheader', '--format=%T'], { encoding: 'utf8' });

/** The sweeps with a plugin that does something as it loads in a shard. */
const withShardsThat = (statement) => ({
  [NAME]: `${SWEEPS}\n${cell('plugin: p.ts')}`,
  'p.ts': `import * as fs from 'node:fs';
    import { defineLayer } from 'tierbook';
    const shard = process.env.SLURM_ARRAY_TASK_ID;
    if (shard) { ${statement} }
    export default defineLayer({ name: 'unused', create: (_, { below }) => below });`,
});

slurmTest("a job array gives a local run's numbers, and submits only what the cache lacks", () => {
  const folder = folderWith({ [NAME]: SWEEPS });
  const first = onSlurm(folder, '--sbatch=--time=5');
  expect([first.status, first.stdout]).toEqual([0, local()]);
  expect(first.stderr).toMatch(/^Submitted 3 shards as Slurm job \d+$/m);
  expect(onSlurm(folder).stderr).toBe('');
  rmSync(entriesIn(folder)[0]);
  expect(onSlurm(folder, '--only', "it's timed", '--only', 'hits')).toMatchObject({
    stdout: first.stdout,
    stderr: expect.stringContaining('Submitted 1 shard '),
  });
  expect(readdirSync(folder, { recursive: true }).filter((name) => /made$|slurm/.test(name))).toEqual([]);
});

slurmTest("a second job runs a search's later stages", () => {
  const folder = folderWith({ [NAME]: SEARCH });
  const { stdout, stderr } = onSlurm(folder);
  expect(stderr).toMatch(/^Submitted 3 shards .*\nSubmitted 1 shard .*\n$/);
  expect(stdout).toBe(local(SEARCH));
  expect(onSlurm(folder).stderr).toBe('');
});

slurmTest('a shard that dies is retried alone', () => {
  const dying = `if (shard === '2' && !fs.existsSync('died')) { fs.writeFileSync('died', ''); process.kill(process.pid, 'SIGKILL'); }`;
  const { stdout, stderr } = onSlurm(folderWith(withShardsThat(dying)), '--allow-plugins');
  expect(stderr).toMatch(/Submitted 3 shards[^]*Retrying 1 shard /);
  expect(stdout).toBe(local());
});

slurmTest('one that always dies ends the command with its log, and the rest are kept', () => {
  const folder = folderWith(
    withShardsThat(`if (shard === '2') { console.error('out of luck'); process.exit(9); }`),
  );
  const { status, stderr } = onSlurm(folder, '--allow-plugins');
  expect([status, entriesIn(folder).length]).toEqual([1, 6]);
  expect(stderr).toMatch(/1 shard left runs undone after 3 attempts[^]*out of luck/);
});

slurmTest("bad input in a shard is not retried, and sbatch's refusals are passed on", () => {
  const lines = `offset,size\n${'0,4096\n'.repeat(9000)}what,ever\n`;
  const notebook = cell('{ workload: w, trace: t.csv }\n---\n{ experiment: e, run: w, on: optane-905p }');
  const folder = folderWith({ [NAME]: notebook, 't.csv': lines });
  const { status, stderr } = onSlurm(folder);
  expect([status, stderr.includes('Retrying')]).toEqual([2, false]);
  expect(stderr).toContain('t.csv:9002:1: ');
  expect(onSlurm(folder, '--sbatch=--partition=absent').stderr).toMatch(/sbatch failed: .*partition/);
});

slurmTest('an interrupt cancels the job', async () => {
  const endless = cell('{ workload: w }\n---\n{ experiment: e, run: w, on: optane-905p, duration: 1d }');
  const folder = folderWith({ [NAME]: endless });
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli.js'), 'run', NAME, '--slurm'], {
    cwd: folder,
    env: { ...process.env, TIERBOOK_CACHE: join(folder, '.cache') },
  });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  await expect.poll(queued, { timeout: 60_000, interval: 200 }).toContain('RUNNING');
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(1);
  expect(stderr).toContain('the Slurm job is cancelled');
  await expect.poll(queued, { timeout: 60_000, interval: 200 }).toBe('');
});
