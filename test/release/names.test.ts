// Every name that a release gave its users still works.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cell, folderWith, ROOT, tierbook } from '../support';
import { RELEASES } from './releases';
import { contributionsOf, exportsOf, flagsOf, jsonFieldsOf } from './surface';

/** What the release's lists have and today's lack. */
const lostFrom = (released, today) =>
  Object.entries(released).flatMap(([owner, names]) =>
    names.filter((name) => !today[owner]?.includes(name)).map((name) => `${owner} ${name}`),
  );

describe.each(RELEASES)('$version', ({ folder, flags, contributions, exports, json }) => {
  test('its subcommands and flags are still offered', () => {
    expect(lostFrom(flags, flagsOf(ROOT))).toEqual([]);
  });

  test('its settings, with their types and defaults, and its commands are still contributed', () => {
    expect(lostFrom(contributions, contributionsOf(ROOT))).toEqual([]);
  });

  test('its values and types are still exported, with their members', () => {
    expect(lostFrom(exports, exportsOf(ROOT))).toEqual([]);
  });

  test('every name of its reference still runs, and gives every field of its JSON', () => {
    expect(lostFrom(json, jsonFieldsOf(ROOT, folder))).toEqual([]);
  });

  test('each part of its plugin example still does its job', () => {
    const notebook = join(folder, 'examples/plugins/own-policies.tierbook');
    const { status, stdout, stderr } = tierbook(folderWith(), 'run', notebook, '--allow-plugins', '--json');
    expect(status, stderr).toBe(0);
    const [eviction, balancing, sharing, distance] = JSON.parse(stdout).experiments.map(({ runs }) => runs);
    const hitRatios = (policy) =>
      eviction
        .filter(({ params }) => params['cache.eviction'] === policy)
        .map(({ metrics }) => metrics.hitRatio);
    // LRU never hits on a loop that is longer than the cache.
    expect(hitRatios('lru')).toEqual([0, 0, 0, 0]);
    expect(Math.min(...hitRatios('bimodal'))).toBeGreaterThan(0.1);
    expect(balancing[1].layers.cache.offloadedHits / balancing[1].metrics.hits).toBeCloseTo(0.5, 1);
    const { small, large } = sharing[1].tenants;
    expect(large.bandwidth / small.bandwidth).toBeCloseTo(3, 0);
    expect(distance[2].metrics.latencyMean - distance[0].metrics.latencyMean).toBeCloseTo(190e-6, 5);
  });
});

test('a run that fails still has an `error` in place of its measurements', () => {
  const folder = folderWith({
    'n.tierbook': cell(`
      plugin: broken.ts
      ---
      { hierarchy: h, layers: [broken, device: sata-ssd] }
      ---
      workload: w
      ---
      { experiment: e, run: w, on: h }`),
    'broken.ts': `import { defineLayer } from 'tierbook';
      export default defineLayer({ name: 'broken', create: () => ({ submit() { throw new Error('on purpose'); } }) });`,
  });
  const { stdout } = tierbook(folder, 'run', 'n.tierbook', '--json', '--allow-plugins');
  const [run] = JSON.parse(stdout).experiments[0].runs;
  expect([run.error, run.metrics]).toEqual([expect.stringContaining('on purpose'), undefined]);
});

test('every released flag is still taken, with a value of its released form', () => {
  const folder = folderWith({
    'n.tierbook': cell(
      'workload: w\n---\n{ experiment: e, run: w, on: optane-905p, requests: 100, repeat: 2 }',
    ),
  });
  const lines = {
    '--version': /^\d+\.\d+\.\d+/,
    'check n.tierbook --allow-plugins': /^/,
    'fio-job test.dat --size 16MiB --runtime 2s': /^(?=[^]*size=16777216)(?=[^]*runtime=2)/,
    'run n.tierbook --shard 1/1 --jobs 1': /^$/,
    // The shard has filled the cache, so nothing is submitted.
    'run n.tierbook --slurm --shards 2 --sbatch=--time=30 --json': /"name":"e"/,
    'run n.tierbook --only e --no-cache --out o --format svg,png,pdf,csv,json,html --width single --dpi 96':
      /^e\n/,
  };
  for (const [line, output] of Object.entries(lines)) {
    const { status, stdout, stderr } = tierbook(folder, ...line.split(' '));
    expect([status, stdout], `${line}\n${stderr}`).toEqual([0, expect.stringMatching(output)]);
  }
  expect(readdirSync(join(folder, 'o')).sort().join(' ')).toBe(
    'e.csv e.html e.json e.pdf e.png e.svg n.html',
  );
  const used = ['--help', ...Object.keys(lines).join(' ').split(/[ =]/)];
  const released = RELEASES.flatMap(({ flags }) => Object.values(flags).flat());
  expect(released.filter((flag) => !used.includes(flag))).toEqual([]);
});
