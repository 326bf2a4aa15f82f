import { expect, test } from 'vitest';
import { Op } from '../../core/engine/request';
import { Allocator, GROUP_BLOCKS } from '../../core/layers/file/ext4/allocator';
import { volumesUnder } from '../../core/layers/file/ext4/layout';
import { folderWith, run } from '../support';
import { DISK, machine, PAGE, page, runsOf } from './file-support';
import { harmOf, MAIL, OVERLAPPING, runOn } from './pm-support';

const { data: DATA, journal: JOURNAL } = volumesUnder([]);
const direct = (keys = '', workload = undefined) => machine(`ext4: { ${keys} }, ${DISK}`, workload);

test('an append is synced as data, journal, flush, commit block, flush', () => {
  const host = direct();
  host.write(0, page('a'), { file: 1, isSync: true });
  expect(host.disk.map(({ op, file }) => (op === Op.Flush ? 'flush' : file))).toEqual([
    DATA,
    JOURNAL,
    'flush',
    JOURNAL,
    'flush',
  ]);
});

test('an overwrite needs no commit for fdatasync, and for fsync one only when the timestamp has ticked', () => {
  const host = direct();
  const commitsAfter = (isDataOnly) => {
    host.write(0, page('a'));
    host.fsync({ isDataOnly });
    return host.meters().ext4.commits;
  };
  expect([true, false, false].map(commitsAfter)).toEqual([0, 1, 1]);
  host.sleep(0.004);
  expect([true, false].map(commitsAfter)).toEqual([1, 2]);
});

const TRACES = {
  strace: (call) => `pwrite64(3</db>, ""..., 4096, 0) = 4096\n${call}(3</db>) = 0\n`.repeat(50),
  csv: (call) => `op,offset,size\n${`write,0,4096\n${call},0,0\n`.repeat(50)}`,
  'fio-iolog': (call) => `fio version 2 iolog\n${`/db write 0 4096\n/db ${call.slice(1)} 0 0\n`.repeat(50)}`,
};

test.each(Object.keys(TRACES))('in %s, overwrites commit for each fsync and for no fdatasync', (format) => {
  const commitsWith = (call) =>
    run(
      `{ hierarchy: h, layers: [ext4, device: { model: queue, latency: 10ms }] }
---
{ workload: w, trace: t, clients: 1 }
---
{ experiment: e, run: w, on: h, warmup: 5 requests }`,
      folderWith({ t: TRACES[format](call) }),
    )[0].layers.ext4.commits;
  expect([commitsWith('fsync') >= 45, commitsWith('fdatasync')]).toEqual([true, 0]);
});

test('fdatasync commits an append that stays within its block, since the length changed', () => {
  const host = direct();
  for (const offset of [0, 3]) {
    host.write(offset, 'abc', { file: 1 });
    host.fsync({ file: 1, isDataOnly: true });
  }
  expect(host.meters().ext4.commits).toBe(2);
  expect(host.afterCrash(0, 7, 1)).toBe('abcabc-');
});

test("a write-only workload's file is preallocated, so only each block's first write commits", () => {
  const commitsOf = (keys) =>
    runOn(
      `ext4: { ${keys} }, ${DISK}`,
      'reads: 0%, dataset: 40KiB, pattern: sequential, syncWith: fdatasync',
      { requests: 50 },
    )[0].layers.ext4.commits;
  expect([commitsOf(''), commitsOf('preallocated: false')]).toEqual([10, 0]);
});

test('fsyncs that come together share one commit, and those with nothing to commit share flushes', () => {
  const host = direct();
  const files = Array.from({ length: 100 }, (_, i) => i + 1);
  for (const file of files) host.write(0, page('a'), { file });
  const fsyncs = files.map((file) => ({ op: Op.Flush, file }));
  host.together(fsyncs);
  expect(host.meters().ext4).toMatchObject({ commits: 1, flushes: 2 });
  host.together(fsyncs);
  expect(host.meters().ext4).toMatchObject({ commits: 1, flushes: 4 });
});

test('an unsynced allocation survives only once the five-second commit has passed', () => {
  const host = direct();
  host.write(0, page('a'), { file: 1 });
  host.sleep(4.9);
  expect(host.afterCrash(0, 1, 1)).toBe('-');
  host.sleep(0.2);
  expect(host.afterCrash(0, 1, 1)).toBe('a');
});

