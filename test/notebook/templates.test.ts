import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { simulate } from '../../core/experiments/simulate';
import { extentOfTrace } from '../../core/experiments/trace-extent';
import { faultInResults, jobNotebook, resultsNotebook, traceNotebook } from '../../core/language/templates';
import { loadNotebook } from '../../core/notebook/notebook';
import { folderWith, ROOT } from '../support';

const EXAMPLES = join(ROOT, 'examples');
const RESULTS = JSON.parse(readFileSync(join(EXAMPLES, 'fio/virtual-disk.json'), 'utf8'));
const resultsOf = (jobs) => JSON.stringify({ ...RESULTS, jobs });
const runPlan = async (plan) => ({ runs: plan.runs.map(({ spec }) => ({ result: simulate(spec) })) });

function planIn(text, folder, name) {
  const { definitions, diagnostics } = loadNotebook(Buffer.from(text), folder);
  expect(diagnostics).toEqual([]);
  return definitions.find((each) => each.name === name).plan;
}

const sizesOf = ({ factors }) => factors.find(({ path }) => path === 'cache.size').settings;

test('a notebook made from a file is valid, whatever the file is called', () => {
  const folder = folderWith({
    '#1: <b>.csv': readFileSync(join(EXAMPLES, 'traces/sqlite-orders.csv')),
    'a.fio': '[job]\nrw=randread\nsize=1g\ndirect=1\n',
    'one.json': resultsOf(RESULTS.jobs.slice(0, 1)),
    'rest.json': resultsOf(RESULTS.jobs.slice(1)),
  });
  const texts = [traceNotebook('#1: <b>.csv'), jobNotebook('a.fio'), resultsNotebook(['one.json'], folder)];
  expect(texts.flatMap((text) => loadNotebook(Buffer.from(text), folder).diagnostics)).toEqual([]);
  expect(texts[2]).toContain('"*.json"');
});

test.each([1e5, 2 ** 20, 2 ** 20 + 1, 7e6, 1.3e9, 3e12])(
  'the sizes for a trace that touches %d bytes rise to one that just holds it',
  (footprintBytes) => {
    const text = traceNotebook('traces/sqlite-orders.csv', { footprintBytes, coldShare: 0.2 });
    for (const name of ['miss ratio', 'latency']) {
      const sizes = sizesOf(planIn(text, EXAMPLES, name));
      expect(
        sizes.every(({ kind, value }, i) => kind === 'bytes' && value > (sizes[i - 1]?.value ?? 0)),
      ).toBe(true);
      expect(sizes.length).toBeGreaterThan(3);
      expect(sizes.at(-1).value).toBeGreaterThanOrEqual(footprintBytes);
      expect(sizes.at(-1).value).toBeLessThanOrEqual(1.05 * footprintBytes);
    }
  },
);

test('a trace too long to time is timed on its start, with sizes that suit that', async () => {
  // 1,000 reads of 5 MB come to the limit. They touch 5 MB, and the last read as much again.
  const rows = Array.from({ length: 1200 }, (_, i) => `read,${i === 1199 ? 5_120_000 : 0},5120000\n`);
  const folder = folderWith({ 't.csv': `op,offset,size\n${rows.join('')}` });
  const extent = await extentOfTrace('t.csv', folder, runPlan);
  expect(extent).toMatchObject({
    footprintBytes: 10_240_000,
    part: { requests: 1000, footprintBytes: 5_120_000 },
  });
  const text = traceNotebook('t.csv', extent);
  const largest = ['miss ratio', 'latency'].map((name) => sizesOf(planIn(text, folder, name)).at(-1).label);
  expect(largest).toEqual(['10MiB', '5MiB']);
  expect(text).toContain('only its first 1,000 requests');
});

test('a trace that cannot be read has no extent, and its notebook says why', async () => {
  const folder = folderWith({ 't.csv': '' });
  expect(await extentOfTrace('t.csv', folder, runPlan)).toBeUndefined();
  expect(loadNotebook(Buffer.from(traceNotebook('t.csv')), folder).diagnostics[0].message).toContain('t.csv');
});

test("a folder's results are compared on a kind of request that they measured", () => {
  const writes = RESULTS.jobs.filter(({ read }) => !read?.iops);
  const folder = folderWith({
    'runs/w.json': resultsOf(writes),
    'runs/README.md': 'notes',
    'other/a.md': '',
  });
  const { runs } = planIn(resultsNotebook(['runs'], folder), folder, 'comparison');
  const result = simulate({ ...runs[0].spec, precision: undefined, length: { requests: 2000 } });
  expect([result.metrics.reads, result.warnings]).toEqual([0, []]);
  expect(faultInResults(['runs'], folder)).toBeUndefined();
  expect(faultInResults(['other'], folder)).toContain('the folder `other` has no fio results');
});
