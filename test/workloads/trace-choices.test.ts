// Keeping a part of a trace, and looping it.
import { expect, test } from 'vitest';
import { Batch } from '../../core/engine/batch';
import { withTrace } from '../../core/workloads/traces/trace';
import { folderWith, planOf, run } from '../support';
import { brief, complaint, readTrace } from './read-trace';

const CONTENT =
  'time_ms,disk,op,offset,size\n0,sda,R,0,512\n100,sdb,W,0,512\n200,sda,W,512,512\n300,nvme0,R,0,512\n400,sda,D,0,512\n';
const kept = (keep) => readTrace(CONTENT, `keep: { ${keep} }`);
const shown = ({ requests }) => requests.map(({ ns, op }) => op + ns / 1e6).join(' ');

test.each([
  ['volumes: SDA', 'r0 w200 d400'],
  ['volumes: [sd*b, "nv*"]', 'w100 r300'],
  ['ops: write', 'w100 w200'],
  ['from: 100ms, to: 300ms', 'w0 w100'],
  ['volumes: sda, ops: [read, write], from: 50ms', 'w150'],
])('`keep: {%s}` keeps just that', (keep, expected) => {
  expect(shown(kept(keep))).toBe(expected);
});

test('what `keep` cannot find is said, with what there is', () => {
  expect(() => kept('volumes: sdc')).toThrow('no volume `sdc`; its volumes are `sda`, `sdb` and `nvme0`');
  expect(kept('volumes: [sda, sdc]')).toMatchObject({
    volumes: 1,
    warnings: [expect.stringContaining('no volume `sdc`')],
  });
  expect(() => kept('from: 1h')).toThrow('it lasts 400 ms');
  expect(complaint('1\n2\n', 'keep: { to: 1s }')).toContain('no timestamps for `from` and `to`');
  expect(complaint(CONTENT, 'keep: { from: 2s, to: 1s }')).toContain('`to` must be after `from`');
});

test('a span ends the reading, so a bad line after it is never met', () => {
  const content = `time_ms,offset\n${Array.from({ length: 9000 }, (_, i) => `${i},0\n`).join('')}oops\n`;
  expect(readTrace(content, 'keep: { to: 1s }').reads).toBe(1000);
});

test('each pass of a loop starts a mean gap after the one before, on the same volumes', () => {
  const trace = readTrace(CONTENT, 'loop: 2, keep: { to: 150ms }');
  expect(brief(trace)).toEqual([
    '0 r 0 0 512',
    '100000000 w 1 0 512',
    '200000000 r 0 0 512',
    '300000000 w 1 0 512',
  ]);
  expect(trace.notes).toContain('the counts are of 2 passes');
});

test('a looped trace says where each pass ends', () => {
  const plan = planOf(
    '{ workload: w, trace: t, loop: 3 }\n---\n{ experiment: e, run: w, on: dram-ddr4 }',
    folderWith({ t: '1\n'.repeat(5000) }),
  );
  const rowsByPass = [0, 0, 0];
  withTrace(plan.runs[0].spec.workload.tenants[0].phases[0].stream, (trace) => {
    for (const batch = new Batch(); trace.read(batch);) rowsByPass[trace.passesEnded] += batch.length;
    expect([rowsByPass, trace.requestsPerPass]).toEqual([[5000, 5000, 5000], 5000]);
  });
});

const runWith = (keys, experiment) =>
  run(
    `{ workload: w, trace: t, ${keys} }\n---\n{ hierarchy: h, layers: [cache: { device: dram-ddr4, size: 100% }, device: sata-ssd] }\n---\n{ experiment: e, run: w, on: h, ${experiment} }`,
    folderWith({ t: 'time_ms,key\n0,a\n10,b\n20,c\n' }),
  )[0];
const endsEarly = ({ warnings }) => warnings.filter((text) => text.includes('the trace ended'));

test.each(['timed', 'hits'])(
  'in `mode: %s` a trace that ends too soon says so, and looping mends that',
  (mode) => {
    expect(endsEarly(runWith('', `mode: ${mode}, requests: 30`))).toEqual([
      expect.stringMatching(/3 of the 30 requests.*`loop: forever`/),
    ]);
    expect(endsEarly(runWith('', `mode: ${mode}, duration: 1s`))).toEqual([
      expect.stringContaining('before the 1 s'),
    ]);
    expect(
      [runWith('', `mode: ${mode}, requests: 3`), runWith('', `mode: ${mode}`)].flatMap(endsEarly),
    ).toEqual([]);
    const looped = runWith('loop: forever', `mode: ${mode}, requests: 30`);
    expect([looped.metrics.requests, looped.metrics.misses, endsEarly(looped)]).toEqual([30, 3, []]);
  },
);

test('the profile of an endless loop is of one pass', () => {
  expect(
    run('{ workload: w, trace: t, loop: forever }', folderWith({ t: '1\n2\n' }))[0].metrics.requests,
  ).toBe(2);
});
