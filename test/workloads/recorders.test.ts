// What the tools that record a machine's own I/O print. The lines are made up, in the layout that each tool's source gives.
import { expect, test } from 'vitest';
import { brief, complaint, readFiles, readTrace, sized } from './read-trace';

const lines = (...rows) => `${rows.join('\n')}\n`;
/** A write, and half a second later a read of another disk. */
const PAIR = ['0 w 0 4096 8192', '500000000 r 1 1024 512'];

const LOGS = [
  [
    'biosnoop',
    'bcc',
    lines(
      'TIME(s)     COMM           PID     DISK      T SECTOR     BYTES  QUE(ms) LAT(ms)',
      '0.250000    Web Content    31      sda       W 8          8192      0.01    0.40',
      '0.750000    R 2 8          32      sdb       R 2          512       0.01    0.20',
      '^C',
    ),
  ],
  [
    'biosnoop',
    'libbpf, with the time of day',
    lines(
      'TIMESTAMP    COMM           PID     DISK    T    SECTOR     BYTES   LAT(ms)',
      '23:59:59.750 db             31      vda     WS   8          8192      0.400',
      '00:00:00.250 db             31      vdb     RA   2          512       0.200',
    ),
  ],
  [
    'iosnoop',
    '-ts',
    lines(
      'Tracing block I/O. Ctrl-C to end.',
      'STARTs          ENDs            COMM         PID    TYPE DEV      BLOCK        BYTES     LATms',
      '70.100000       70.900000       <...>        31     WS   202,1    8            8192      800.00',
      '70.600000       70.950000       a b          32     R    202,16   2            512       350.00',
      '',
      'Ending tracing...',
    ),
  ],
  [
    'ftrace',
    'ftrace',
    lines(
      '# tracer: nop',
      ' Web Content-31 [000] d..1.  70.100000: block_rq_insert: 8,0 WS 8192 () 8 + 16 be,0,4 [Web Content]',
      ' Web Content-31 [000] .....  70.200000: block_rq_issue: 8,0 WS 8192 () 8 + 16 be,0,4 [Web Content]',
      ' <idle>-0 [000] ..s1.  70.300000: block_rq_complete: 8,0 WS () 8 + 16 be,0,4 [0]',
      ' db-32 [001] .....  70.700000: block_rq_issue: 8,16 R 512 () 2 + 1 [db]',
    ),
  ],
  [
    'ftrace',
    'perf script',
    lines(
      ' db 31 [000] 70.200000: block:block_bio_queue: 8,0 W 8 + 16 [db]',
      '\tffffffff81000000 submit_bio+0x1 ([kernel.kallsyms])',
      ' db 31 [000] 70.250000:  block:block_rq_issue: 8,0 W 8192 () 8 + 16 [db]',
      ' db 31 [000] 70.700000:          1 block:block_bio_queue: 8,16 R 2 + 1 [db]',
    ),
  ],
  [
    'ftrace',
    'the blk tracer',
    lines(
      '# tracer: blk',
      ' db-31 [000] d..1.  70.200000:   8,0    Q  WS 8 + 16 [db]',
      ' db-31 [000] d..1.  70.200001:   8,0    G  WS 8 + 16 [db]',
      ' db-31 [000] d..1.  70.700000:   8,16   Q   R 2 + 1 [db]',
    ),
  ],
  [
    'open-cas',
    'CSV',
    lines(
      'device.id,device.name,file.offset,header.timestamp,io.flush,io.fua,io.lba,io.len,io.operation',
      '1,sda,40,1000,false,false,8,16,Write',
      '2,sdb,,500001000,false,false,2,1,Read',
    ),
  ],
  [
    'open-cas',
    'JSON',
    lines(
      '{"header":{"sid":"1","timestamp":"1000"},"io":{"lba":"8","len":16,"operation":"Write"},"device":{"name":"sda"}}',
      '{"header":{"sid":"2","timestamp":"500001000"},"io":{"lba":"2","len":1},"device":{"name":"sdb"}}',
    ),
  ],
  [
    'procmon',
    'in English',
    lines(
      '"Time of Day","Process Name","PID","Operation","Path","Result","Detail"',
      '"11:59:59.7500000 AM","a.exe","4","WriteFile","C:\\a, b.db","SUCCESS","Offset: 4,096, Length: 8,192, Priority: Normal"',
      '"12:00:00.0000000 PM","a.exe","4","RegOpenKey","HKLM","SUCCESS",""',
      '"12:00:00.2500000 PM","a.exe","4","ReadFile","C:\\c","SUCCESS","Offset: 1,024, Length: 512"',
      '"12:00:01.0000000 PM","a.exe","4","ReadFile","C:\\c","END OF FILE","Offset: 1,536, Length: 512"',
    ),
  ],
  [
    'procmon',
    'in German, with advanced output',
    lines(
      '"Time of Day","Operation","Path","Result","Detail"',
      '"13:00:00,0000000","IRP_MJ_WRITE","C:\\a","SUCCESS","Offset: 4.096, Length: 8.192"',
      '"13:00:00,5000000","FASTIO_READ","C:\\c","SUCCESS","Offset: 1\u00a0024, Length: 512"',
    ),
  ],
];

