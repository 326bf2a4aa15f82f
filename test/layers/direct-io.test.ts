import { expect, test } from 'vitest';
import { folderWith, run } from '../support';

const PAGE_CACHE = 'page-cache: { device: dram-ddr4, size: 64MiB }';

function runOn(layers, workload, experiment = '', files = {}) {
  const [result] = run(
    `{ device: disk, model: queue, latency: 100us }\n---\n{ hierarchy: h, layers: [${layers}, device: disk] }\n---
{ workload: w, ${workload} }\n---\n{ experiment: e, run: w, on: h, ${experiment} }`,
    folderWith(files),
  );
  return { ...result, ...result.metrics, disk: result.devices.disk };
}

const job = (options) => `fio: "fio --name=j --size=1m ${options}"`;

test('without timing too, direct requests go past the page cache, and a job drops its file at each pass', () => {
  const lookups = (options) => {
    const { layers } = runOn(
      `${PAGE_CACHE}, cache: { size: 8MiB }`,
      job(`--loops=3 ${options}`),
      'mode: hits',
    );
    return [layers['page-cache'].hits, layers.cache.hits + layers.cache.misses];
  };
  expect(lookups('--invalidate=0')).toEqual([512, 256]);
  expect(lookups('--direct=1')).toEqual([0, 768]);
  expect(lookups('')).toEqual([0, 768]);
  expect(lookups('--rw=write')).toEqual([0, 512]);
});

const FILES = `${PAGE_CACHE}, ext4`;
const NVPC = 'nvpc: { device: dram-ddr4, size: 1MiB, nvm: optane-pm, nvmSize: 16MiB }, ext4';

test.each([FILES, NVPC, `host, ${FILES}`, `spfs: { device: optane-pm, size: 1GiB }, ${FILES}`])(
  'every direct read reaches the disk under %s',
  (layers) => {
    expect(runOn(layers, 'direct: true, dataset: 64KiB', 'requests: 500').disk.reads).toBe(500);
    expect(runOn(layers, job('--rw=randread --direct=1 --loops=2 --invalidate=0')).disk.reads).toBe(512);
  },
);

test('a buffered job reads its file from the disk at each pass, unless it has invalidate=0', () => {
  const reads = (options) => runOn(FILES, job(`--rw=randread --loops=3 ${options}`)).disk.reads;
  expect([reads(''), reads('--invalidate=0')]).toEqual([768, 256]);
});

test("a job that drops another's dirty pages waits for them to be written, but not within a request's latency", () => {
  const { disk, tenants } = runOn(
    FILES,
    job('--filename=f --rw=write --name=r --stonewall --filename=f --rw=randread'),
  );
  expect([disk.reads, disk.writes > 0]).toEqual([256, true]);
  expect(tenants.r.latencyP9999).toBeLessThan(110e-6);
});

test('a direct read first writes back the dirty pages of its range, and a direct write drops them', () => {
  const log = `open("/f", O_RDWR) = 3
    open("/f", O_RDWR|O_DIRECT) = 4
    pwrite64(3, "", 4096, 0) = 4096
    pread64(4, "", 4096, 0) = 4096
    pread64(3, "", 4096, 0) = 4096
    pwrite64(4, "", 4096, 0) = 4096
    pread64(3, "", 4096, 0) = 4096`;
  const { disk } = runOn(PAGE_CACHE.replace('}', ', readAhead: 0B }'), 'trace: t', '', { t: log });
  expect([disk.reads, disk.writes]).toEqual([2, 2]);
});

test.each([
  ['--fdatasync=1', 256],
  ['--fdatasync=1 --overwrite=1', 0],
  ['--sync=dsync --overwrite=1', 0],
  ['--sync=dsync --overwrite=1 --direct=0', 0],
  ['--fdatasync=1 --filename=/dev/sdz', 0],
])('writes with %s commit the journal %i times', (options, commits) => {
  expect(runOn(FILES, job(`--rw=randwrite --direct=1 ${options}`)).layers.ext4.commits).toBe(commits);
});

test.each([FILES, NVPC])(
  'no power cut loses a synced direct write, or undoes it with an earlier buffered one, under %s',
  (layers) => {
    const tenants = `tenants: {
    buffered: { space: f, reads: 0%, sync: 100%, size: 1KiB, dataset: 16KiB, stopAfter: 12 requests },
    direct: { space: f, reads: 30%, sync: 50%, direct: true, dataset: 16KiB, stopAfter: 20 requests, startAfter: buffered } }`;
    const { lostSynced, staleReads } = runOn(layers, tenants, 'mode: crash');
    expect([lostSynced, staleReads]).toEqual([0, 0]);
  },
);
