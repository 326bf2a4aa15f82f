import { describe, expect, test } from 'vitest';
import { figureOf } from '../../core/charts/figures/figure';
import { changesTable, comparedRemarks, overlaid } from '../../core/explore/comparison';
import { Exploration, withEdit } from '../../core/explore/exploration';
import { loadNotebook } from '../../core/notebook/notebook';
import { cell, folderWith, reportOf, ROOT } from '../support';

const PARTS = `
  hierarchy: cached   # two devices
  layers:
    - cache: { device: optane-905p, size: 4MiB }   # the fast one
    - device: flash-970pro
  ---
  workload: reads
  dataset: 8MiB   # twice the cache
  clients: 2`;
const EXPERIMENT = `
  experiment: e
  run: reads
  on: cached   # the stack
  requests: 500`;
const ALONE = cell(`${PARTS}\n  ---${EXPERIMENT}`);
const apart = (more = '') => `${cell(PARTS)}\nProse\n\n${cell(EXPERIMENT + more)}`;

function explore(text, { folder = ROOT, allowPlugins = false } = {}) {
  const bytes = Buffer.from(text);
  const exploration = new Exploration(bytes, loadNotebook(bytes, folder, { allowPlugins }), 'e', {
    allowPlugins,
  });
  const { controls } = exploration;
  return {
    controls,
    main: controls.filter(({ isMain }) => isMain).map(({ path }) => path),
    control: (path) => controls.find((each) => each.path === path),
    vary: (choices) => exploration.vary(choices),
    written: (choices) => Buffer.from(withEdit(bytes, exploration.vary(choices).edit)).toString(),
  };
}

describe('the controls', () => {
  test('the main ones are the sizes, policies, devices and clients, with the values in force', () => {
    const { main, control } = explore(ALONE);
    const wanted = {
      'cache.device': 'optane-905p',
      'cache.size': '4MiB',
      'cache.eviction': 'lru',
      device: 'flash-970pro',
      'workload.clients': '2',
      'workload.dataset': '8MiB',
    };
    expect(main).toEqual(expect.arrayContaining(Object.keys(wanted)));
    for (const [path, value] of Object.entries(wanted)) expect(control(path).value).toBe(value);
    expect(control('cache.eviction').values).toContain('arc');
  });

  test('a quantity has steps in its own unit, and none that the key would refuse', () => {
    const { control } = explore(ALONE);
    expect(control('cache.size').values.join(' ')).toBe(
      '0.25MiB 0.5MiB 1MiB 2MiB 4MiB 8MiB 16MiB 32MiB 64MiB',
    );
    expect(control('workload.clients').values.join(' ')).toBe('1 2 4 8 16 32');
    expect(control('cache.sample').values[0]).toBe('1%');
  });

  test('what the experiment compares has no control, nor has a rival of it or a key without effect', () => {
    const { control } = explore(
      apart(
        '\n  mode: hits\n  sweep: { cache.size: [1MiB, 2MiB], workload.rate: [1k/s, 2k/s], device.capacity: 1TB }',
      ),
    );
    for (const path of ['cache.size', 'workload.rate', 'workload.clients', 'device', 'cache.fill'])
      expect(control(path), path).toBeUndefined();
    expect(control('cache.eviction').isMain).toBe(true);
  });

  test("a layer's preset gives the values in force", () => {
    expect(
      explore(ALONE.replace('size: 4MiB', 'size: 4MiB, preset: open-cas')).control('cache.write').value,
    ).toBe('through');
  });

  test("a plugin's layer gets controls from its declaration", () => {
    const folder = folderWith({
      'mine.ts': `import { bytes, defaulted, defineLayer, options } from 'tierbook';
        export default defineLayer({
          name: 'mine',
          options: options({ room: defaulted(bytes(), '1MiB', 'Its room.') }),
          create: (_, { below }) => below,
        });`,
    });
    const text = cell(
      `plugin: mine.ts\n---\n{ hierarchy: h, layers: [mine, device: sata-ssd] }\n---\nworkload: w\n---\n{ experiment: e, run: w, on: h }`,
    );
    const { main, vary } = explore(text, { folder, allowPlugins: true });
    expect(main).toContain('mine.room');
    expect(vary({ 'mine.room': '2MiB' }).plan.runs[0].spec.hierarchy.layers[0].options.room).toBe(2 ** 21);
  });
});

