import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CacheFolder, parseCacheLimit } from '../../core/experiments/cache-folder';
import { ResultCache } from '../../core/experiments/result-cache';
import { cell, folderWith, ROOT, tierbook } from '../support';

const result = (digit) => `${digit}${digit}/${digit.repeat(62)}`;
const TRACE = `traces/${'f'.repeat(64)}.pages`;
const TEMPORARY = 'traces/.00000000-0000-0000-0000-000000000000.tmp';

/** Files of 1000 bytes, used a day apart, the first longest ago. */
function folderOf(names) {
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, 'x'.repeat(1000)])));
  for (const [i, name] of names.entries()) utimesSync(join(folder, name), 1e9 + 86_400 * i, 1e9 + 86_400 * i);
  return { folder, left: () => names.filter((name) => existsSync(join(folder, name))) };
}

async function pruned(names, limitBytes, options) {
  const { folder, left } = folderOf(names);
  const cache = new CacheFolder(folder, limitBytes);
  cache.added(1000);
  await cache.prune(options);
  return left();
}

test("pruning removes what was used longest ago, to a tenth below the limit, and nothing of the user's", async () => {
  const own = ['notes.txt', 'aa/photo.jpg', 'traces/web.csv', 'size'];
  expect(await pruned([...own, result('1'), TRACE, result('2'), result('3')], 3100)).toEqual([
    ...own,
    result('2'),
    result('3'),
  ]);
  expect(await pruned([TEMPORARY, result('1'), TRACE], 3000)).toEqual([result('1'), TRACE]);
});

test('half a trace that an interrupted command left is removed, but not one that is being written', async () => {
  const { folder, left } = folderOf([TEMPORARY, TRACE]);
  const fresh = join(folder, TEMPORARY.replace('0', '1'));
  writeFileSync(fresh, '');
  await new CacheFolder(folder, 1e9).removeAbandoned();
  expect([left(), existsSync(fresh)]).toEqual([[TRACE], true]);
});

test('where shards gather their results, pruning takes only traces', async () => {
  expect(await pruned([result('1'), TRACE, result('2')], 1000, { sparesResults: true })).toEqual([
    result('1'),
    result('2'),
  ]);
});

test('a result that is read counts as used, and many small processes together keep to the limit', async () => {
  // A large folder has a tally of its size, which saves looking at every file.
  const folder = folderWith({ size: '0\n' });
  const open = () => new ResultCache(folder, join(ROOT, 'package.json'), 10_000);
  const keys = Array.from({ length: 30 }, (_, i) => open().hashOf(i, []));
  for (const [i, key] of keys.entries()) {
    const cache = open();
    await cache.store(key, { text: 'x'.repeat(900) });
    utimesSync(join(folder, key.slice(0, 2), key.slice(2)), 1e9 + i, 1e9 + i);
    expect(await cache.load(keys[0])).toBeDefined();
    await cache.folder.prune();
    expect((await cache.folder.usage()).results.bytes).toBeLessThanOrEqual(10_000);
  }
  expect([await open().load(keys[1]), await open().load(keys[29])]).toEqual([undefined, expect.anything()]);
});

test('a limit is a size, and anything else names the setting', () => {
  expect(parseCacheLimit(' 20 GB', 'X')).toBe(20e9);
  expect(() => parseCacheLimit('lots', 'X')).toThrow(/^X must be a size .*`lots`/);
});

test('`tierbook cache` shows and clears the cache, and `--no-cache` leaves nothing in it', () => {
  const notebook = cell(
    '{ workload: w, trace: t }\n---\n{ experiment: e, run: w, on: optane-905p, repeat: 2 }',
  );
  const folder = folderWith({ t: '1\n2\n', 'a.tierbook': notebook });
  tierbook(folder, 'run', 'a.tierbook', '--no-cache');
  expect(existsSync(join(folder, '.cache'))).toBe(false);
  tierbook(folder, 'run', 'a.tierbook');
  expect(tierbook(folder, 'cache').stdout).toMatch(
    /holds 2 results \(.*\) and 1 parsed trace \(.*\)\. Its limit is 5 GB\./,
  );
  writeFileSync(join(folder, '.cache/mine'), '');
  expect(JSON.parse(tierbook(folder, 'cache', '--clear', '--json').stdout)).toMatchObject({
    removed: { results: { count: 2 }, traces: { count: 1 } },
    results: { count: 0, bytes: 0 },
  });
  expect(readdirSync(join(folder, '.cache'))).toEqual(['mine']);
});
