// What a table's names and values are taken to mean, and that every assumption is told.
import { expect, test } from 'vitest';
import { brief, complaint, readTrace, sized } from './read-trace';

const table = (header, ...rows) => `${[header, ...rows].join('\n')}\n`;
const warning = (text) => [expect.stringContaining(text)];

test.each(['T', 'kind', 'D', 'flags'])('a column of R and W called %s is the direction', (name) => {
  expect(sized(readTrace(table(`${name},offset,size`, 'R,0,512', 'WS,512,1024', 'RA,0,512')))).toBe(
    'r512 w1024 r512',
  );
});

test('a column of R and W outranks one that is merely called `type`', () => {
  const trace = readTrace(table('type,mode,offset,size', 'meta,W,0,512', 'data,R,512,512'));
  expect([sized(trace), trace.notes]).toEqual(['w512 r512', expect.stringContaining('unused: `type`')]);
});

test('names may be qualified, but a file’s size is not a request’s', () => {
  const trace = readTrace(
    table('issue_time_us,file_size,io.op,file_offset,request_io_size', '5,9000,write,512,1024'),
  );
  expect([brief(trace), trace.notes]).toEqual([
    ['0 w 0 512 1024'],
    expect.stringContaining('unused: `file_size`'),
  ]);
});

test.each([
  ['op [write:0, read:1, delete:2]', '1', '0'],
  ['type (0=R, 1=W)', '0', '1'],
  ['is_write', 'false', 'TRUE'],
  ['isRead', '1', '0'],
])('the header `%s` explains its codes', (name, read, write) => {
  expect(
    sized(readTrace(table(`# time (ms), ${name}, key, length (B)`, `0,${read},a,70`, `9,${write},b,30`))),
  ).toBe('r70 w30');
});

test('unknown codes get both remedies, and only for the codes that are there', () => {
  const said = complaint(table('op,key', '1,a', '1,b'));
  expect(said).toContain(
    'either `columns: {op: {column: 1, read: 1}}` or `columns: {op: {column: 1, write: 1}}`',
  );
  expect(readTrace(table('op,key', '1,a', '1,b'), 'columns: { op: none }').reads).toBe(2);
  expect(complaint('7 8 9 10 11 12\n')).toMatch(/1 `7`, 2 `8`.*a name or a number for `offset`/);
});

test('a name that only may have a role gets it only if the values bear that out', () => {
  const trace = readTrace(
    table('key,size,event_time,ttl,request_type', 'a,5,noon,long,7', 'b,6,dusk,short,8'),
  );
  expect([sized(trace), trace.seconds, trace.warnings]).toEqual([
    'r5 r6',
    undefined,
    warning('if `request_type` is the operation'),
  ]);
  expect(sized(readTrace(table('url,bytes,method', '/a,5,GET', '/a,0,HEAD', '/b,6,POST')))).toBe('r5 w6');
});

test('an assumed size is named, and is a warning if a column may hold the real one', () => {
  expect(readTrace(table('key,colour', 'a,red'), 'size: 1KiB')).toMatchObject({
    notes: expect.stringContaining('each request is 1 KiB'),
    warnings: [],
  });
  const doubtful = table('offset,payload_bytes', '0,700');
  expect(readTrace(doubtful).warnings).toEqual(warning('if `payload_bytes` is the size'));
  expect(readTrace(doubtful, 'columns: { size: none }').warnings).toEqual([]);
  expect(readTrace('0,700\n', 'columns: { offset: 1 }').warnings).toEqual(
    warning('if `column 2` is the size'),
  );
});

test('a column of two values that may be the direction is not passed over in silence', () => {
  expect(readTrace(table('key,write_flag', 'a,0', 'b,1')).warnings).toEqual(
    warning('all are reads; if `write_flag`'),
  );
});