describe('the edit', () => {
  test("a value that only this experiment uses is changed where it is written in the experiment's cell", () => {
    const choices = {
      'cache.size': '6MiB',
      'cache.eviction': 'arc',
      'workload.dataset': '16MiB',
      'workload.reads': '90%',
      device: 'sata-ssd',
    };
    expect(explore(ALONE).written(choices)).toBe(
      ALONE.replace('size: 4MiB', 'size: 6MiB, eviction: arc')
        .replace('8MiB', '16MiB')
        .replace('clients: 2', 'clients: 2\nreads: 90%')
        .replace('flash-970pro', 'sata-ssd'),
    );
  });

  test('a definition that another experiment shares is left alone', () => {
    const text = `${ALONE}\n${cell('{ workload: other }\n---\n{ experiment: second, run: other, on: cached }')}`;
    const { written, vary } = explore(text);
    const choices = { 'cache.size': '6MiB', 'workload.clients': '4' };
    expect(written(choices)).toBe(
      text
        .replace('clients: 2', 'clients: 4')
        .replace('# the stack', '# the stack\nsweep: { cache.size: 6MiB }'),
    );
    expect(vary(choices).preview).toEqual({
      changes: ["`cache.size: 6MiB` in this experiment's `sweep`", '`clients: 4` in `reads`'],
      warnings: [],
    });
  });

  test('so is one that an experiment with an error may share', () => {
    const text = `${ALONE}\n${cell('{ experiment: second, run: typo, on: cached }')}`;
    expect(explore(text).written({ 'cache.size': '6MiB' })).toContain('size: 4MiB');
  });

  test('a value that an alias repeats changes only for the chosen key', () => {
    const text = ALONE.replace('dataset: 8MiB', 'dataset: &all 8MiB\noffset: *all');
    const [{ stream }] = explore(text).vary({ 'workload.dataset': '16MiB' }).plan.runs[0].spec.workload
      .tenants[0].phases;
    expect([stream.dataset, stream.offset]).toEqual([2 ** 24, 2 ** 23]);
  });

  test.each([
    [
      'sweep:\n    seed: [1, 2]   # twice\n  # the end',
      'seed: [1, 2]   # twice',
      'seed: [1, 2]   # twice\n  cache.size: 6MiB',
    ],
    ['sweep: { seed: [1, 2] }   # twice', '[1, 2]', '[1, 2], cache.size: 6MiB'],
    ['sweep: { cache.size: [5MiB] }', '5MiB', '6MiB'],
    ['sweep:\n    cache.size:\n      - 5MiB   # one', '5MiB', '6MiB'],
    ['sweep: {}', '{}', '{ cache.size: 6MiB }'],
  ])('it joins %j and keeps its layout', (sweep, from, to) => {
    const text = apart(`\n  ${sweep}`);
    expect(explore(text).written({ 'cache.size': '6MiB' })).toBe(text.replace(from, to));
  });

  test('an inherited sweep is kept, and the experiment that it came from is not changed', () => {
    const text = `${cell(PARTS)}\n${cell('{ experiment: base, run: reads, on: cached, sweep: { workload.pattern: [uniform, {zipf: 0.9}] } }\n---\n{ experiment: e, extends: base }')}`;
    expect(explore(text).written({ 'cache.size': '6MiB' })).toBe(
      text.replace(
        'extends: base',
        'extends: base, sweep: { workload.pattern: [uniform, { zipf: 0.9 }], cache.size: 6MiB }',
      ),
    );
  });

  test('what follows from this experiment is named before anything is written', () => {
    const text = `${apart()}\n${cell('{ experiment: heir, extends: e }\n---\n{ chart: again, from: e }')}`;
    expect(explore(text).vary({ 'cache.size': '6MiB' }).preview.warnings).toEqual([
      'writing this also changes what extends this experiment: `heir`',
      'writing this also redraws `again`',
    ]);
  });

  test("a bare device is changed in `on`, so that no run has another device's name", () => {
    const text = apart().replace('on: cached', 'on: sata-ssd');
    expect(explore(text).written({ on: 'optane-905p' })).toBe(
      text.replace('on: sata-ssd', 'on: optane-905p'),
    );
    const several = explore(apart().replace('on: cached', 'on: [flash-970pro, cached]'));
    expect([several.control('on'), several.control('device')]).toEqual([undefined, undefined]);
  });

  test('the plan that is explored is the one that the saved file gives, with Windows line ends too', () => {
    const { vary, written } = explore(ALONE.replaceAll('\n', '\r\n'));
    const choices = { 'workload.reads': '50%', 'cache.write': 'around' };
    expect(written(choices)).not.toMatch(/[^\r]\n/);
    expect(vary(choices).plan).toEqual(
      loadNotebook(Buffer.from(written(choices)), ROOT).definitions.at(-1).plan,
    );
  });

  test('the values that the notebook has make no edit', () => {
    expect(explore(ALONE).vary({ 'cache.size': ' 4MiB', 'workload.clients': '' })).toBeUndefined();
  });

  test.each([
    [{ 'cache.size': '8' }, /`size` needs a unit/],
    [{ 'cache.size': '1MiB..4MiB x2' }, /`size` must be a size/],
    [{ 'workload.clients': '1 }\nseed: 2' }, /`clients` must be a number/],
    [{ 'workload.dataset': '1KiB' }, /`dataset` must hold at least one request/],
    [{ device: 'sata-sdd' }, /unknown device `sata-sdd`.*sata-ssd/],
    [{ seed: '2' }, /`seed` cannot be explored/],
  ])('%j is refused with its cause', (choices, message) => {
    expect(() => explore(ALONE).vary(choices)).toThrow(message);
  });
});

