// The formats of published cache and object traces. The rows are made up, in each format's documented layout.
import { expect, test } from 'vitest';
import { folderWith, run } from '../support';
import { brief, complaint, idsOf, readTrace, sized } from './read-trace';

const lines = (...rows) => `${rows.join('\n')}\n`;

test("Meta's key-value traces repeat rows, add the key's size and keep TTLs", () => {
  const early = readTrace(lines('key,op,size,op_count,key_size', '17,GET,40,2,10', '17,DELETE,0,1,10'));
  expect([early.format, sized(early), early.seconds]).toEqual(['meta-kvcache', 'r50 r50 d10', undefined]);
  const content = lines(
    'op_time,key,key_size,op,op_count,size,cache_hits,usecase,ttl',
    '600000000,12,8,GET_LEASE,2,0,0,5,0',
    '600000007,12,8,SET_LEASE,1,92,0,5,30',
    '600000009,12ab,8,GET,1,2,1,5,0',
  );
  const late = readTrace(content);
  expect([sized(late), idsOf(late), late.seconds, late.requests[2].ttl]).toEqual([
    'r8 r8 w100 r10',
    [0, 0, 0, 1],
    9,
    30,
  ]);
  expect(late).toMatchObject({ warnings: [], notes: 'unused: `cache_hits` and `usecase`' });
  // Explaining one column does not lose the others.
  expect(readTrace(content, 'columns: { op: { column: op, read: GET_LEASE } }').requests).toEqual(
    late.requests,
  );
});

test("Meta's block traces have offsets within each shard of a block", () => {
  const trace = readTrace(
    lines(
      'op_time,block_id,block_id_size,io_size,io_offset,user_name,op_name,op_count,host_name,rs_shard_id',
      '1700000000,ab-1,40,900,100,u,getChunkData.Permanent,2,h,0',
      '1700000002,ab-1,40,300,0,u,putChunk.NotInitialized,1,h,3',
    ),
  );
  expect([trace.format, brief(trace)]).toEqual([
    'meta-tectonic',
    ['0 r 0 100 900', '0 r 0 100 900', '2000000000 w 1 0 300'],
  ]);
});

test("Meta's CDN traces are all reads, of whole objects or of ranges", () => {
  const trace = readTrace(
    lines(
      'timestamp,cacheKey,OpType,objectSize,responseSize,responseHeaderSize,rangeStart,rangeEnd,TTL,SamplingRate',
      '1690000000000,k,1,9000,9300,300,-1,-1,60,1',
      '1690000000100,k,1,9000,9300,300,0,8999,60,1',
      '1690000000200,k,1,9000,400,300,100,199,60,1',
      '1690000000500,m,1,-1,700,300,-1,-1,0,1',
    ),
  );
  expect([trace.format, sized(trace), idsOf(trace), trace.seconds]).toEqual([
    'meta-cdn',
    'r9000 r9000 r100 r700',
    [0, 0, 1, 2],
    0.5,
  ]);
  expect(trace.requests.map(({ ttl }) => ttl)).toEqual([60, 60, 60, 0]);
});

test('Thesios gives the size of the request, not of the disk operation', () => {
  const trace = readTrace(
    lines(
      'filename,file_offset,c_time,op_type,request_io_size_bytes,disk_io_size_bytes,start_time',
      'aa,70,1500000000,READ,900,4096,1710000000.000000001',
      'bb,0,1500000000,WRITE,30,0,1710000000.000000004',
    ),
  );
  expect([trace.format, brief(trace)]).toEqual(['thesios', ['0 r 0 70 900', '3 w 1 0 30']]);
});

test.each([
  [
    'wikimedia',
    lines(
      'relative_unix\thashed_path_query\timage_type\tresponse_size\ttime_firstbyte',
      '0\t-5\tpng\t70\t1E-4',
      '2\t5\tpng\t30\t1E-4',
      '2\t-5\tpng\t70\t1E-4',
    ),
  ],
  [
    'tencent-photo',
    lines(
      '20160229235959 0a1b 5 m 70 1 PC 0',
      '20160301000000 0a1b 5 l 30 0 PHONE 4',
      '20160301000001 0a1b 5 m 70 1 PC 0',
    ),
  ],
  [
    'rocksdb',
    [
      [0, 4, 70],
      [1, 5, 30],
      [2, 4, 70],
    ]
      .map(
        ([s, id, size]) => `170000000${s}000000,${id},9,${size},0,default,2,31,1,0,7,7,0,0,1,9,1,0,16,24,0\n`,
      )
      .join(''),
  ],
  ['webcachesim', lines('8 4 70', '9 5 30', '10 4 70')],
  [
    'ibm-cos',
    lines(
      '500 REST.GET.OBJECT 0a 70 0 69',
      '900 REST.HEAD.OBJECT 0a 70',
      '1000 REST.GET.OBJECT 0a 70 10 39',
      '2500 REST.GET.OBJECT 0a 70',
    ),
  ],
])('%s is told from its content', (format, content) => {
  const trace = readTrace(content);
  expect([trace.format, sized(trace), idsOf(trace), trace.seconds]).toEqual([
    format,
    'r70 r30 r70',
    [0, 1, 0],
    2,
  ]);
});

