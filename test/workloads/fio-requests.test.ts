// The expected requests are those that fio 3.33 logged for the same jobs with `write_iolog`.
import { expect, test } from 'vitest';
import { expectWithin } from '../support';
import { jobWith } from './fio-support';
import { draw, shareOf } from './run-workload';

const requestsOf = (options, keys = '') => draw(`fio: j, ${keys}`, 50_000, jobWith(options));
const blocksOf = (options) =>
  requestsOf(options)
    .map(({ offset }) => offset / 4096)
    .join(' ');
const followingOn = (requests) =>
  shareOf(requests, ({ offset }, i) => i > 0 && offset === requests[i - 1].offset + requests[i - 1].size);

test.each([
  ['size=32k rw=read:4k', '0 2 4 6 0 2 4 6'],
  ['size=32k rw=read:-8k', '0 6 5 4 3 2 1 0'],
  ['size=10000', '0 1'],
  ['size=16k io_size=40k', '0 1 2 3 0 1 2 3 0 1'],
  ['size=16k io_size=24k loops=2', '0 1 2 3 0 1 2 3'],
  ['size=8k offset=32k', '8 9'],
  ['size=0 filesize=24k offset=16k', '4 5'],
  ['size=128k zonemode=strided zonesize=8k zoneskip=24k io_size=24k', '0 1 8 9 16 17'],
  ['size=(4096*4) bs=8ki', '0 2'],
])('a job with %s goes to blocks %s', (options, blocks) => {
  expect(blocksOf(options)).toBe(blocks);
});

test.each([
  ['nrfiles=3', '012012012012'],
  ['nrfiles=3 file_service_type=sequential', '000011112222'],
  ['nrfiles=3 file_service_type=roundrobin:3', '000111222012'],
  ['nrfiles=4 openfiles=2', '010101232323'],
  ['filename=x:y', '010101010101'],
])('with %s, 48 KiB are read from files %s', (options, files) => {
  expect(
    requestsOf(`size=48k ${options}`)
      .map(({ file }) => file)
      .join(''),
  ).toBe(files);
});

test('jobs share a file just where fio would give it one name', () => {
  const filesOf = (options) => new Set(requestsOf(options).map(({ file }) => file)).size;
  expect(filesOf('numjobs=3')).toBe(3);
  expect(filesOf('numjobs=3 filename=f')).toBe(1);
  expect(filesOf('numjobs=4 filename=f directory=x:y')).toBe(2);
  expect(filesOf('filename_format=f.$filenum nrfiles=2 numjobs=2 [b] size=8k filename=f.1')).toBe(2);
});

test('percentages are of the dataset, and a job with no size takes that of the file that an earlier one made', () => {
  const quarters = requestsOf('filename=f numjobs=4 size=25% offset_increment=25%', 'dataset: 1MiB');
  expect([quarters.length, new Set(quarters.map(({ offset }) => offset)).size]).toEqual([256, 256]);
  expect(requestsOf('filename=f [b] filename=f')).toHaveLength(2048);
});

test('sequential requests of mixed sizes follow on, and reads and writes each keep their own place', () => {
  expect(followingOn(requestsOf('bsrange=4k-16k'))).toBeGreaterThan(0.99);
  const mixed = requestsOf('rw=rw');
  for (const op of 'rw') expect(followingOn(mixed.filter((each) => each.op === op))).toBeGreaterThan(0.99);
});

test('a random job of mixed sizes covers every block once, with requests that shorten as the file fills', () => {
  const requests = requestsOf('size=32m rw=randread bssplit=4k/50:64k/50');
  expect(followingOn(requests.toSorted((a, b) => a.offset - b.offset))).toBeCloseTo(
    1 - 1 / requests.length,
    9,
  );
  expectWithin(requests.length, 1722, 0.15);
});

test.each([
  ['rw=randread:8', 7 / 8],
  ['rw=randread percentage_random=30', 0.7],
  ['rw=randread percentage_random=0', 1],
])('with %s, a share of %f follow on from the last', (options, share) => {
  expectWithin(followingOn(requestsOf(`size=32m ${options}`)), share, 0.03);
});

test.each([
  ['rw=write verify=crc32c loops=2', 'wwwwrrrrwwwwrrrr'],
  ['rw=write verify=md5 verify_backlog=2', 'wwrrwwrr'],
  ['rw=write verify=md5 do_verify=0', 'wwww'],
  ['rw=write end_fsync=1', 'wwwwf'],
  ['rw=write nrfiles=2 file_service_type=sequential fsync_on_close=1', 'wwfwwf'],
  ['rw=trimwrite', 'dwdwdwdw'],
  ['rw=trim [b] stonewall size=8k', 'ddddrr'],
  ['rw=write create_only=1', ''],
])('a job with %s makes `%s`', (options, operations) => {
  expect(
    requestsOf(`size=16k ${options}`)
      .map(({ op }) => op)
      .join(''),
  ).toBe(operations);
});
