import { describe, expect, test } from 'vitest';
import { reportToHtml } from '../../core/charts/export/html';
import { resultsFrom } from '../../core/charts/export/json';
import { slimmed } from '../../core/charts/figures/slim';
import { findingsOf } from '../../core/charts/text/findings/findings';
import { toText } from '../../core/charts/text/terminal';
import { folderWith, reportOf } from '../support';

const said = (report, kind) =>
  findingsOf(report)
    .filter((finding) => !kind || finding.kind === kind)
    .map(({ text }) => text)
    .join('\n');

const DEVICES = `
{ device: quick, model: queue, latency: 10us, servers: 4 }
---
{ device: slow, model: queue, latency: 100us, servers: 4 }
---
{ workload: w, size: 4KiB, dataset: 4MiB }
---
`;
const onDevices = (keys, more = '') =>
  reportOf(`${DEVICES}${more}{ experiment: e, run: w, requests: 2000, start: steady, ${keys} }`);

/** Each change is laid over a run's result, whose requests are then too many for chance to matter. */
function overlaid(report, changes) {
  for (const [i, { result }] of report.runs.entries()) {
    const { metrics, ...rest } = changes[i];
    Object.assign(result, { intervals: undefined, warnings: [] }, rest);
    Object.assign(result.metrics, { requests: 1e8 }, metrics);
  }
  return report;
}

const traceOf = (blocks) =>
  folderWith({ 't.csv': `op,offset,size\n${blocks.map((block) => `read,${4096 * block},4096\n`).join('')}` });
/** 256 blocks, read four times in order. LRU has no hits until it holds them all, and then misses only the first quarter. */
const loop = () => traceOf(Array.from({ length: 1024 }, (_, i) => i % 256));
const onLoop = (sizes, keys = '') =>
  reportOf(
    `{ workload: t, trace: t.csv }
---
{ hierarchy: h, layers: [cache: {}, device: sata-ssd] }
---
{ experiment: e, run: t, on: h, mode: hits, sweep: { cache.size: ${sizes} }, ${keys} }`,
    loop(),
  );

describe('the working set', () => {
  test('is the data that a trace touches, and its first uses are named as cold misses', () => {
    const text = said(reportOf('{ workload: t, trace: t.csv }', loop()));
    expect(text).toContain('The working set of these 1,024 requests is 1 MiB, in 256 blocks of 4 KiB.');
    expect(text).toContain('stops helping past 1 MiB, where 25% of lookups miss. Those are cold misses');
    expect(text).toContain('The trace is short');
  });

  test('of a trace with no reuse has no size at which a cache stops helping', () => {
    const text = said(reportOf('{ workload: t, trace: t.csv }', traceOf([...Array(300).keys()])));
    expect(text).toContain('100% of lookups are cold misses');
    expect(text).not.toContain('stops helping');
  });

  test('of a generated workload is said to be that of the requests sampled', () => {
    const report = reportOf('{ workload: w, dataset: 1TiB, stopAfter: 1000 requests }');
    expect(said(report)).toMatch(
      /^The working set of these 1,000 requests .* a longer run may touch more\.$/,
    );
  });
});

