// Asking a question without the manual: what completes, what is underlined, and what mends it.
import { expect, test } from 'vitest';
import { completeAt } from '../../core/language/complete';
import { fixesFor } from '../../core/language/fixes';
import { hoverAt } from '../../core/language/hover';
import { renameEdits } from '../../core/language/names';
import { outlineOf } from '../../core/language/outline';
import { Source } from '../../core/language/source';
import { errorsOf, folderWith, load, planOf } from '../support';
import { applied } from './edits';

const folder = folderWith({ 'two.fio': '[global]\nsize=1m\n[reader]\nrw=randread\n[writer]\nrw=write\n' });

const HEAD = `{ hierarchy: h, layers: [cache: { device: optane-905p, size: 1MiB }, device: flash-970pro] }
---
{ workload: w, dataset: 8MiB }
---
{ workload: job, fio: two.fio }
---
experiment: e
run: w
on: h
`;
const SIZES = 'sweep: { cache.size: [1MiB, 2MiB] }\n';
const CHECK = '---\ncheck: c\nfrom: e\nsource: s\n';

/** The experiment with more lines, and the cursor at `|`. */
function cursorIn(more, head = HEAD) {
  const text = head + more;
  const before = text.slice(0, text.indexOf('|')).split('\n');
  const source = new Source([{ text: text.replace('|', ''), line: 1 }], [], folder);
  return [source, { line: before.length, column: before.at(-1).length }];
}

const itemsAt = (more, head) => completeAt(...cursorIn(more, head), folder).items;

test.each([
  ['chart: { y: | }', ['cache.loadAdmit', 'flash-970pro.writeAmplification', 'readLatencyP99'], ['torn']],
  ['chart: { y: | }', ['stack.price', 'breakdown.waiting in cache'], ['cache.prefetchedBytes']],
  ['sweep: { cache.prefetch: [0B, 64KiB] }\nchart: { y: | }', ['cache.prefetchedBytes'], []],
  ['sweep: { device: [hdd-7200, ebs-gp2] }\nchart: { y: | }', ['ebs-gp2.countedIops'], ['flash-970pro.iops']],
  ['mode: hits\nchart: { y: | }', ['missRatio', 'cache.evictions'], ['latencyP99', 'optane-905p.iops']],
  [`${SIZES}goal: { minimise: | }`, ['cache.size', 'stack.price', 'writeLatencyP999'], ['workload.rate']],
  ['goal: { maximise: | }', ['cache.size', 'workload.rate'], ['cache.block']],
  ['sweep: { cache.size: [] }\ngoal: { minimise: | }', ['cache.size', 'cache.hitRatio'], []],
  [`${SIZES}constraints:\n  |`, ['latencyP99', 'readLatencyP99', 'cache.evictions', 'cache.size'], []],
  ['constraints: { latencyP99: { atMost: | } }', ['10us'], ['4KiB']],
  [`${CHECK}metric: |`, ['iops', 'optane-905p.utilisation'], ['stack.cpuUtilisation']],
  ['sweep: { cache.size: [|] }', ['1%..64% x2', '64MiB..4GiB x2'], []],
  ['sweep:\n  workload.clients: |', ['1..64 x2'], []],
  ['sweep: { cache.eviction: [|] }', ['arc'], ['1..64 x2']],
])('before any run, %j offers %j and not %j', (more, wanted, unwanted) => {
  const items = itemsAt(more).filter(({ label }) => [...wanted, ...unwanted].includes(label));
  expect(items.map(({ label }) => label).sort()).toEqual(wanted.toSorted());
});

test("a job file's jobs complete as tenants", () => {
  const labels = itemsAt('chart: { y: | }', HEAD.replace('run: w', 'run: job')).map(({ label }) => label);
  expect(labels).toEqual(expect.arrayContaining(['reader.iops', 'writer.writeLatencyP99']));
});

test('a constraint completes with the side that people bound it on', () => {
  const snippets = itemsAt('constraints: { | }').map(({ snippet }) => snippet);
  expect(snippets).toEqual(expect.arrayContaining(['latencyP99: { atMost: $1 }', 'iops: { atLeast: $1 }']));
});

