import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { SHARED, sharedTest } from '../support';
import { brief, complaint, readTrace } from './read-trace';

/** The same two requests, a second apart on two volumes. */
const PAIR = ['0 r 0 1024 4096', '1000000000 w 1 2048 512'];
const TABULAR = {
  msr: '128166372003061629,hm,0,Read,1024,4096,1331\n128166372013061629,hm,1,Write,2048,512,200\n',
  spc: '0,2,4096,r,0.500000\n1,4,512,W,1.500000\n',
  alibaba: '7,R,1024,4096,1577808000000626\n9,W,2048,512,1577808001000626\n',
  tencent: '1538323200,2,8,0,1283\n1538323201,4,1,1,1360\n',
  systor:
    'Timestamp,Response,IOType,LUN,Offset,Size\n1455591600.25,0.000505,R,0,1024,4096\n1455591601.25,,W,4,2048,512\n',
  fiu: '5000000000 77 cat 2 8 R 8 0 0123456789abcdef0123456789abcdef\n6000000000 77 db 4 1 W 8 16 0123456789abcdef0123456789abcdef\n',
  mqsim: '938513000 4 2 8 1\n1938513000 3 4 1 0\n',
};

describe.each(Object.entries(TABULAR))('%s', (format, text) => {
  test.each(
    Object.entries({
      clean: text,
      'UTF-16 and CRLF': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'semicolons and decimal commas': text.replace(/[, ]/g, ';').replaceAll('.', ','),
      'quotes and capitals': text.toUpperCase().replace(/[^, \n]+/g, '"$&"'),
      'a title, blank rows and no last newline': `My trace\n\n${text.replace('\n', '\n\n').trimEnd()}`,
      gzip: gzipSync(text),
    }),
  )('is told from its content: %s', (_, content) => {
    const trace = readTrace(content);
    expect([trace.format, trace.volumes, brief(trace)]).toEqual([format, 2, PAIR]);
  });
});

test('a file that fits two formats asks which it is, and a header outranks a likeness', () => {
  const either = '100,8,8,1,1\n101,16,8,1,0\n';
  expect(complaint(either)).toContain('it could be `tencent` or `mqsim`; choose one with `format`');
  expect(readTrace(either, 'format: MQSim').reads).toBe(1);
  expect(readTrace('disk,op,offset,size,time_ms\n0,R,0,512,1\n0,W,0,512,2\n')).toMatchObject({
    format: 'csv',
    seconds: 0.001,
  });
});

test('a damaged first line is reported, not taken for a title', () => {
  expect(complaint(`0,2,4O96,r,0.1\n${TABULAR.spc.repeat(3)}`)).toContain(':1: the size `4O96`');
  expect(complaint(`1,hm,0,Read\n${TABULAR.msr.repeat(3)}`)).toContain(':1: it has 4 of the 6 fields');
});

test('numbers that a spreadsheet has respelt do not hide a format, and a near miss is named', () => {
  const grouped = (digits) => `"${BigInt(digits).toLocaleString('en-US')}"`;
  expect(brief(readTrace(TABULAR.msr.replace(/\d+/g, '$&.0')))).toEqual(PAIR);
  expect(brief(readTrace(TABULAR.msr.replace(/\d+/g, grouped)))).toEqual(PAIR);
  expect(complaint(TABULAR.msr.replace(/Read|Write/g, 'Lesen'))).toContain(
    'it would be `msr`, but column 4 holds `Lesen`',
  );
});

test('rows of the right shape are not taken for a format if their times and volumes do not behave as its do', () => {
  const rows = (each) => Array.from({ length: 30 }, (_, i) => `${each(i)}\n`).join('');
  expect(complaint(rows((i) => `${100 * i},R,${8 * i},8,${(37 * i) % 11}`))).toContain(
    'say which with `columns`',
  );
  expect(readTrace(rows((i) => `1,R,${512 * i},512,${100 * i}`)).warnings).toEqual([
    expect.stringContaining('`format: alibaba`'),
  ]);
  expect(
    readTrace(
      rows((i) => `${i} 0 ${8 * i + 1} 8 1`),
      'format: mqsim',
    ).warnings,
  ).toEqual([expect.stringContaining('1 ns apart')]);
});

