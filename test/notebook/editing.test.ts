import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { completeAt } from '../../core/language/complete';
import { fixesFor } from '../../core/language/fixes';
import { hoverAt } from '../../core/language/hover';
import { definitionAt, renameEdits } from '../../core/language/names';
import { withDefaults } from '../../core/language/snippets';
import { Source } from '../../core/language/source';
import { examplesIn } from '../../core/language/templates';
import { layerKinds } from '../../core/layers/registry';
import { KINDS } from '../../core/notebook/definitions';
import { loadNotebook } from '../../core/notebook/notebook';
import { infoOf } from '../../core/schema/fields';
import { errorsOf, load, ROOT } from '../support';
import { applied } from './edits';

const EXAMPLES = join(ROOT, 'examples');
const OTHERS = `device: fast
preset: optane-pm
---
hierarchy: h
layers: [cache: { device: fast, size: 1MiB }, device: flash-970pro]
---
workload: w
tenants: { a: {}, b: {} }
---
{ experiment: e, run: w, on: [h, fast], sweep: { cache.size: [1MiB, 2MiB] } }`;

/** A cell with the cursor at `|`, below one that defines some names. */
function cursorIn(text) {
  const before = text.slice(0, text.indexOf('|')).split('\n');
  const cells = [
    { text: OTHERS, line: 1 },
    { text: text.replace('|', ''), line: 50 },
  ];
  return [new Source(cells, ['cache.loadAdmit']), { line: 49 + before.length, column: before.at(-1).length }];
}

const offered = (text) => completeAt(...cursorIn(text), EXAMPLES)?.items.map(({ label }) => label) ?? [];

test.each([
  ['|', KINDS, []],
  ['workload: x\n---\nhier|', ['hierarchy'], ['clients']],
  ['workload: x\ncli|\nsize: 4KiB', ['clients', 'trace', 'preset'], ['size', 'format']],
  ['workload: x\ntrace: t\n|', ['format', 'columns'], ['dataset']],
  ['workload: x\npattern: |', ['zipf', 'uniform'], []],
  ['workload: x\npattern: { z| }', ['zipf'], ['uniform']],
  ['workload: x\npreset: ycsb|', ['ycsb-a'], ['optane-pm']],
  ['workload: x\ntenants:\n  t:\n    slo: { | }', ['p99'], []],
  ['workload: x\ntrace: |', ['traces/'], []],
  ['workload: x\ntrace: traces/sq|', ['traces/sqlite-orders.csv'], []],
  ['device: x\n|', ['preset', 'model', 'calibrate'], ['dimms']],
  ['device: x\nrai|', ['raid'], ['chunk']],
  ['device: x\nraid: 5\n|', ['of', 'count', 'chunk', 'journal'], ['preset', 'capacity']],
  ['device: x\nraid: 5\nof: |', ['fast', 'hdd-7200'], ['h']],
  ['device: x\nraid: 5\nof: { extends: fast, network: { | } }', ['roundTrip', 'link'], ['dimms']],
  ['hierarchy: x\nlayers:\n  - network: { | }', ['roundTrip', 'spread', 'bandwidth'], []],
  ['device: x\nextends: fast\n|', ['dimms'], ['model', 'dies']],
  ['hierarchy: x\nlayers:\n  - |', ['cache', 'device'], []],
  ['hierarchy: x\nlayers: [ca|]', ['cache'], []],
  ['hierarchy: x\nlayers:\n  - cache: { device: | }', ['fast', 'optane-905p'], ['h']],
  ['hierarchy: x\nlayers:\n  - cache: { size: 1GiB, ev|', ['eviction'], ['size']],
  ['hierarchy: x\nlayers:\n  - cache:\n      eviction: s|\n  - device: fast', ['s3-fifo'], []],
  ['hierarchy: x\nextends: h\n|', ['cache.balance', 'cores'], []],
  ['experiment: x\nrun: |', ['w'], ['h']],
  ['experiment: x\non: [h, |]', ['h', 'fast', 'sata-ssd'], ['w']],
  ['experiment: x\non:\n  - |', ['h'], []],
  [
    'experiment: x\nrun: w\non: h\nsweep:\n  |',
    ['cache.size', 'cache.device.dimms', 'workload.tenants.a.clients', 'workload.pattern.zipf', 'seed'],
    [],
  ],
  ['experiment: x\nextends: e\nsweep: { cache.balance: [classic, |] }', ['nhc'], []],
  ['experiment: x\nextends: e\nchart: { x: | }', ['cache.size', 'time'], ['cache.block']],
  ['chart: x\nfrom: e\ny: [iops, |]', ['latencyP99', 'a.bandwidth', 'cache.loadAdmit'], []],
  ['check: x\nfrom: e\nwhere: { cache.size: | }', ['1MiB', '2MiB'], ['4KiB']],
  ['workload: x # a comm|', [], ['clients']],
  ['device: x\npreset: ebs-gp3\n|', ['iops', 'bandwidth', 'pricePerIopsMonth'], ['connectionRate']],
  ['device: x\npreset: s3-standard\n|', ['prefixes', 'pricePerMillion'], ['iops']],
  ['hierarchy: x\ninstance: |', ['r6i.2xlarge'], ['ebs-gp3']],
  ['hierarchy: x\ninstance: { | }', ['preset', 'iops', 'network'], ['capacity']],
  ['experiment: x\non: ebs-io2\nsweep: { | }', ['device.iops', 'instance'], []],
])('completion at %j offers %j and not %j', (text, wanted, unwanted) => {
  expect(offered(text)).toEqual(expect.arrayContaining([...wanted]));
  expect(offered(text).filter((label) => unwanted.includes(label))).toEqual([]);
});

