import { expect, test } from 'vitest';
import { expectWithin, folderWith, run } from '../support';
import { complaint, readTrace } from './read-trace';

const withTimes = (times, name = 'time') => `${name},offset\n${times.map((time) => `${time},0\n`).join('')}`;
const secondsOf = ({ requests }) => requests.map(({ ns }) => ns / 1e9);
const warning = (pattern) => [expect.stringMatching(pattern)];
const range = (length, each) => Array.from({ length }, (_, i) => each(i));

test.each([
  ['Unix time in s', 1_700_000_000n, 1n],
  ['Unix time in ms', 1_700_000_000_000n, 1000n],
  ['Unix time in µs', 1_700_000_000_000_000n, 10n ** 6n],
  ['Unix time in ns', 1_700_000_000_000_000_000n, 10n ** 9n],
  ['Windows file time', 133_000_000_000_000_000n, 10n ** 7n],
  ['.NET ticks', 638_000_000_000_000_000n, 10n ** 7n],
])('%s is known by its size', (clock, start, second) => {
  const trace = readTrace(withTimes([start, start + second, start + 3n * second]));
  expect([secondsOf(trace), trace.warnings, trace.notes]).toEqual([
    [0, 1, 3],
    [],
    expect.stringContaining(clock),
  ]);
});

test('a clock from boot gets the unit that makes its rate plausible, and a warning until that is confirmed', () => {
  const times = range(5, (i) => 7e12 + i * 400_000);
  const trace = readTrace(withTimes(times));
  expect([trace.seconds, trace.warnings]).toEqual([1.6, warning(/taken to be in µs.*`timeUnit`/)]);
  expect(readTrace(withTimes(times), 'timeUnit: ns')).toMatchObject({ seconds: 0.0016, warnings: [] });
  expect(readTrace(withTimes(times, 'time_ns'))).toMatchObject({ seconds: 0.0016, warnings: [] });
});

test('nanoseconds from boot are not taken for a date', () => {
  expect(readTrace(withTimes(range(4, (i) => 1.6e9 + i * 2e7))).seconds).toBe(0.06);
});

test('seconds are assumed, and said to be, where they give a busy rate', () => {
  expect(readTrace(withTimes([0.01, 0.02, 0.5]))).toMatchObject({
    warnings: [],
    notes: expect.stringContaining('in s'),
  });
});

test('a doubt about time is only a note for a run that ignores the timestamps', () => {
  const folder = folderWith({ t: withTimes([0, 5000, 10_000]) });
  const resultOf = (keys, mode) =>
    run(
      `{ workload: w, trace: t, ${keys} }\n---\n{ hierarchy: h, layers: [cache: { device: dram-ddr4, size: 1MiB }, device: sata-ssd] }\n---\n{ experiment: e, run: w, on: h, mode: ${mode} }`,
      folder,
    )[0];
  const isWarned = ({ warnings }) => warnings.some((text) => text.includes('timeUnit'));
  const results = [resultOf('', 'timed'), resultOf('clients: 2', 'timed'), resultOf('', 'hits')];
  expect(results.map(isWarned)).toEqual([true, false, false]);
  expect(results[2].traces[0].notes.join()).toContain('timeUnit');
});

test.each([
  ['compact dates', ['20231231235959', '20240101000001']],
  ['times of day across midnight', ['23:59:59.250', '00:00:01.250']],
  ['a twelve-hour clock', ['11:59:59 AM', '12:00:01 PM']],
  ['dates in two zones', ['2024/03/01 01:00:00+01:00', '2024-03-01T00:00:02Z']],
])('time may be written as %s', (_, times) => {
  expect(secondsOf(readTrace(withTimes(times)))).toEqual([0, 2]);
});

test('a date whose day and month cannot be told apart is refused, with a way to do without it', () => {
  const content = withTimes(['01/02/2024 10:00:00', '01/02/2024 10:00:01']);
  expect(complaint(content)).toContain('`columns: {time: none}`');
  expect(readTrace(content, 'columns: { time: none }').seconds).toBeUndefined();
});