test('sizes beside an LBA are sectors if bytes would make no sense', () => {
  const trace = readTrace(table('lba,len', '100,8', '900,16', '50,1'));
  expect([sized(trace), trace.warnings]).toEqual(['r4096 r8192 r512', warning('`len` has no unit')]);
  expect(readTrace(table('lba,len', '100,4096', '900,512'))).toMatchObject({ warnings: [] });
  expect(sized(readTrace(table('lba,len', '0,1024', '1024,1024', '2048,1024')))).toBe(
    'r524288 r524288 r524288',
  );
  expect(sized(readTrace(table('lba,bytes', '100,8')))).toBe('r8');
});

test('offsets are sectors if requests then follow on from one another', () => {
  const trace = readTrace(table('offset,size', '1001,4096', '1009,4096', '1017,8192', '1033,512'));
  expect([trace.requests[1].offset, trace.warnings]).toEqual([1009 * 512, warning('`offset` has no unit')]);
  expect(readTrace(table('offset,size', '1001,4096', '77,4096', '3017,8192', '33,512')).warnings).toEqual(
    warning('start within sectors'),
  );
});

test('sectors that look like bytes are doubted', () => {
  const rows = [3, 9, 4, 7, 12].map((page, i) => `${1e6 * i} 0 ${4096 * page} 4096 1`);
  expect(readTrace(rows.join('\n')).warnings).toEqual(warning('as bytes would be'));
});

test('a table made from blktrace counts each request once, with its flushes', () => {
  const rows = [
    'Q,W,8,8',
    'G,W,8,8',
    'D,W,8,8',
    'C,W,8,8',
    'Q,FWFS,16,8',
    'Q,FWS,,',
    'Q,N,0,0',
    'D,R,0,1',
    'Q,R,0,1',
  ];
  const trace = readTrace(table('action,rwbs,sector,sectors', ...rows));
  expect(sized(trace)).toBe('w4096 f0 w4096 f0 f0 r512');
  expect(trace.notes).toContain('`action` is not Q, as other stages of the same requests: 4');
});

test('the same disk of two hosts is two volumes, and an object with offsets is one', () => {
  expect(readTrace(table('host,disk,offset', 'a,0,0', 'b,0,0', 'a,0,512')).volumes).toBe(2);
  expect(readTrace(table('object,offset', 'x,0', 'y,0')).volumes).toBe(2);
});

test('a count repeats its row, over as many batches as it takes', () => {
  const trace = readTrace(table('key,op,op_count', 'a,get,10000', 'b,set,0', 'c,set,2'));
  expect([trace.reads, trace.writes, trace.notes]).toEqual([
    10_000,
    2,
    expect.stringContaining('count of 0'),
  ]);
  expect(complaint(table('key,op_count', 'a,9999999'))).toContain(
    ':2: the count `9999999` is not within the limit',
  );
});

test.each([
  ['a CSV file', 'Week one\ntime_s,op,offset\n', '1,R,0\n'],
  ['a file of nothing but keys', 'key,note\n', 'a,x\n'],
  ['an MSR trace', 'Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime\n', '5,a,0,Read,0,512,9\n'],
  ['files with no header but a byte-order mark', '', '5,a,0,Read,0,512,9\n'],
])('the header of %s may come again, as where files were joined', (_, header, row) => {
  const once = `\uFEFF${header}${row}${row}`;
  expect(readTrace(once + once + once)).toMatchObject({ reads: 6, warnings: [] });
});

test('a different header later in the file is an error, since its columns may differ', () => {
  expect(complaint('offset,size\n0,512\n0,512\n0,512\nsize,offset\n512,0\n')).toContain(
    ':5: the offset `size`',
  );
});

test('columns that may be out of step are warned of', () => {
  expect(readTrace(table('offset,size', '0,512', '0,512', '1,048,576,512')).warnings).toEqual(
    warning('at line 4'),
  );
  expect(readTrace(table('offset size', '1 0 512', '2 512 512')).warnings).toContainEqual(
    expect.stringContaining('2 names and its rows have 3 fields'),
  );
});

test('`columns` beside a format that cannot use it is not ignored in silence', () => {
  expect(readTrace('1\n2\n', 'format: ids, columns: { id: 1 }').warnings).toEqual(
    warning('`columns` is not used'),
  );
});