test("SPC's optional fields are passed over", () => {
  expect(brief(readTrace('0,2,4096,r,0.5,host/a\n1,4,512,W,1.5,0x1,2.5,note\n'))).toEqual(PAIR);
});

test('a Systor row with no type is left out, and any other damage is reported', () => {
  const withRow = (row) => TABULAR.systor.replace('\n1455591601', `\n${row}$&`);
  expect(brief(readTrace(withRow('1455591601.0,,,2,512,512')))).toEqual(PAIR);
  expect(complaint(withRow('1455591601.0,,R,2,,512'))).toContain(':3: the offset is empty');
});

test("Twitter's keys are text, sizes add up, and deletes are kept apart", () => {
  const { requests, deletes } = readTrace(
    '0,z4:aB,10,90,1,get,0\n0,z4:ab,10,5,1,set,60\n1,z4:aB,10,0,2,delete,0\n',
  );
  expect(requests.map(({ op, size }) => op + size)).toEqual(['r100', 'w15', 'd10']);
  expect([requests[0].id === requests[1].id, requests[0].id === requests[2].id, deletes]).toEqual([
    false,
    true,
    1,
  ]);
});

test('ARC lines count 512 B blocks, and LIRS separators are no requests', () => {
  expect(brief(readTrace('110765 64 0 0\n3 1 0 1\n'))).toEqual([
    `0 r 0 ${110765 * 512} 32768`,
    '0 r 0 1536 512',
  ]);
  expect(readTrace('1\n2\n*\n1\n', 'format: lirs').requests.map(({ id }) => id)).toEqual([1n, 2n, 1n]);
});

const BLKPARSE = `  8,0    3        1     0.000000000   697  Q   W 8 + 8 [kjournald]
  8,0    3        2     0.000001000   697  G   W 8 + 8 [kjournald]
  8,0    3        3     0.000002000   697  D   W 8 + 8 [kjournald]
  8,0    3        4     0.000003000   697  P   N [kjournald]
  8,16   1        1     0.000004000    12  Q  RA 16 + 1 [cat]
  8,0    3        5     0.000005000   697  Q FWS [kjournald]
  8,0    3        6     0.000006000   697  Q  DS 32 + 8 [fstrim]
CPU3 (8,0):
 Reads Queued:           0,        0KiB\t Writes Queued:           1,        4KiB
Events (8,0): 6 entries
`;

test('blkparse counts each request once, with or without queue events, and passes over its summary', () => {
  expect(brief(readTrace(BLKPARSE))).toEqual([
    '0 w 0 4096 4096',
    '4000 r 1 8192 512',
    '5000 f 0 0 0',
    '6000 d 0 16384 4096',
  ]);
  expect(brief(readTrace(BLKPARSE.replace(/.* Q .*\n/g, '')))).toEqual(['0 w 0 4096 4096']);
  expect(readTrace(BLKPARSE.replace('CPU3 (8,0):', 'kjournald (697)')).requests).toHaveLength(4);
  expect(complaint(BLKPARSE.replace('8,16   1', 'oops'))).toContain(':5: it is not a blkparse event');
});

test('fio iologs of both versions keep their files, waits and syncs', () => {
  const expected = ['0 r 0 1024 4096', '500000 w 1 0 512', '500000 f 1 0 0'];
  expect(
    brief(
      readTrace(
        'fio version 2 iolog\n/a add\n/a open\n/a read 1024 4096\n/a wait 500 0\n/b c write 0 512\n/b c sync 0 0\n/a close\n',
      ),
    ),
  ).toEqual(expected);
  expect(
    brief(
      readTrace(
        'fio version 3 iolog\n1 /a add\n20 /a read 1024 4096\n520 /b write 0 512\n520 /b datasync 0 0\n',
      ),
    ),
  ).toEqual(expected);
});

test('a second run in an iolog follows the first, and sync_file_range makes nothing durable', () => {
  const once = 'fio version 3 iolog\n10 /a write 0 512\n30 /a sync_file_range 0 0\n';
  expect(brief(readTrace(once + once))).toEqual(['0 w 0 0 512', '30000 w 0 0 512']);
});

