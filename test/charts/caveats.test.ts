import { describe, expect, test } from 'vitest';
import { resultsFrom } from '../../core/charts/export/json';
import { searchOutcome } from '../../core/charts/text/search';
import { toText, verdictsToText } from '../../core/charts/text/terminal';
import { verdictsOf } from '../../core/experiments/checks';
import { shortfallOf } from '../../core/experiments/percentiles';
import { runSearch } from '../../core/experiments/search';
import { bundledSimulator } from '../bundle-simulator';
import { expectWithin, folderWith, planOf, reportOf } from '../support';
import { QUEUES } from './support';

const recordsOf = (report) => resultsFrom([report]).experiments[0];
const warningsOf = (yaml) => recordsOf(reportOf(QUEUES + yaml)).runs.map(({ warnings }) => warnings);

describe('a percentile', () => {
  test('is flagged in the table until ten requests lie beyond it', () => {
    const textOf = (requests) =>
      toText(reportOf(`${QUEUES}{ experiment: e, run: w, on: quick, requests: ${requests} }`));
    expect(textOf(999)).toMatch(/1 ms \(few samples\)[^]*`latencyP99`.*set `requests: 1000`/);
    expect(textOf(1000)).not.toContain('samples');
  });

  test('is warned of only where it is shown or asked for, with a length that is enough for every run', () => {
    const experiment = 'experiment: e, run: w, on: [quick, slow], duration: 12s';
    expect(warningsOf(`{ ${experiment} }`)).toEqual([[], []]);
    // At 500 a second, 10,000 requests take just over 20 s.
    expect(warningsOf(`{ ${experiment}, chart: { y: latencyP999 } }`)).toEqual([
      [],
      [expect.stringMatching(/`latencyP999`.*set `duration: 50s`$/)],
    ]);
  });

  test("counts only its own tenant's requests, or its own direction's", () => {
    expect(
      warningsOf(
        '{ experiment: e, run: pair, on: quick, requests: 1500, chart: { x: hierarchy, y: "*.latencyP99" } }',
      ),
    ).toEqual([[expect.stringMatching(/`[ab].latencyP99` and `[ab].latencyP99`.*`requests: 2000`/)]]);
    const metrics = { requests: 5000, reads: 50, readLatencyP90: 1 };
    const result = {
      metrics,
      tenants: { a: metrics },
      dimensions: { 'a.reads': '', 'a.readLatencyP90': '' },
    };
    expect(shortfallOf(result, 'a.readLatencyP90')).toBe(2);
  });

  test("is flagged in a check's verdict, on either side of a ratio, and the status stands", () => {
    const reportFor = (check) =>
      reportOf(`${QUEUES}{ experiment: e, run: w, on: [quick, slow], duration: 12s }
---
{ check: c, from: e, metric: latencyP999, expect: atMost, source: s, ${check} }`);
    const enough = reportFor('where: { hierarchy: quick }, reference: 5ms');
    expect(verdictsToText(verdictsOf(enough)) + JSON.stringify(recordsOf(enough))).not.toContain(
      'few samples',
    );
    const ratio = reportFor(
      'where: { hierarchy: quick }, over: { where: { hierarchy: slow } }, reference: 1',
    );
    expect(verdictsToText(verdictsOf(ratio))).toMatch(/pass .* 0.5× \(few samples\)[^]*may be luck/);
    const { checks, runs } = recordsOf(ratio);
    expect(checks).toMatchObject([{ status: 'pass', warning: expect.stringContaining('too few samples') }]);
    expect(runs.map(({ warnings }) => warnings.length)).toEqual([0, 1]);
  });

  test("from a search's short run rules out no design, and is flagged in the outcome", async () => {
    const plan = planOf(`${QUEUES}
experiment: e
run: w
on: [slow, quick]
requests: 4000
goal: { minimise: iops }
constraints: { latencyP999: { atMost: 1.1ms } }`);
    const finished = (part) => ({ ...part, runs: part.runs.map((run) => ({ ...run })), status: 'finished' });
    const report = finished(plan);
    await runSearch(plan, plan.search, report, (part) => {
      const done = finished(part);
      for (const run of done.runs) run.result = bundledSimulator().simulate(run.spec);
      return Promise.resolve(done);
    });
    expect(report.runs.map(({ search }) => search)).toEqual([
      { standing: 'infeasible', share: 1 },
      { standing: 'best', share: 1 },
    ]);
    expect(searchOutcome(report).text).toContain('P99.9 latency 1 ms (few samples)');
    expect(recordsOf(report).runs[1].warnings).toEqual([expect.stringContaining('`latencyP999`')]);
  });
});

