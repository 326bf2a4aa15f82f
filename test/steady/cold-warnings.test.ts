import { expect, test } from 'vitest';
import { cell, folderWith, tierbook } from '../support';
import { notebook, one } from './support';

const warningsOf = (layers, workload, experiment) => one({ layers, workload, experiment }).warnings;
const containing = (...texts) => texts.map((text) => expect.stringContaining(text));
const PM = 'device: optane-pm, size: 50GB';

test.each([
  ['cache: { device: optane-905p, size: 50GB }', 'cache'],
  ['page-cache: { device: { preset: dram-ddr4, dimms: 6 }, size: 50GB }', 'page-cache'],
  [`first-responder: { ${PM} }`, 'first-responder'],
])('%s says that it never filled', (layer, name) => {
  expect(warningsOf(`${layer}, device: flash-970pro`, 'dataset: 500GB', 'requests: 5k')).toEqual(
    containing(
      `${name} never filled, so these are the figures of a cold start, whatever its size; set \`start: steady\``,
    ),
  );
});

test.each([
  ['cache: { device: optane-905p, size: 50GB }, ', 'cache'],
  ['page-cache: { device: { preset: dram-ddr4, dimms: 6 }, size: 50GB }, ', 'page-cache'],
  [`dm-writecache: { ${PM} }, `, 'dm-writecache'],
  ['staging: { device: dram-ddr4 }, ', 'staging'],
  ['', 'hdd-7200'],
])('%s says that the dirty data in %s only grew', (layer, name) => {
  expect(warningsOf(`${layer}device: hdd-7200`, 'dataset: 500GB, reads: 0%', 'requests: 300')).toContainEqual(
    expect.stringContaining(`the dirty data in ${name} only grew`),
  );
});

test('in mode hits, a cache that fills late in the run says so, in a one-pass sweep too', () => {
  const { warnings } = one({
    layers: 'cache: {}, device: sata-ssd',
    workload: 'dataset: 1GB',
    experiment: 'mode: hits, requests: 20k, sweep: { cache.size: [40MB, 1MB, 2MB] }',
  });
  expect(warnings).toEqual(containing('cache was filling for much of the run'));
});

test.each([
  ['dataset: 40MB, reads: 50%, clients: 4', 'that has filled and is writing back'],
  ['dataset: 2MB, reads: 99%, clients: 4', 'that holds all the data'],
])('{%s} raises no alarm in a cache %s', (workload) => {
  const layers = 'cache: { device: optane-905p, size: 4MB }, device: sata-ssd';
  expect(warningsOf(layers, workload, 'warmup: 20k requests, requests: 20k')).toEqual([]);
});

test('a run of a few rounds of its clients is too short to judge, and a long one is not', () => {
  const deep = (keys) => warningsOf('device: hdd-7200', 'clients: 200, dataset: 800GB', keys);
  expect(deep('duration: 2s')).toEqual(containing('too short to judge'));
  expect(deep('warmup: 20s, duration: 30s')).toEqual([]);
});

function command(experiment, layer = 'cache: { device: optane-905p, size: 900GB }') {
  const workload = 'dataset: 5TB, size: 512KiB, pattern: sequential';
  const text = cell(
    notebook({ layers: `${layer}, device: { model: queue, latency: 1ms }`, workload, experiment }),
  );
  return tierbook(folderWith({ 'n.tierbook': text }), 'run', 'n.tierbook');
}

test('an uneven run is too short to judge, unless its chart is there to show the change', () => {
  const printed = (chart) => {
    const text = notebook({
      layers: 'cache: { device: optane-pm, size: 8MB }, device: sata-ssd',
      workload: 'dataset: 8MB, pattern: uniform',
      experiment: `requests: 12k, chart: { ${chart} }`,
    });
    return tierbook(folderWith({ 'n.tierbook': cell(text) }), 'run', 'n.tierbook').stdout;
  };
  expect(printed('x: hierarchy')).toContain('too short to judge');
  expect(printed('x: time')).not.toContain('too short to judge');
});

test.each([
  [
    'mode: hits, requests: 2M',
    /needs about 22 GB of memory for what cache holds, and the limit is 4 GB; .*set `start: steady`/,
  ],
  ['duration: 1h', /needs about 3\d GB of memory for what cache holds/],
  ['scale: 1', /needs about 33 GB of memory for a steady start at this scale.*give a larger `scale`/],
  ['mode: hits, requests: 20k, maxMemory: 100MB', /needs about 0.26 GB .* the limit is 0.1 GB/],
])('{%s} is refused at once, with the memory that it needs and the remedy', (experiment, message) => {
  const { status, stderr } = command(experiment);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('a run that would take for ever is refused, with the remedy', () => {
  const { status, stderr } = command('duration: 100000d', 'host');
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/would take about .* the limit is 12 hours; leave out/),
  ]);
});

test('the runs of a sweep that fit are not lost with one that does not', () => {
  const { stdout } = command(
    'mode: hits, requests: 20k, maxMemory: 100MB, sweep: { cache.size: [1MB, 2MB, 900GB] }',
  );
  expect(
    stdout
      .split('\n')
      .filter((line) => /^\d+ ?[MG]B/.test(line))
      .map((line) => line.includes('failed')),
  ).toEqual([false, false, true]);
});