test.each(LOGS)('%s is read: %s', (format, _, content) => {
  for (const variant of [content, Buffer.from(`\uFEFF${content.replaceAll('\n', '\r\n')}`, 'utf16le')]) {
    const trace = readTrace(variant);
    expect([trace.format, brief(trace), trace.warnings]).toEqual([format, PAIR, []]);
  }
  expect(readTrace(content + content).requests).toHaveLength(4);
});

test('iosnoop without -s has no times', () => {
  const trace = readTrace(
    lines(
      'COMM PID TYPE DEV BLOCK BYTES LATms',
      'db 3 FWS 8,0 18446744073709551615 0 0.1',
      'db 3 WFS 8,0 8 512 0.1',
    ),
  );
  expect([sized(trace), trace.seconds]).toEqual(['f0 w512 f0', undefined]);
});

test.each([
  `${LOGS[0][2]}Possibly lost 40 samples\n`,
  `${LOGS[3][2]}CPU:1 [LOST 12 EVENTS]\n`,
  `# entries-in-buffer/entries-written: 4/900   #P:2\n${LOGS[3][2]}`,
])('a recorder that fell behind is warned of: %#', (content) => {
  expect(readTrace(content).warnings).toEqual([expect.stringMatching(/lost events|only 4 of its 900/)]);
});

test('a device that never shows the counted stage is not dropped in silence', () => {
  const content = lines('253,0 0 1 0.1 9 Q W 8 + 8 [a]', '8,0 0 2 0.2 9 D W 8 + 8 [a]');
  expect(readTrace(content).warnings).toEqual([
    expect.stringContaining('the requests of `8,0` are left out'),
  ]);
});

test("blkparse's wrapped times are those just before its start", () => {
  const times = [
    '0.000000000',
    '1266874889.609551616',
    ...Array.from({ length: 30 }, (_, i) => `${i + 1}.000000000`),
  ];
  const trace = readTrace(lines(...times.map((time) => `8,0 0 1 ${time} 9 Q W 8 + 8 [a]`)));
  expect(trace).toMatchObject({
    writes: 32,
    seconds: 30,
    warnings: [expect.stringMatching(/wrapped.*at line 2/)],
  });
});

test("Open CAS's empty writes are flushes, and a forced write is followed by one", () => {
  const rows = ['1,false,false,0,0,Write', '2,false,true,8,1,Write', '3,false,false,8,2,Discard'];
  expect(
    sized(readTrace(lines('header.timestamp,io.flush,io.fua,io.lba,io.len,io.operation', ...rows))),
  ).toBe('f0 w512 f0 d1024');
});