test.each(layerKinds.all)('every option of $name is offered and explained', ({ name, options }) => {
  const keys = Object.keys(infoOf(options).shape ?? {});
  const { items } = completeAt(...cursorIn(`hierarchy: x\nlayers:\n  - ${name}: { | }`), EXAMPLES);
  expect(items.filter(({ markdown }) => markdown).map(({ label }) => label)).toEqual([...keys, 'name']);
});

test('a completion replaces the whole word, and quotes what YAML would misread', () => {
  const { place, items } = completeAt(...cursorIn('chart: x\nfrom: e\ny: ban|dw'), EXAMPLES);
  expect([place.column, place.endColumn]).toEqual([3, 8]);
  expect(items.find(({ label }) => label === '*.bandwidth').snippet).toBe('"*.bandwidth"');
});

test('the snippets, taken one after another as they come, make a valid notebook', () => {
  const text = ['device', 'hierarchy', 'workload', 'experiment', 'check', 'chart'].reduce((above, kind) => {
    const { items } = completeAt(
      new Source([{ text: above, line: 0 }]),
      { line: above.split('\n').length - 1, column: 0 },
      ROOT,
    );
    return `${above}${withDefaults(items.find(({ label }) => label === kind).snippet)}\n---\n`;
  }, '');
  expect(load(text)).toMatchObject({ diagnostics: [], definitions: { length: 6 } });
});

test.each([
  [
    'hierarchy: x\nlayers: [cache: { blo|ck: 8KiB }]',
    /unit that is cached[^]*a size, such as `4KiB`[^]*Default: `4KiB`/,
  ],
  ['device: x\npreset: flash-970pro\nbandw|idth: 1GB/s', /`3.5GB\/s`. Source: §3.1.1/],
  ['experiment: x\non: flash-9|70pro', /Samsung 970 Pro[^]*\| capacity \| 1TB \| §3.1.1/],
  ['experiment: x\non: fa|st', /device: fast\npreset: optane-pm\n~/],
  ['workload: x\ndataset: 2Gi|B', /2,147,483,648 bytes/],
  ['chart: x\ny: latencyP9|9', /99th percentile/],
])('hover at %j says %s', (text, pattern) => {
  expect(hoverAt(...cursorIn(text)).markdown).toMatch(pattern);
});