describe('a sweep of sizes', () => {
  test('stops helping at the first size that holds a loop, and what misses there is cold', () => {
    expect(said(onLoop('256KiB..4MiB x2'))).toMatch(
      /^A larger cache stops helping past 1 MiB, where the miss ratio is 25%.* The 25% .* are cold misses/,
    );
  });

  test('is read the same in any order, and from hits as from misses', () => {
    expect(said(onLoop('[2MiB, 256KiB, 1MiB]', 'chart: { y: hitRatio }'))).toContain(
      'stops helping past 1 MiB, where the hit ratio is 75%',
    );
  });

  test('that is flat below a cliff does not say that a cache stops helping', () => {
    const text = said(onLoop('64KiB..512KiB x2'));
    expect(text).toContain('100% of lookups still miss, so a far larger one may help again');
    expect(text).not.toContain('stops helping');
  });

  test('from a steady start says that it hides the cold misses', () => {
    expect(said(onLoop('256KiB..1MiB x2', 'start: steady'))).toMatch(/is 0%.*cold misses are left out/);
  });

  test('of the start of a trace says that it is only the start', () => {
    expect(said(onLoop('256KiB..1MiB x2, workload.stopAfter: 512 requests'))).toContain(
      'Only the first 512 requests',
    );
  });

  test("of a lower cache is not judged by the top one's hits, and nor is the worth of a second cache", () => {
    const report = reportOf(
      `{ workload: t, trace: t.csv }
---
{ hierarchy: one, layers: [cache: { name: low }, device: sata-ssd] }
---
{ hierarchy: two, layers: [cache: { name: top, size: 64KiB }, cache: { name: low }, device: sata-ssd] }
---
{ experiment: e, run: t, on: [one, two], mode: hits, sweep: { low.size: 512KiB..2MiB x2 } }`,
      loop(),
    );
    expect(said(report, 'cache size')).not.toContain('two');
    expect(said(report, 'cache harms')).toBe('');
  });

  const withMissRatios = (...ratios) =>
    said(
      overlaid(
        onLoop('16KiB..128KiB x2'),
        ratios.map((missRatio) => ({ metrics: { missRatio } })),
      ),
    );

  test.each([
    ['steeply', [0.8, 0.6, 0.4, 0.2]],
    ['by 3% a doubling', [0.8, 0.5, 0.485, 0.47]],
  ])('that ends while the misses still fall %s says so', (_, ratios) => {
    expect(withMissRatios(...ratios)).toMatch(/^A larger cache still helps where the sweep ends/);
  });

  test('that has been flat for a doubling stops helping, as far as it went', () => {
    expect(withMissRatios(0.8, 0.41, 0.4, 0.4)).toContain(
      'stops helping past 32 KiB, where the miss ratio is 41%: up to 128 KiB it gains under 5% more',
    );
  });

  test('in steps too small to show a plateau does not stop helping', () => {
    const changes = [0.8, 0.4, 0.399, 0.398].map((missRatio) => ({ metrics: { missRatio } }));
    expect(said(overlaid(onLoop('[64KiB, 500KiB, 504KiB, 508KiB]'), changes))).toContain('still helps');
  });

  test('of several curves gives their range from low to high, also where more is better', () => {
    const report = onLoop('[64KiB, 128KiB, 256KiB], cache.eviction: [lru, fifo]', 'chart: { y: hitRatio }');
    const changes = [0.1, 0.11, 0.3, 0.31, 0.5, 0.51].map((hitRatio) => ({ metrics: { hitRatio } }));
    expect(said(overlaid(report, changes), 'cache size')).toContain('the hit ratio is 50% to 51% at 256 KiB');
  });

  test('says when a larger cache is worse', () => {
    expect(withMissRatios(0.8, 0.3, 0.4, 0.5)).toContain(
      'makes things worse: the miss ratio is 50% at 128 KiB, while it is 30% at 32 KiB',
    );
  });

  test('says nothing if the run at its end has a warning', () => {
    const report = onLoop('256KiB..4MiB x2');
    report.runs.at(-1).result.warnings.push('the run had not settled by its end');
    expect(said(report)).toBe('');
  });
});