describe('overload in bursts', () => {
  /** A read every 100 s for a week, and at each of some times so many at once. */
  function weekWith(bursts) {
    const times = [
      ...Array.from({ length: 6048 }, (_, i) => 100 * i),
      ...bursts.flatMap(([time, count]) => Array(count).fill(time)),
    ].sort((a, b) => a - b);
    const rows = times.map((time, i) => `${time},read,${i * 4096},4096`);
    return folderWith({ 't.csv': ['time,op,offset,size', ...rows].join('\n') });
  }
  const replay = (bursts, hierarchy = 'layers: [device: disk]', keys = '') =>
    reportOf(
      `
      { device: disk, model: queue, latency: 10ms }
      ---
      { hierarchy: h, ${hierarchy} }
      ---
      { workload: t, trace: t.csv }
      ---
      { experiment: e, run: t, on: h, ${keys} }`,
      weekWith(bursts),
    );
  const bottleneckIn = (report) => recordsOf(report).runs[0].bottleneck;
  const BURSTS = [
    [1050.5, 100],
    [400050.5, 300],
  ];

  test('of seconds in a week names the part and the time, in the table, the note and the JSON', () => {
    const report = replay(BURSTS);
    const { name, utilisation, isSaturated, bursts } = bottleneckIn(report);
    expect([name, isSaturated, utilisation < 0.001]).toEqual(['disk', true, true]);
    expect(bursts).toMatchObject({ name: 'disk', count: 2, worst: { from: 400050.5, backlog: 300 } });
    // The k-th of a burst takes k service times.
    const held = (100 * 101 + 300 * 301) / 2;
    expectWithin(bursts.share, held / (held + 6048), 0.01);
    expectWithin(bursts.worst.to - bursts.worst.from, 3, 0.02);
    expectWithin(bursts.seconds, 4, 0.02);
    expect(toText(report)).toMatch(
      /disk, saturated in 2 bursts \(worst 400,050.5 to 400,053.5 s\)[^]*Bottleneck: disk was saturated/,
    );
  });

  test('names the cores if it is they that are saturated', () => {
    const hierarchy = 'cores: 1, layers: [host: { time: 10ms }, device: optane-905p]';
    expect(bottleneckIn(replay(BURSTS, hierarchy))).toMatchObject({
      name: 'the cores',
      bursts: { count: 2 },
    });
  });

  test('is not reported from the warm-up, nor where it holds little of the waiting', () => {
    expect(bottleneckIn(replay(BURSTS, undefined, 'warmup: 2000s')).bursts.count).toBe(1);
    expect(bottleneckIn(replay([[1050.5, 20]])).isSaturated).toBe(false);
  });

  test('of clients is found too', () => {
    const report = reportOf(`${QUEUES}
{ workload: b, phases: [{ clients: 0, duration: 20s }, { clients: 64, duration: 1s }] }
---
{ experiment: e, run: b, on: quick, duration: 70s }`);
    expect(bottleneckIn(report)).toMatchObject({
      name: 'quick',
      bursts: { count: 3, worst: { backlog: 64 } },
    });
  });

  test('is not seen in random arrivals at a steady rate, nor in a part that is saturated throughout', () => {
    const report = reportOf(`
      { device: q, model: queue, latency: 1ms, distribution: exponential }
      ---
      { workload: w, rate: 1/s }
      ---
      experiment: e
      run: w
      on: q
      duration: 20s
      repeat: 4
      sweep: { workload.rate: [400/s, 650/s, 800/s, 1500/s] }`);
    expect(recordsOf(report).runs.filter(({ bottleneck }) => bottleneck.bursts)).toEqual([]);
  });
});