test.each([
  ['chart: { y: cache.loadAd|mit }', /`load_admit`[^]*a share[^]*over time/],
  ['constraints: { writeLatencyP9|99: { atMost: 1ms } }', /99\.9% of writes/],
  [`${SIZES}goal: { minimise: cache.si|ze }`, /A setting\. Bytes/],
  ['sweep:\n  cache.size: 512MiB..4G|iB x2', /4 values: `512MiB`, `1GiB`, `2GiB`, `4GiB`/],
  ['sweep: { workload.clients: [1|..100, 200] }', /100 values: `1`, .*…, `100`/],
])('hover at %j says %s', (more, pattern) => {
  expect(hoverAt(...cursorIn(more)).markdown).toMatch(pattern);
});

test.each([
  ['chart: { y: cache.evictons }', 'did you mean `cache.evictions`?'],
  ['chart: { y: cahce.hitRatio }', 'did you mean `cache.hitRatio`?'],
  ['chart: { y: cache.latencyP99 }', 'did you mean `latencyP99`?'],
  ['chart: { y: device.util }', 'did you mean `optane-905p.utilisation` or `flash-970pro.utilisation`?'],
  ['chart: { y: "*.bandwith" }', 'did you mean `*.bandwidth`?'],
  ['chart: { y: cache.zzz }', 'use `cache.hits`, '],
  ['chart: { y: nyx.zzz }', 'before the dot goes `cache`, '],
  ['chart: { y: cache.prefetchedBytes }', 'is reported only by a cache of blocks that has `prefetch`'],
  ['chart: { x: time, y: cache.evictions }', 'is not recorded over time'],
  ['mode: hits\nchart: { y: optane-905p.iops }', 'is reported only where time is simulated'],
  ['---\n{ chart: c, from: e, y: [iops, [stack.prize]] }', 'did you mean `stack.price`?'],
  ['goal: { minimise: cache.size }', '`cache.size` is not swept'],
  [`${SIZES}goal: { minimize: cache.sise }`, 'did you mean `cache.size`?'],
  ['goal: { minimise: stack.cpuUtilisation }', 'only by a hierarchy that has `cores`'],
  ['sweep: { cache.size: [1MiB, 50%] }\ngoal: { minimise: cache.size }', 'they rank as they are listed'],
  [`${SIZES}goal: { maximise: iops }\nconstraints: { cache.size: { atMost: 5% } }`, 'a size, such as'],
  ['goal: { maximise: iops }\nconstraints: { cache.missBytes: { atMost: 5ms } }', 'a size, such as'],
  [`${CHECK}metric: cache.hitRate\nreference: 0`, 'did you mean `cache.hitRatio`?'],
  [`${CHECK}metric: breakdown.cache\nreference: 1us`, 'only under `record: breakdown`'],
])('%j still runs, with a warning that says %j', (more, words) => {
  const { diagnostics, definitions } = load(HEAD + more, folder);
  expect(diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringContaining(words) }]);
  expect(definitions.at(-1).plan.runs).not.toEqual([]);
});

const layer = (keys) => `hierarchy: h\nlayers:\n  - cache: { ${keys} }\n  - device: hdd-7200`;
const workload = (keys) => `workload: w\n${keys}`;
const GOAL = `${HEAD}${SIZES}goal: { minimise: cache.size }\n`;

/** Takes the first quick fix until nothing is wrong. */
function mended(text, steps = 4) {
  const [problem] = load(text, folder).diagnostics;
  if (problem === undefined) return text;
  const [fix] = fixesFor(new Source([{ text, line: 1 }], [], folder), problem);
  expect(fix && steps > 0, `${problem.message} in ${text}`).toBe(true);
  return mended(applied(text, [fix.edit]), steps - 1);
}