test('IBM COS has writes and deletions, says that it left out heads, and cuts huge objects down aloud', () => {
  const trace = readTrace(
    lines(
      '1 REST.PUT.OBJECT a 5000000000',
      '2 REST.HEAD.OBJECT a 5',
      '3 REST.COPY.OBJECT b 9',
      '4 REST.DELETE.OBJECT a',
    ),
  );
  expect([sized(trace), trace.notes]).toEqual([
    `w${2 ** 30} w9 d0`,
    expect.stringContaining('HEAD requests left out'),
  ]);
  expect(trace.warnings).toEqual([expect.stringContaining('cut down to the limit of 1 GiB: 1, at line 1')]);
});

test('IBM COS writes the range of an empty object as `0 -1`', () => {
  expect(sized(readTrace('5 REST.GET.OBJECT 0a 0 0 -1\n'))).toBe('r0');
});

test('three numbers are not taken for time, id and size unless the first rises', () => {
  expect(complaint(lines('1 800 8', '0 808 8', '1 40 16'))).toContain('say which with `columns`');
  expect(readTrace(lines('1 800 8', '2 808 8', '3 40 16')).warnings).toContainEqual(
    expect.stringContaining('by their shape alone'),
  );
});

test("a Twitter key may hold commas, and a name in FIU's traces spaces", () => {
  const twitter = readTrace(
    lines('0,a,1,9,1,get,0', '0,a,b,3,7,1,set,60', '0,a,1,9,1,get,0', '0,a,b,3,7,1,get,0', '0,a,1,9,1,get,0'),
  );
  expect([sized(twitter), idsOf(twitter), twitter.requests[1].ttl]).toEqual([
    'r10 w10 r10 r10 r10',
    [0, 1, 0, 1, 0],
    60,
  ]);
  const fiu = ['sh', 'sh', 'Web Content'].map((name) => `9 1 ${name} 2 8 W 8 0 ${'ab'.repeat(16)}`);
  expect(brief(readTrace(lines(...fiu)))).toEqual(new Array(3).fill('0 w 0 1024 4096'));
});

/** Each record is time, id, size, operation and TTL. */
function lcs(version, records, count = records.length) {
  const length = [24, 28, 36, 40, 44][version - 1];
  const bytes = Buffer.alloc(8192 + length * records.length);
  for (const at of [0, 8184]) bytes.writeBigUInt64LE(0x123456789abcdef0n, at);
  bytes.writeUInt32LE(version, 8);
  bytes.writeUInt32LE(count, 24);
  for (const [i, [seconds, id, size, op, ttl]] of records.entries()) {
    const words = [
      seconds,
      id,
      0,
      size,
      ...(version === 1 ? [] : version === 2 ? [op + 256] : [0, op + 256, ttl]),
      -1,
      -1,
    ];
    words.forEach((word, j) => bytes.writeInt32LE(word, 8192 + length * i + 4 * j));
  }
  return bytes;
}

const RECORDS = [
  [50, 7, 70, 1, 0],
  [51, 8, 30, 3, 90],
  [53, 7, 70, 9, 0],
];

test.each([
  [1, 'r70 r30 r70', 0],
  [2, 'r70 w30 d70', 0],
  [3, 'r70 w30 d70', 90],
  [5, 'r70 w30 d70', 90],
])('lcs version %i is read past its header', (version, expected, ttl) => {
  const trace = readTrace(lcs(version, RECORDS));
  expect([trace.format, sized(trace), idsOf(trace), trace.seconds, trace.requests[1].ttl]).toEqual([
    'lcs',
    expected,
    [0, 1, 0],
    3,
    ttl,
  ]);
});

test('an lcs file that has lost records says so, and is not read as oracleGeneral', () => {
  expect(readTrace(lcs(1, RECORDS, 10)).warnings).toEqual([expect.stringContaining('3 of the 10 requests')]);
  expect(complaint(lcs(1, RECORDS), 'format: oracleGeneral')).toContain('use `format: lcs`');
});

test('raw keys are read once they are named, and never taken for another format', () => {
  const bytes = Buffer.from(BigUint64Array.from({ length: 30 }, (_, i) => BigInt(i % 3)).buffer);
  expect(complaint(bytes)).toContain('`keys32` or `keys64`');
  expect(idsOf(readTrace(bytes, 'format: keys64')).slice(0, 5)).toEqual([0, 1, 2, 0, 1]);
  expect(readTrace(bytes, 'format: keys32').reads).toBe(60);
});

test('vscsiStats version 2 is read, and commands that move no data are counted out', () => {
  const record = (command, sector, us) =>
    Buffer.from(Uint32Array.of(command + (2 << 24), 1, 4096, 1, sector, 0, us, 0, 5, 0).buffer);
  const trace = readTrace(
    Buffer.concat([...new Array(10).fill(record(0x28, 2, 7)), record(0x12, 0, 8), record(0x2a, 4, 9)]),
  );
  expect([trace.format, brief(trace).slice(9)]).toEqual(['vscsi', ['0 r 0 1024 4096', '2000 w 0 2048 4096']]);
  expect(trace.notes).toContain('not reads, writes or flushes: 1, at line 11');
});

test('a footprint counts each object at the largest that it is written', () => {
  const folder = folderWith({
    t: lines(
      '0,a,10,0,1,get,0',
      '0,a,10,490,1,set,0',
      '0,a,10,90,1,set,0',
      '0,b,10,40,1,get,0',
      '0,b,10,900,1,get,0',
    ),
  });
  expect(run('{ workload: w, trace: t }', folder)[0].profile.footprintBytes).toBe(550);
});