test('times that a spreadsheet has rounded are said to be lost', () => {
  const trace = readTrace('1.29E+17,web,1,Read,512,512,7\n1.29E+17,web,1,Write,0,512,7\n');
  expect(trace).toMatchObject({
    format: 'msr',
    writes: 1,
    seconds: undefined,
    warnings: warning(/spreadsheet/),
  });
});

test('times that a spreadsheet has cut to minutes and tenths run past the hour, with a warning', () => {
  expect(readTrace(withTimes(['59:59.5', '00:01.0']))).toMatchObject({
    seconds: 1.5,
    warnings: warning(/tenths/),
  });
});

test("rows like MQSim's with fractions in their times need a unit", () => {
  const content = '0.000 0 100 8 1\n2.500 0 200 8 0\n';
  expect(complaint(content)).toContain('`timeUnit`');
  expect(readTrace(content, 'timeUnit: ms')).toMatchObject({
    seconds: 0.0025,
    layout: expect.stringContaining('time in ms'),
  });
});

test("times that are not in their format's unit are doubted", () => {
  const rows = range(3, (i) => `${1_700_000_000_000_000 + i * 1000},web,1,Read,512,512,7\n`);
  expect(readTrace(rows.join('')).warnings).toEqual(warning(/looks like Unix time in µs/));
});

test.each([
  ['restarts', [5, 6, 7, 8, 0, 1, 2], [0, 1, 2, 3, 3, 4, 5], /goes back by 8 s at line 6/],
  ['wraps at 32 bits', [4293, 4294, 0, 1], [0, 1, 1, 2], /goes back by .* at line 4/],
  ['strays far ahead once', [0, 1, 4e9, 2, 3], [0, 1, 1, 2, 3], /leaps ahead .* at line 4/],
  [
    'strays a little ahead once',
    [0, 1, 900, 901, 2, 3],
    [0, 1, 1, 2, 2, 3],
    /leaps ahead by 899 s at line 4/,
  ],
  ['starts with a stray', [0, 1e9, 1e9 + 1], [0, 0, 1], /leaps ahead .* at line 3/],
])('a clock that %s is named by its line, and replay carries on', (_, times, expected, pattern) => {
  const trace = readTrace(withTimes(times, 'time_s'));
  expect([secondsOf(trace), trace.warnings]).toEqual([expected, warning(pattern)]);
});

test('a stray at the end of a batch is mended all the same', () => {
  const times = range(9000, (i) => (i === 4095 ? 5e12 : i));
  expect(readTrace(withTimes(times, 'time_ms'))).toMatchObject({
    seconds: 8.999,
    warnings: warning(/line 4097/),
  });
});

test('a real pause is kept, and a request that is a little late comes with the one before', () => {
  const trace = readTrace(withTimes([...range(40, (i) => i), 37, 40, 7200, 7201], 'time_s'));
  expect([secondsOf(trace).slice(39), trace.warnings]).toEqual([[39, 39, 40, 7200, 7201], []]);
  expect(trace.notes).toContain('the request at line 42 is out of order by up to 2 s');
});

test('much disorder is a warning', () => {
  expect(
    readTrace(
      withTimes(
        range(50, (i) => i ^ 1),
        'time_s',
      ),
    ).warnings,
  ).toEqual(warning(/25 requests.*sort the trace/));
});

test('two recordings joined in one file do not queue up, and one can be kept', () => {
  const volume = (disk) => range(50, (i) => `${130e15 + i * 1e6},web,${disk},Read,0,4096,1\n`).join('');
  const content = volume(0) + volume(1);
  const [{ metrics, warnings }] = run(
    '{ device: d, model: queue, servers: 2, latency: 10ms }\n---\n{ workload: w, trace: t }\n---\n{ experiment: e, run: w, on: d }',
    folderWith({ t: content }),
  );
  expectWithin(metrics.latencyMean, 0.01, 1e-6);
  expect(warnings).toContainEqual(expect.stringMatching(/goes back by 4.9 s at line 51.*separate files/));
  expect(readTrace(content, 'keep: { volumes: web_1 }')).toMatchObject({ seconds: 4.9, warnings: [] });
});
