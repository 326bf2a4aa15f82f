// Compressed files, archives, several files as one trace, and files that change.
import { appendFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Batch } from '../../core/engine/batch';
import { inputsOf } from '../../core/notebook/inputs';
import { DiskFile } from '../../core/workloads/traces/input/disk-file';
import { compressedTarListing } from '../../core/workloads/traces/input/tar';
import { withTrace } from '../../core/workloads/traces/trace';
import { cell, errorsOf, folderWith, planOf } from '../support';
import { brief, complaint, readFiles, readTrace } from './read-trace';

const TEXT = '5,a,0,Read,512,4096,9\n10000005,a,0,Write,0,512,9\n';
const PAIR = ['0 r 0 512 4096', '1000000000 w 0 0 512'];
/** `TEXT`, as `xz` and `bzip2` compress it. */
const PACKED = {
  xz: '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4AAwACtdABqLCKO49IBFYxzpFR01InvLZ0XkHGgBR4BjwxOcUfoTRrBxdTmf46Rc4AAAAHtb18o9AAADAAFHMdNsYM4ftvN9AQAAAAAEWVo=',
  bzip2:
    'QlpoOTFBWSZTWdoTZ5YAAA7bgBAQAAR3IBCAJiAUACAAMU0yMTExBKmmp6RpvU1Ho+SdnkwnuIb2zGkoHIdXEx2wJVNf1wXckU4UJDaE2eWA',
};

const zip = (files, options = {}) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
      options,
    ),
  );