test('a read takes one request for each extent, and none for a hole', () => {
  const host = direct();
  host.write(0, page('a', 2), { file: 1 });
  host.write(0, page('b'), { file: 2 });
  host.write(2 * PAGE, page('c'), { file: 1 });
  host.write(3 * PAGE, page('d'), { file: 1 });
  expect(host.read(0, 6 * PAGE, 1)).toBe(page('a', 2) + page('c') + page('d') + page('-', 2));
  expect(runsOf(host.disk, Op.Read)).toEqual([
    [0, 2],
    [3, 2],
  ]);
});

test('a punched hole and a truncation read as zeros, before and after a crash', () => {
  const host = direct('', 'dataset: 16KiB');
  host.write(0, page('a', 4));
  host.remove(0, PAGE, PAGE);
  host.remove(0, 3 * PAGE, PAGE);
  host.fsync();
  const expected = page('a') + page('-') + page('a') + page('-');
  expect([host.read(0, 4 * PAGE), host.afterCrash(0, 4 * PAGE)]).toEqual([expected, expected]);
});

test('under a page cache, interleaved appends are allocated late and so lie in one extent each', () => {
  const host = machine(`page-cache: { device: dram-ddr4, size: 4MiB }, ext4, ${DISK}`);
  for (let index = 0; index < 8; index++)
    for (const file of [1, 2]) host.write(index * PAGE, page('a'), { file });
  host.sleep(36);
  const writes = host.disk.filter(({ file }) => file === volumesUnder(['page-cache']).data);
  expect(runsOf(writes, Op.Write)).toEqual([
    [0, 8],
    [8, 8],
  ]);
});

test('a creation waits while the commit writes a block that it changes', () => {
  const host = direct();
  host.create(1);
  const startNs = host.now();
  const [, , last] = host.together([
    { op: Op.Flush, file: 1 },
    { op: Op.Create, file: 2 },
    { op: Op.Create, file: 3 },
  ]);
  expect(last.returnedNs - startNs).toBeGreaterThan(100_000);
});

test('the allocator never gives a block twice, and reuses space rather than growing without end', () => {
  const allocator = new Allocator();
  const held = [];
  const used = new Set();
  let [highest, twice] = [0, 0];
  for (let i = 0; i < 20_000; i++) {
    const first = allocator.allocate(1 + ((i * 7) % 40));
    const blocks = Array.from({ length: allocator.count }, (_, k) => first + k);
    twice += blocks.filter((block) => used.size === used.add(block).size).length;
    highest = Math.max(highest, first);
    held.push(blocks);
    if (held.length <= 200) continue;
    for (const block of held.splice((i * 13) % 200, 1)[0]) if (used.delete(block)) allocator.free(block);
  }
  expect(twice).toBe(0);
  expect(highest).toBeLessThan(1.1 * GROUP_BLOCKS);
});

const CACHED = 'page-cache: { device: dram-ddr4, size: 64KiB }, ';
test.each([
  ['direct I/O', '', OVERLAPPING, ''],
  ['a page cache', CACHED, OVERLAPPING, ''],
  ['a preallocated file', CACHED, OVERLAPPING, 'preallocated: true'],
  ['files that come and go', CACHED, MAIL, ''],
])('with %s, only unsynced writes are lost, across checkpoints too', (_, above, workload, keys) => {
  const [result] = runOn(`${above}ext4: { journal: 64KiB, ${keys} }, device: flash-970pro`, workload, {
    mode: 'crash',
    requests: 120,
  });
  expect(result.layers.ext4.checkpoints).toBeGreaterThan(0);
  expect(harmOf(result).filter((kind) => kind !== 'tornWrites')).toEqual(['lostAcknowledged']);
});

test.each([
  'page-cache: { device: dram-ddr4, size: 64KiB }',
  'nvpc: { device: dram-ddr4, size: 64KiB, nvm: optane-pm, nvmSize: 1MiB }',
  'cache: { device: dram-ddr4, size: 64KiB }',
  'ext4',
  'btt',
])('it keeps synced writes on top of %s', (below) => {
  const [{ metrics }] = runOn(`ext4, ${below}, device: optane-905p`, MAIL, {
    mode: 'crash',
    requests: 40,
    cuts: 200,
  });
  expect(metrics).toMatchObject({ requests: 40, lostSynced: 0, staleReads: 0 });
});