test("Procmon's paging I/O counts only for files that are not also read or written directly", () => {
  const row = (op, path, detail) => `"${op}","${path}","${detail}"`;
  const paging = 'Offset: 0, Length: 4,096, I/O Flags: Non-cached, Paging I/O';
  const trace = readTrace(
    lines(
      '"Operation","Path","Detail"',
      row('WriteFile', 'C:\\log', 'Offset: 0, Length: 100'),
      row('WriteFile', 'C:\\LOG', 'Offset: -1, Length: 20'),
      row('WriteFile', 'C:\\log', paging),
      row('FlushBuffersFile', 'C:\\log', ''),
      row('ReadFile', 'C:\\a.dll', paging),
    ),
  );
  expect(brief(trace)).toEqual(['0 w 0 0 100', '0 w 0 100 20', '0 f 0 0 0', '0 r 1 0 4096']);
  expect(trace.notes).toContain('paging requests left out');
});

test("fio's logs are traces if they have offsets, and otherwise say how to get them", () => {
  for (const more of ['', ', 0', ', 0x0000, 0']) {
    const trace = readTrace(
      lines(`2, 900, 1, 8192, 4096${more}`, `502, 800, 0, 512, 1024${more}`, `503, 70, 2, 512, 0${more}`),
    );
    expect([trace.format, brief(trace)]).toEqual([
      'fio-log',
      ['0 w 0 4096 8192', '500000000 r 0 1024 512', '501000000 d 0 0 512'],
    ]);
  }
  expect(complaint(lines('1, 900, 1, 4096, 0', '2, 800, 1, 4096, 0'))).toContain(
    'no offsets; record it with `log_offset=1`',
  );
  expect(complaint(lines('500, 900, 1, 0, 0, 0', '1000, 800, 1, 0, 0, 0'))).toContain('holds averages');
});

const [QUEUE, COMPLETE, READ, WRITE, FLUSH, NOTICE] = [1, 8, 1 << 16, 2 << 16, 4 << 16, 1 << 26];

function blktrace(records, isLittle = true) {
  return Buffer.concat(
    records.map(([ms, action, minor, sector, size, note = '']) => {
      const bytes = Buffer.concat([Buffer.alloc(48), Buffer.from(note)]);
      const view = new DataView(bytes.buffer, bytes.byteOffset);
      for (const [at, value] of [
        [0, 0x65617407],
        [24, size],
        [28, action],
        [36, (8 << 20) + minor],
      ])
        view.setUint32(at, value, isLittle);
      view.setBigUint64(8, BigInt(ms * 1e6), isLittle);
      view.setBigUint64(16, BigInt(sector), isLittle);
      view.setUint16(46, note.length, isLittle);
      return bytes;
    }),
  );
}

const EVENTS = [
  [0, NOTICE + 1, 0, 0, 0, 'a note'],
  [100, WRITE + QUEUE, 0, 8, 8192],
  [101, WRITE + COMPLETE, 0, 8, 8192],
  [600, READ + QUEUE, 16, 2, 512],
];

test.each([true, false])("blktrace's binary output is read in either byte order: %#", (isLittle) => {
  const trace = readTrace(
    blktrace([...EVENTS, [700, WRITE + FLUSH + QUEUE, 0, 0, 0]], isLittle),
    'keep: { volumes: "8,*" }',
  );
  expect([trace.format, brief(trace)]).toEqual(['blktrace', [...PAIR, '600000000 f 0 0 0']]);
  expect(complaint(blktrace(EVENTS, isLittle).subarray(0, -3))).toContain(':4: the last record is cut short');
});

test("blktrace's files for each processor are merged at one stage, and one alone is warned of", () => {
  const files = Object.fromEntries(
    [[EVENTS[3]], [EVENTS[2]], [], [EVENTS[1]]].map((events, cpu) => [
      `sda.blktrace.${cpu}`,
      blktrace(events),
    ]),
  );
  const all = readFiles(files, 'trace: sda.blktrace.*');
  expect([brief(all), all.warnings]).toEqual([PAIR, []]);
  expect(readFiles(files, 'trace: sda.blktrace.0').warnings).toEqual([
    expect.stringContaining('`sda.blktrace.1`'),
  ]);
});