function tarEntry(name, content, type = '0') {
  const [header, body] = [Buffer.alloc(512), Buffer.from(content)];
  header.write(name.slice(0, 100));
  header.write(
    `${body.length.toString(8).padStart(11, '0')}\0${'0'.repeat(11)}\0${' '.repeat(8)}${type}`,
    124,
  );
  header.write('ustar\x0000', 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  const entry = Buffer.concat([header, body, Buffer.alloc(-body.length & 511)]);
  return name.length > 100 ? Buffer.concat([tarEntry('././@LongLink', `${name}\0`, 'L'), entry]) : entry;
}

const tar = (files) =>
  Buffer.concat([
    ...Object.entries(files).map(([name, content]) => tarEntry(name, content)),
    Buffer.alloc(1024),
  ]);

const ARCHIVES = {
  zip,
  'stored zip': (files) => zip(files, { level: 0 }),
  tar,
  'tar.gz': (files) => gzipSync(tar(files)),
};

test.each(Object.entries(PACKED))('%s is read, in one stream or several, and is checked', (_, base64) => {
  const bytes = Buffer.from(base64, 'base64');
  expect(brief(readTrace(bytes))).toEqual(PAIR);
  expect(readTrace(Buffer.concat([bytes, bytes, bytes])).requests).toHaveLength(6);
  expect(complaint(bytes.subarray(0, -6))).toContain('damaged or cut short: it ends too soon');
  expect(complaint(Buffer.from(bytes).fill(1, 50, 52))).toContain('damaged or cut short');
});

const msr = (disk, ...tenths) =>
  tenths.map((tenth) => `${130e15 + tenth * 1e6},web,${disk},Read,${512 * tenth},512,1\n`).join('');
const order = ({ requests }) => requests.map(({ ns, file }) => `${ns / 1e8}:${file}`).join(' ');

test.each(Object.entries(ARCHIVES))(
  'the traces in a %s are merged, and its other files are named',
  (_, archive) => {
    const long = `${'deep/'.repeat(30)}b.csv.gz`;
    const bytes = archive({
      'README.txt': 'Read me.',
      'a.csv': msr(0, 1, 4),
      [long]: gzipSync(msr(1, 2, 3)),
      'disks.csv': '0,9\n1,9\n',
    });
    const trace = readTrace(bytes);
    expect([order(trace), trace.notes]).toEqual(['0:0 1:1 2:1 3:0', expect.stringContaining('`README.txt`')]);
    expect(trace.warnings).toEqual([expect.stringContaining('as no trace like the others: `disks.csv`')]);
    expect(readTrace(bytes, 'member: b.*')).toMatchObject({ reads: 2, warnings: [] });
    expect(complaint(bytes, 'member: c.csv')).toContain('holds no file called `c.csv`, only `README.txt`');
    expect(complaint(archive({ 'a.csv': `${msr(0, 1, 2, 3)}oops\n` }))).toMatch(/t\/a\.csv:4: /);
    expect(
      complaint(archive({ 'a.csv': msr(0, 1).repeat(200) }).subarray(0, 140 + 500 * (archive === tar))),
    ).toContain('cut short');
  },
);

test("a zip's checksum is verified, and what it expands to is limited", () => {
  const stored = zip({ a: TEXT }, { level: 0 });
  expect(complaint(stored.fill('7', stored.indexOf('4096'), stored.indexOf('4096') + 1))).toContain(
    'checksum is wrong',
  );
  // Each member alone is within the limit.
  const inner = Buffer.concat(new Array(40).fill(gzipSync(`${'k'.repeat(2 ** 15)}\n`.repeat(32))));

  expect(complaint(zip({ a: inner, b: inner }))).toContain('expands past the limit');
});

test('a compressed tar is not listed past a huge member, and what follows that is found at its end', () => {
  const file = new DiskFile(join(folderWith({ t: gzipSync(tar({ a: 'x'.repeat(5000), b: 'y' })) }), 't'));
  const listing = compressedTarListing(file, () => true, 2000);
  expect(listing).toMatchObject({ members: [{ name: 'a' }], isWhole: false });
  for (const stream = listing.members[0].open(file); stream.next(););
  file.close();
  expect(listing.unlisted).toBe('b');
});

test.each(['[a.csv, b.csv, c.csv, empty.csv]', '"*.csv"', '.'])(
  'the files of `trace: %s` are merged by time',
  (trace) => {
    const files = {
      'a.csv': msr(0, 5, 6, 9),
      'b.csv': gzipSync(msr(1, 2, 7)),
      'c.csv': msr(0, 20),
      'empty.csv': '',
    };
    const merged = readFiles(files, `trace: ${trace}`);
    expect([order(merged), merged.file, merged.warnings]).toEqual([
      '0:0 3:1 4:1 5:0 7:1 18:1',
      'a.csv and 3 other files',
      [],
    ]);
    expect(inputsOf(Buffer.from(cell(`{ workload: w, trace: ${trace} }`)), folderWith(files))).toHaveLength(
      4,
    );
  },
);

test('a README and a notebook in a folder of traces are passed over, and named', () => {
  const trace = readFiles({ 'README.txt': 'Hello', 'n.tierbook': '', a: TEXT }, 'trace: .');
  expect([brief(trace), trace.notes]).toEqual([PAIR, 'passed over: `README.txt` and `n.tierbook`']);
});

test('merging many long files gives what sorting all their lines does', () => {
  const times = Array.from({ length: 7 }, (_, file) =>
    Array.from({ length: 5000 }, (_, i) => 900 * file + i * (file + 1)),
  );
  const files = Object.fromEntries(
    times.map((each, file) => [`${file}.csv`, `time_ns,offset\n${each.join(',0\n')},0\n`]),
  );
  const merged = readFiles(files, 'trace: "*.csv"');
  expect(merged.requests.map(({ ns }) => ns).join()).toBe(
    times
      .flat()
      .sort((a, b) => a - b)
      .join(),
  );
  expect(merged.notes).toContain('7 files merged by time, as one volume');
});

test('files without times follow one another, in the order of their numbers or of the list', () => {
  const files = { p10: '3\n', p2: '2\n', p1: '1\n' };
  const ids = (trace) => readFiles(files, `trace: ${trace}`).requests.map(({ id }) => id);
  expect([ids('p*'), ids('[p2, p1]')]).toEqual([
    [1n, 2n, 3n],
    [2n, 1n],
  ]);
});

test('files whose clocks are years apart are not replayed years apart', () => {
  const trace = readFiles(
    { a: 'time_s,offset\n0,0\n2,0\n', b: 'time_s,offset\n1700000000,0\n1700000001,0\n' },
    'trace: [a, b]',
  );
  expect(trace).toMatchObject({
    seconds: 3,
    warnings: [expect.stringContaining('`b` starts more than 30 days after')],
  });
});

test.each([
  ['"*.log"', 'no file matches the trace `*.log`'],
  ['[a, a]', 'is given twice'],
  ['[a, keys]', '`a` has timestamps and `keys` has none'],
  ['[a, gone]', 'cannot read the trace `gone`: no such file'],
  ['a, member: x', 'is no zip or tar archive'],
])('`trace: %s` is refused', (trace, message) => {
  expect(errorsOf(`{ workload: w, trace: ${trace} }`, folderWith({ a: TEXT, keys: '1\n' })).join()).toContain(
    message,
  );
});

test.each(
  Object.entries({
    cut: (path) => truncateSync(path, 200_000),
    overwritten: (path) => writeFileSync(path, '22\n'.repeat(200_000)),
    'added to': (path) => appendFileSync(path, '3\n'),
    replaced: (path) => (writeFileSync(`${path}2`, '2\n'.repeat(200_000)), renameSync(`${path}2`, path)),
  }),
)('a trace that is %s as it is read is an error', (_, change) => {
  const { stream } = planOf('{ workload: w, trace: t }', folderWith({ t: '1\n'.repeat(200_000) })).runs[0]
    .spec.workload.tenants[0].phases[0];
  withTrace(stream, (trace) => {
    const batch = new Batch();
    trace.read(batch);
    change(stream.trace[0]);
    expect(() => trace.summary()).toThrow('changed during the run');
    expect(() => {
      while (trace.read(batch));
    }).toThrow('changed during the run');
  });
});
