import { expect, test } from 'vitest';
import { brief, readTrace } from './read-trace';

const requestsIn = (log) => brief(readTrace(log));

test('strace follows descriptors, positions, threads and deletions, and leaves out what is not a file', () => {
  const log = String.raw`
    10 23:59:59.000000 openat(AT_FDCWD, "log", O_WRONLY|O_CREAT|O_APPEND, 0644) = 3
    10 23:59:59.000000 write(3, "a) = 5, \"b"..., 100) = 100
    10 23:59:59.100000 write(1, "to the terminal", 15) = 15
    10 23:59:59.200000 openat(AT_FDCWD, "data", O_RDWR|O_DSYNC) = 4
    10 23:59:59.300000 openat(AT_FDCWD, "absent", O_RDONLY) = -1 ENOENT (No such file or directory)
    11 23:59:59.400000 pread64(4,  <unfinished ...>
    10 23:59:59.500000 fsync(3) = 0 <0.000100>
    11 23:59:59.600000 <... pread64 resumed>""..., 4096, 8192) = 4000
    10 23:59:59.700000 dup2(4, 7) = 7
    10 23:59:59.800000 lseek(7, 50, SEEK_SET) = 50
    10 00:00:00.000000 write(4, ""..., 10) = 10
    10 00:00:00.100000 read(5<pipe:[77]>, ""..., 10) = 10
    10 00:00:00.200000 write(3, ""..., 20) = 20
    10 00:00:00.300000 unlink("log") = 0
    10 00:00:00.400000 +++ exited with 0 +++`;
  expect(requestsIn(log)).toEqual([
    '0 w 0 0 100',
    '500000000 f 0 0 0',
    '600000000 r 1 8192 4000',
    '1000000000 w 1 50 10',
    '1000000000 f 1 0 0',
    '1200000000 w 0 100 20',
    '1300000000 d 0 0 120',
  ]);
});

test('a copy within the kernel is a read and a write, from where its offsets or descriptors say', () => {
  const log = `
    copy_file_range(3</a, b>, NULL, 4</c>, NULL, 9999, 0) = 300
    copy_file_range(3</a, b>, [1000], 4</c>, [2000], 50, 0) = 50
    sendfile(4</c>, 3</a, b>, [70] => [80], 10) = 10
    sendfile(5<TCP:[10.0.0.1:80->10.0.0.2:99]>, 3</a, b>, NULL, 20) = 20
    splice(6<pipe:[1]>, NULL, 4</c>, NULL, 5, 0) = 5`;
  expect(requestsIn(log)).toEqual([
    '0 r 0 0 300',
    '0 w 1 0 300',
    '0 r 0 1000 50',
    '0 w 1 2000 50',
    '0 r 0 70 10',
    '0 w 1 300 10',
    '0 r 0 300 20',
    '0 w 1 310 5',
  ]);
});

test('a call that moves more than a request can is two', () => {
  expect(requestsIn(`read(3</a>, ""..., ${2 ** 31}) = ${2 ** 30 + 7}`)).toEqual([
    `0 r 0 0 ${2 ** 30}`,
    `0 r 0 ${2 ** 30} 7`,
  ]);
});

test('a name is looked up in its own folder', () => {
  const log = `
    write(3</a/x>, ""..., 1) = 1
    write(4</b/x>, ""..., 2) = 2
    write(5</c/x>, ""..., 3) = 3
    unlinkat(AT_FDCWD</b>, "x", 0) = 0
    renameat(6</c>, "x", 7</c/d>, "../../a/x") = 0`;
  expect(requestsIn(log).slice(3)).toEqual(['0 d 1 0 2', '0 d 0 0 1']);
});

test.each([
  ['with -o', '1 ', '1 vfork( <unfinished ...>', '2 ', '1 '],
  ['without it', '', 'vfork(strace: Process 2 attached\n <unfinished ...>', '[pid 2] ', '[pid 1] '],
])(
  'a child that runs before its fork returns closes only its own descriptors, %s',
  (_, first, fork, child, parent) => {
    const log = `
    ${first}open("a", O_WRONLY) = 3
    ${first}write(3, ""..., 10) = 10
    ${fork}
    ${child}close(3) = 0
    ${child}open("b", O_WRONLY) = 3
    ${parent}<... vfork resumed>) = 2
    ${child}write(3, ""..., 7) = 7
    ${parent}write(3, ""..., 20) = 20`;
    expect(requestsIn(log)).toEqual(['0 w 0 0 10', '0 w 1 0 7', '0 w 0 10 20']);
  },
);