test.each(examplesIn(EXAMPLES))(
  'the gallery describes $file, and hover knows its top-level keys',
  ({ file, title, summary }) => {
    expect([title === file, summary.length > 10]).toEqual([false, true]);
    const { cells } = loadNotebook(readFileSync(join(EXAMPLES, file)), EXAMPLES);
    const words = new Source(cells.filter(({ kind }) => kind === 'code')).words();
    expect(
      words.filter(({ map, key, place }) => map && !key && place.column === 0).map(({ text }) => text),
    ).toEqual([]);
  },
);

test('a name leads to its definition in another cell', () => {
  expect(definitionAt(...cursorIn('check: x\nfrom: |e'))).toMatchObject({
    kind: 'experiment',
    place: { line: 10 },
  });
  expect(definitionAt(...cursorIn('experiment: x\non: sata|-ssd'))).toBeUndefined();
});

test('renaming changes every use and nothing else of the same spelling', () => {
  const text = `{ device: x, preset: optane-pm }
---
{ workload: x }
---
{ hierarchy: h, layers: [cache: { device: x, size: 1MiB }, device: { extends: x }] }
---
{ experiment: e, run: x, on: [h, x], sweep: { cache.device: [x] }, chart: { y: x.iops, title: x } }
---
{ check: c, from: e, metric: iops, where: { hierarchy: x, workload: x }, reference: 1/s, source: x }`;
  const source = new Source([{ text, line: 1 }]);
  const renamed = applied(text, renameEdits(source, source.definitions.find('device', 'x'), 'a, b'));
  expect(errorsOf(renamed)).toEqual([]);
  expect(renamed.match(/\w+: x\b/g)).toEqual([
    'workload: x',
    'run: x',
    'title: x',
    'workload: x',
    'source: x',
  ]);
  expect(renamed).toContain('y: "a, b.iops"');
  for (const taken of ['h', 'sata-ssd'])
    expect(() => renameEdits(source, source.definitions.find('device', 'x'), taken)).toThrow('already');
});

test.each([
  ['workload: w\nclents: 4', 'Change to clients'],
  ['workload: w\nsize: 4', 'Change to 4KiB'],
  ['workload: w\npattern: unifrom', 'Change to uniform'],
  ['workload: w\nclients: 2\nrate: 1k/s', 'Remove this key'],
  ['workload: w\npattern: { zipf: 0.9 # skewed', 'Add the }'],
  ['workload: w\ntenants:\n\ta: {}', 'Indent with spaces'],
  ['hierarchy: h\nlayers:\n  - flash-970pro', 'Change to device: flash-970pro'],
  ['hierarchy: h\nlayers:\n  - cache:\n      size: 1GiB', 'Add a device'],
  ['experiment: e\nrun: my load\non: sata-ssd', 'Define the workload my load'],
  [
    'workload: w\n---\nexperiment: e\nrun: w\non: sata-ssd\nsweep: { worklod.clients: [1] }',
    'Change to workload',
  ],
  ['workload: w\n---\nexperiment: e\nrun: w\non: sata-ssd\nchart: { y: *.iops }', 'Put it in quotes'],
])('%j is mended by %j', (text, title) => {
  const fixes = fixesFor(new Source([{ text, line: 1 }]), load(text).diagnostics[0]);
  expect(errorsOf(applied(text, [fixes.find((fix) => fix.title === title).edit]))).toEqual([]);
});

const RUN = '\n---\n{ workload: w }\n---\n{ experiment: e, run: w, on: h }';