describe('the comparison', () => {
  // One request at a time takes 10 µs or 5 µs on each of four servers.
  const queue = (latency, more = '') =>
    reportOf(`
      { device: d, model: queue, latency: ${latency}, servers: 4, bandwidth: 1000GB/s }
      ---
      { workload: w }
      ---
      { experiment: e, run: w, on: d, requests: 2000, ${more} }`);

  test('the chart has both results at each point, and the table their change', () => {
    const sweep = 'workload.clients: [1, 2]';
    const pinned = queue('10us', `sweep: { ${sweep} }, chart: { y: iops }`);
    const explored = queue('5us', `sweep: { workload.size: 4KiB, ${sweep} }, chart: { y: iops }`);
    const [{ series }] = figureOf(overlaid(pinned, explored)).panels;
    const inThousands = ({ label, points }) => [
      label,
      ...points.map(({ x, y }) => [x, Math.round(y / 1000)]),
    ];
    expect(series.map(inThousands)).toEqual([
      ['pinned', [1, 100], [2, 200]],
      ['explored', [1, 200], [2, 400]],
    ]);
    expect(changesTable(pinned, explored).rows).toEqual([
      ['1', 'IOPS', '100k/s', '200k/s', '+100%'],
      ['2', 'IOPS', '200k/s', '400k/s', '+100%'],
    ]);
  });

  test('a lone bar is named for its side, and not for the pinned device', () => {
    const [pinned, explored] = ['10us', '5us'].map((each) => queue(each, 'chart: { x: hierarchy, y: iops }'));
    expect(figureOf(overlaid(pinned, explored)).panels[0].x.categories).toEqual(['pinned', 'explored']);
  });

  test('a point that is still to come has no change', () => {
    const pinned = queue('10us');
    const running = {
      ...pinned,
      status: 'running',
      runs: pinned.runs.map((run) => ({ ...run, result: undefined })),
    };
    expect(changesTable(pinned, running).rows.map((row) => row.slice(-2).join())).toContain('–,–');
  });

  test("a change within the intervals is called noise, and the pinned result's warnings stay", () => {
    const [pinned, explored] = [1, 2].map((seed) =>
      reportOf(
        `{ workload: w, clients: 8, reads: 50% }\n---\n{ experiment: e, run: w, on: sata-ssd, requests: 300, seed: ${seed} }`,
      ),
    );
    expect(changesTable(pinned, explored).rows[0].at(-1)).toMatch(/within noise/);
    expect(comparedRemarks(pinned, queue('5us')).map(({ text }) => text)).toContainEqual(
      expect.stringMatching(/^Pinned: too few samples/),
    );
  });
});