test.each([
  [workload, 'bs: 4KiB', 'size: 4KiB'],
  [workload, 'bs=4k', 'size: 4KiB'],
  [workload, 'iodepth: 32\nnumjobs: 4', 'depth: 32\njobs: 4'],
  [workload, 'rw: randread\nrwmixread: 70', 'pattern: uniform\nreads: 70%'],
  [workload, 'size:4KiB\nclients: 2', 'size: 4KiB\nclients: 2'],
  [workload, 'pattern: { zipfian: { alpha: 0.9 } }', 'pattern: { zipf: { theta: 0.9 } }'],
  [layer, 'policy: lur', 'eviction: lru'],
  [layer, 'eviction_algo: S3FIFO', 'eviction: s3-fifo'],
  [layer, 'write: write-back', 'write: back'],
  [layer, 'cache_mode: writethrough, sequential_cutoff: 4MiB', 'write: through, sequentialCutoff: 4MiB'],
  [layer, 'size:1GiB,block:8KiB', 'size: 1GiB,block: 8KiB'],
  [(last) => `hierarchy: h\nlayers:\n  - ${last}`, 'hdd', 'device: hdd-7200'],
  [layer, 'device: optane', 'device: optane-905p'],
  [
    (keys) => HEAD + keys,
    'chart: { y: [throughput, p99, evictions] }',
    'chart: { y: [bandwidth, latencyP99, cache.evictions] }',
  ],
  [(keys) => HEAD + keys, 'chart: { y: read_p99.9 }', 'chart: { y: readLatencyP999 }'],
  [(keys) => HEAD + keys, 'sweep: { iodepth: [1, 2] }', 'sweep: { workload.depth: [1, 2] }'],
  [(keys) => HEAD + keys, 'sweep: { workload.bs: [4KiB] }', 'sweep: { workload.size: [4KiB] }'],
  [(keys) => HEAD + keys, 'runtime: 1s', 'duration: 1s'],
  [(keys) => HEAD + SIZES + keys, 'goal: minimize size', 'goal: { minimise: cache.size }'],
  [(keys) => HEAD + SIZES + keys, 'goal: {min:cost}', 'goal: {minimise: stack.price}'],
  [
    (keys) => HEAD + keys,
    'goal: { minimise: cache.size }',
    'sweep: { cache.size: 1%..64% x2 }\ngoal: { minimise: cache.size }',
  ],
  [
    (keys) => `${HEAD}sweep:\n  ${keys}\ngoal: { maximise: workload.clients }`,
    'seed: [1]',
    'seed: [1]\n  workload.clients: 1..64 x2',
  ],
  [(keys) => GOAL + keys, 'constraints: { p99: < 5ms }', 'constraints: { latencyP99: { atMost: 5ms } }'],
  [
    (keys) => GOAL + keys,
    'constraints:\n  latencyP99:{max: 5ms}',
    'constraints:\n  latencyP99: {atMost: 5ms}',
  ],
])('quick fixes turn the words of case %# into ours', (within, theirs, ours) => {
  expect(mended(within(theirs))).toBe(within(ours));
});

test('a short word is not taken for an unlike one', () => {
  expect(errorsOf(`${HEAD}chart: { x: size }`, folder)).toEqual([expect.stringContaining('`size`; use ')]);
});

test('a colon within a value is no slip', () => {
  expect(errorsOf('workload: w\ntrace: [a:b.csv]')).toEqual([
    expect.stringContaining('cannot read the trace'),
  ]);
});

test('renaming a device renames its meters in constraints', () => {
  const text = `{ device: d, preset: hdd-7200 }\n---\nworkload: w\n---
{ experiment: e, run: w, on: d, goal: { maximise: iops }, constraints: { d.utilisation: { atMost: 50% } } }`;
  const source = new Source([{ text, line: 1 }]);
  const renamed = applied(text, renameEdits(source, source.definitions.find('device', 'd'), 'disk'));
  expect(planOf(renamed).search.constraints).toMatchObject([{ metric: 'disk.utilisation' }]);
});

test('the Outline does not repeat a cell that is one definition', () => {
  expect(['workload: a', '# why\nworkload: a'].map((text) => outlineOf(text).length)).toEqual([0, 1]);
});

test('the Outline has each definition of a cell, with its extent, even one with a slip', () => {
  expect(outlineOf('workload: a\nclents: 2\n---\n# only a comment\n---\n{ check: b c }')).toMatchObject([
    { kind: 'workload', name: 'a', place: { line: 0, column: 10 }, extent: { line: 0, endLine: 2 } },
    { kind: 'check', name: 'b c', extent: { line: 5 } },
  ]);
});