test.each([
  ['{ cache: { alpha: 1%, size: 1GiB, device: sata-ssd } }', '{ cache: { size: 1GiB, device: sata-ssd } }'],
  ['{ cache: { size: 1GiB, device: sata-ssd, alpha: 1% } }', '{ cache: { size: 1GiB, device: sata-ssd } }'],
  ['nyx: { tick: 1s } # kept', 'nyx: {  } # kept'],
  [
    'nyx:\n      tick: 1s # gone\n      # kept\n      accessCost: 1ns',
    'nyx:\n      # kept\n      accessCost: 1ns',
  ],
  ['nyx: {\n      tick: 1s,\n      accessCost: 1ns }', 'nyx: {\n      accessCost: 1ns }'],
])('the fix for an idle key turns %j into %j', (before, after) => {
  const [text, mended] = [before, after].map(
    (own) => `hierarchy: h\nlayers:\n  - ${own}\n  - device: hdd-7200${RUN}`,
  );
  const [{ edit }] = fixesFor(new Source([{ text, line: 1 }]), load(text).diagnostics[0]);
  expect(applied(text, [edit])).toBe(mended);
  expect(errorsOf(mended)).toEqual([]);
});

test('an idle key that is all of a sweep goes with its sweep', () => {
  const head = 'workload: w\n---\nexperiment: e\nrun: w\non: sata-ssd';
  const text = `${head}\nsweep:\n  workload.batch:\n    - 1\n    - 2\n# kept\nseed: 2`;
  const [{ edit }] = fixesFor(new Source([{ text, line: 1 }]), load(text).diagnostics[0]);
  expect(applied(text, [edit])).toBe(`${head}\n# kept\nseed: 2`);
});

test.each([
  [
    'experiment: e\nrun: w\non:\n  - sata-ssd # it\nseed: 2',
    'set `duration: 60s`',
    ['experiment: e\nrun: w\non:\n  - sata-ssd # it\nduration: 60s\nseed: 2'],
  ],
  [
    'experiment: e\nrun: w\non: sata-ssd\nrequests: 5 # few',
    'set `duration: 60s` (seed 1)',
    ['experiment: e\nrun: w\non: sata-ssd\nduration: 60s # few'],
  ],
  [
    '{ experiment: e, run: w, on: sata-ssd }',
    'set `seed: 3` and `requests: 10k`',
    ['{ experiment: e, run: w, on: sata-ssd, seed: 3, requests: 10k }'],
  ],
  [
    '{ experiment: e, duration: 1s, run: w, on: sata-ssd }',
    'set `seed: 3` and `requests: 9`, or `duration: 2s`',
    [
      '{ experiment: e, requests: 9, run: w, on: sata-ssd, seed: 3 }',
      '{ experiment: e, duration: 2s, run: w, on: sata-ssd }',
    ],
  ],
  ['{ experiment: e, run: w, on: sata-ssd, seed: 3 }', 'set `seed: 3`, or set `metadata: true`', []],
])("a run's warning on %j that says %j offers %j", (experiment, remedy, mended) => {
  const [text, ...expected] = [experiment, ...mended].map((own) => `workload: w\n---\n${own}`);
  const warning = {
    severity: 'warning',
    message: `it is short; ${remedy}`,
    place: load(text).definitions[1].place,
  };
  const fixes = fixesFor(new Source([{ text, line: 1 }]), warning);
  expect(fixes.map(({ edit }) => applied(text, [edit]))).toEqual(expected);
  expect(expected.flatMap((each) => errorsOf(each))).toEqual([]);
});

test('no position in a half-written notebook makes completion or hover fail', () => {
  const text = `${OTHERS}\n---\nworkload: &a [*a, {x: }\n? [\n- extends: {extends: w}`;
  const source = new Source([{ text, line: 0 }]);
  const answers = text
    .split('\n')
    .flatMap((row, line) =>
      [...row].map((_, column) => [
        completeAt(source, { line, column }, ROOT),
        hoverAt(source, { line, column }),
      ]),
    );
  expect(answers.flat().filter(Boolean).length).toBeGreaterThan(100);
});