function oracleGeneral(count) {
  const bytes = Buffer.alloc(24 * count);
  for (let i = 0; i < count; i++) {
    bytes.writeUInt32LE(100 + i, 24 * i);
    bytes.writeBigUInt64LE(2n ** 63n + BigInt(i), 24 * i + 4);
    bytes.writeUInt32LE(700, 24 * i + 12);
    bytes.writeBigInt64LE(-1n, 24 * i + 16);
  }
  return bytes;
}

/** A zstd frame of stored blocks, or of blocks that each repeat one byte. */
function zstd(blocks) {
  const framed = blocks.flatMap((block, i) => {
    const header = Buffer.alloc(3);
    header.writeUIntLE(
      ((block.repeat ?? block.length) << 3) | (block.repeat ? 2 : 0) | +(i === blocks.length - 1),
      0,
      3,
    );
    return [header, block.repeat ? Buffer.of(block.byte) : block];
  });
  return Buffer.concat([Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x38), ...framed]);
}

test('binary records read the same plain or compressed, wherever the chunks fall', () => {
  const bytes = oracleGeneral(30_000);
  const pieces = Array.from({ length: Math.ceil(bytes.length / 50_001) }, (_, i) =>
    bytes.subarray(i * 50_001, (i + 1) * 50_001),
  );
  const plain = readTrace(bytes);
  expect(plain.requests[29_999]).toMatchObject({ ns: 29_999e9, size: 700, id: 2n ** 63n + 29_999n });
  for (const packed of [
    gzipSync(bytes),
    Buffer.concat(pieces.map((piece) => gzipSync(piece))),
    zstd(pieces),
  ]) {
    expect(brief(readTrace(packed)).join()).toBe(brief(plain).join());
  }
});

test('cut, corrupt and runaway files are refused', () => {
  const packed = gzipSync('1\n2\n3\n'.repeat(100), { level: 0 });
  expect(() => readTrace(oracleGeneral(20).subarray(0, -5))).toThrow('cut short');
  expect(complaint(packed.subarray(0, -30))).toContain('damaged or cut short');
  expect(complaint(Buffer.from(packed).fill('7', 21, 22))).toContain('checksum is wrong');
  expect(complaint(zstd([Buffer.from('1\n2\n')]).subarray(0, -1))).toContain('damaged or cut short');
  expect(complaint(zstd(new Array(20_000).fill({ repeat: 2 ** 17, byte: 10 })))).toContain(
    'expands past the limit of 200 times',
  );
});

const binary = (start, atBytes = 0) =>
  Buffer.from(('\0'.repeat(atBytes) + start).padEnd(1024, '\0'), 'latin1');

test.each([
  ['compressed with lz4', binary('\x04\x22\x4d\x18')],
  ["perf's binary output", binary('PERFILE2')],
  [
    'only a pointer to a file in Git LFS',
    'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n',
  ],
  ['JSON', '{"op": "read", "at": 4}\n{"op": "read", "at": 5}\n'],
  ['not text', Buffer.from(Array.from({ length: 400 }, (_, i) => 1 + ((i * 7919) % 255)))],
])('a file that is %s is told so', (what, content) => {
  expect(complaint(content)).toContain(`the trace \`t\`: it is ${what}`);
});

sharedTest('the real traces are told apart, and three forms of one agree', () => {
  const read = (name) => readTrace(readFileSync(join(SHARED, 'traces', name)));
  const [csv, vscsi, oracle] = ['csv', 'vscsi', 'oracleGeneral.bin'].map((ending) =>
    read(`cloudPhysicsIO.${ending}`),
  );
  const shapes = ({ requests }) => requests.map(({ op, offset, size }) => `${op} ${offset} ${size}`).join();
  expect([vscsi.format, vscsi.reads, shapes(vscsi) === shapes(csv)]).toEqual(['vscsi', 46_974, true]);
  expect([oracle.format, oracle.requests.every(({ id }, i) => id === csv.requests[i].id)]).toEqual([
    'oracleGeneral',
    true,
  ]);
  const mqsim = read('mqsim-tpcc-small.trace');
  expect([mqsim.format, mqsim.requests.length]).toEqual(['mqsim', 6999]);
});