test.each([
  ['-Y', (time) => `7<dd> ${time}`, ''],
  ['-i and -n', (time) => `7 ${time} [   1] [00007f0000001000]`, ''],
  ['-r', (time) => `${time} (+     0.250000)`, ''],
  ['-C', (time) => time, '% time     seconds\n------ -----------\n100.00    0.000040 total\n'],
])('%s beside -tt changes nothing', (_, prefix, summary) => {
  const lines = ['09:00:00.250000', '09:00:00.500000'].map(
    (time) => `${prefix(time)} write(3</a>, ""..., 8) = 8\n`,
  );
  expect(requestsIn(lines.join('') + summary)).toEqual(['0 w 0 0 8', '250000000 w 0 8 8']);
});

const warningsOf = (lines) => readTrace(`read(3</a>, ""..., 1) = 1\n${lines}`).warnings.join('\n');

test.each([
  [
    'io_uring_enter(5<anon_inode:[io_uring]>, 8, 8, IORING_ENTER_GETEVENTS, NULL, 0) = 8',
    /io_uring is missing.*blktrace/,
  ],
  ['io_submit(0x7f00, 2, [...]) = 2', /libaio are missing.*blktrace/],
  [
    'mmap(NULL, 8192, PROT_READ|PROT_WRITE, MAP_SHARED, 4</db>, 0) = 0x7f00',
    /through a mapping is missing.*blktrace/,
  ],
  ['msync(0x7f00, 4096, MS_SYNC) = 0', /through a mapping is missing/],
  ['mmap(NULL, 8192, PROT_READ|PROT_WRITE, MAP_SHARED|MAP_ANONYMOUS, -1, 0) = 0x7f00', /^$/],
  ['mmap(NULL, 8192, PROT_READ|PROT_WRITE, MAP_PRIVATE|MAP_FIXED, 4</lib/libc.so>, 0) = 0x7f00', /^$/],
  ['mmap(NULL, 8192, PROT_READ|PROT_WRITE, MAP_SHARED, 4</dev/shm/queue>, 0) = 0x7f00', /^$/],
])('I/O that strace cannot see is warned of, and nothing else: %s', (line, warning) => {
  expect(warningsOf(line)).toMatch(warning);
});

test("libaio's requests are replayed where the log shows them, as many as were accepted", () => {
  const iocb = (opcode, rest) => `{aio_data=0, aio_lio_opcode=IOCB_CMD_${opcode}, aio_fildes=6</db>${rest}}`;
  const all = [
    iocb('PREAD', ', aio_buf=0x10, aio_nbytes=512, aio_offset=1024'),
    iocb('PWRITEV', ', aio_buf=[{iov_base=""..., iov_len=100}, {iov_base=""..., iov_len=28}], aio_offset=64'),
    iocb('FDSYNC', ''),
    iocb('PREAD', ', aio_buf=0x10, aio_nbytes=1, aio_offset=0'),
  ];
  const old = 'io_submit(0x7f00, 1, [{pwrite, fildes=6</db>, str=""..., nbytes=9, offset=7}]) = 1';
  expect(requestsIn(`io_submit(0x7f00, 4, [${all.join(', ')}]) = 3\n${old}`)).toEqual([
    '0 r 0 1024 512',
    '0 w 0 64 128',
    '0 f 0 0 0',
    '0 w 0 7 9',
  ]);
});

test('syncfs and sync flush every file that has been written since its last sync, however many', () => {
  const writes = Array.from({ length: 5000 }, (_, i) => `write(3</f${i}>, ""..., 1) = 1\n`).join('');
  const { flushes } = readTrace(
    `${writes}fsync(3</f4999>) = 0\nsyncfs(3</f4999>) = 0\nwrite(4</g>, ""..., 1) = 1\nsync() = 0`,
  );
  expect(flushes).toBe(5001);
});

test('any block device is kept, and other devices are not', () => {
  const names = ['rbd0', 'mmcblk0p1', 'zvol/tank/db', 'nvme0n1', 'nvme0', 'null', 'pts/3', 'odd<char 240:0>'];
  const log = names.map((name, i) => `write(${3 + i}</dev/${name}>, ""..., ${1 + i}) = ${1 + i}`).join('\n');
  expect(readTrace(log).requests.map(({ size }) => size)).toEqual([1, 2, 3, 4]);
});

test.each([
  'newfstatat(3</d/log>, "", {st_mode=S_IFREG|0644, st_size=7000, ...}, AT_EMPTY_PATH) = 0',
  'statx(AT_FDCWD</d>, "log", 0, STATX_ALL, {stx_mask=STATX_ALL, stx_mode=S_IFREG|0644, stx_size=7000, ...}) = 0',
  'lseek(3</d/log>, 0, SEEK_END) = 7000',
  'ftruncate(3</d/log>, 7000) = 0',
  'fallocate(3</d/log>, 0, 1000, 6000) = 0',
])("an append goes to the file's end, as shown by %s", (line) => {
  const open = 'openat(AT_FDCWD</d>, "log", O_WRONLY|O_APPEND) = 3</d/log>';
  expect(requestsIn(`${open}\n${line}\nwrite(3</d/log>, ""..., 5) = 5`)).toEqual(['0 w 0 7000 5']);
});