describe('the best stack', () => {
  const pair = (metric, ...changes) =>
    said(overlaid(onDevices(`on: [quick, slow], chart: { y: ${metric} }`), changes));

  test('has the most of a rate and the least of a latency', () => {
    const [rate, latency] = ['iops', 'latencyMean'].map((y) =>
      said(onDevices(`on: [slow, quick], chart: { y: ${y} }`)),
    );
    expect(rate).toBe('For IOPS, quick is best: 100k/s, against 10k/s for slow.');
    expect(latency).toBe('For mean latency, quick is best: 10 µs, against 100 µs for slow.');
  });

  test('is not named where intervals overlap', () => {
    const run = (iops, margin) => ({
      metrics: { iops },
      intervals: { iops: [iops - margin, iops + margin] },
    });
    expect(pair('iops', run(120, 11), run(100, 11))).toContain('too close to call');
    expect(pair('iops', run(120, 9), run(100, 9))).toContain('quick is best');
  });

  test('is not named where repeats overlap', () => {
    const changes = [100, 130, 160, 90, 110, 130].map((iops) => ({ metrics: { iops } }));
    for (const keys of ['repeat: 3', 'sweep: { seed: [1, 2, 3] }'])
      expect(said(overlaid(onDevices(`on: [quick, slow], chart: { y: iops }, ${keys}`), changes))).toContain(
        'too close to call',
      );
  });

  test('is not named on a lead that a few requests in the tail decide', () => {
    const tails = (requests) => [1, 1.3].map((latencyP99) => ({ metrics: { latencyP99, requests } }));
    expect(pair('latencyP99', ...tails(2000))).toContain('too close to call');
    expect(pair('latencyP99', ...tails(200_000))).toContain('quick is best');
    expect(pair('latencyP99', ...tails(500))).toContain('no best can be named');
  });

  test.each([0, 1])('is not named if run %i has a warning', (index) => {
    const changes = [{}, {}].with(index, { warnings: ['the warm-up was too short'] });
    expect(pair('iops', ...changes)).toBe('For IOPS, no best can be named while the runs have warnings.');
  });

  test('at a given rate is judged by latency, and one that is overloaded is said not to keep up', () => {
    const at = (rate) => said(onDevices(`on: [slow, quick], sweep: { workload.rate: ${rate} }`));
    expect(at('1k/s')).toMatch(/^For mean latency, quick is best/);
    expect(at('100k/s')).toMatch(/quick is best: .*, while slow cannot keep up/);
  });

  test('changes with the load where curves cross, and each levels off at its servers', () => {
    const wide = '{ device: wide, model: queue, latency: 30us, servers: 64 }\n---\n';
    const text = said(
      onDevices('on: [quick, wide], sweep: { workload.clients: 1..32 x2 }, chart: { y: iops }', wide),
    );
    expect(text).toContain('the IOPS of quick levels off near 400k/s from 4; that of wide still rises at 32');
    expect(text).toMatch(/quick is best with 1 to 8 clients.*; wide is best with 16 and 32 clients/);
  });

  test('is never a policy that knows the future, which is given as the bound', () => {
    const report = reportOf(
      `{ workload: t, trace: t.csv }
---
{ hierarchy: h, layers: [cache: { size: 768KiB }, device: sata-ssd] }
---
{ experiment: e, run: t, on: h, mode: hits, sweep: { cache.eviction: [belady, lru, random] } }`,
      loop(),
    );
    expect(said(report)).toMatch(
      /Random is best: .*, against 100% for LRU \(Belady, which knows the future, has 4\d/,
    );
  });

  test('is judged job by job where jobs follow one another', () => {
    const folder = folderWith({
      'j.fio': '[global]\ndirect=1\nsize=8m\n[a]\nrw=read\n[b]\nstonewall\nrw=write\n',
    });
    const report = reportOf(
      `{ device: reader, model: queue, latency: { read: 10us, write: 100us } }
---
{ device: writer, model: queue, latency: { read: 100us, write: 10us } }
---
{ workload: j, fio: j.fio }
---
{ experiment: e, run: j, on: [reader, writer], chart: { x: time } }`,
      folder,
    );
    expect(said(report)).toMatch(/reader is best on a: .*; writer is best on b/);
  });
});

describe('a cache', () => {
  const cachedBy = (cache, below) =>
    `{ hierarchy: cached, layers: [cache: { device: ${cache}, size: 4MiB }, device: ${below}] }\n---\n`;

  test('that is slower than what is below it makes things worse', () => {
    expect(
      said(
        onDevices('on: [quick, cached], chart: { y: latencyMean }', cachedBy('slow', 'quick')),
        'cache harms',
      ),
    ).toBe('The cache makes things worse: the mean latency is 100 µs for cached, against 10 µs for quick.');
  });

  test('is not blamed for a slower device below it, even one of the same preset', () => {
    const plain = '{ hierarchy: plain, layers: [device: { preset: hdd-7200, rpm: 15000 }] }\n---\n';
    const changes = [{ metrics: { bandwidth: 2e6 } }, { metrics: { bandwidth: 1e6 } }];
    const report = overlaid(onDevices('on: [plain, cached]', plain + cachedBy('slow', 'hdd-7200')), changes);
    expect(findingsOf(report).map(({ kind }) => kind)).toEqual(['best']);
  });
});

test('there are no findings of a metric with no better way, over time, beside checks or while runs are to come', () => {
  const check =
    '{ check: c, from: e, metric: iops, where: { hierarchy: quick }, reference: 1, source: s }\n---\n';
  const reports = [
    onDevices('on: [quick, slow], chart: { y: requests }'),
    onDevices('on: [quick, slow], chart: { x: time }'),
    onDevices('on: [quick, slow]', check),
    onDevices('on: quick'),
    { ...onDevices('on: [quick, slow]'), status: 'stopped' },
  ];
  expect(reports.flatMap(findingsOf)).toEqual([]);
});

test('the editor, the terminal, the page and the JSON have the same findings', () => {
  const report = onDevices('on: [quick, slow], chart: { type: tail }');
  const findings = findingsOf(report);
  expect(findings).toEqual([
    { kind: 'best', text: expect.stringContaining('For P99 latency, quick is best') },
  ]);
  expect(findingsOf(JSON.parse(JSON.stringify(slimmed(report))))).toEqual(findings);
  expect(resultsFrom([report]).experiments[0].findings).toEqual(findings);
  for (const text of [toText(report), reportToHtml(report)]) expect(text).toContain(findings[0].text);
});
