// Holds the declarations of meters to what runs report.
import { expect, test } from 'vitest';
import { instanceMeters } from '../../core/devices/cloud/meters';
import { deviceMeters } from '../../core/devices/meters';
import { deviceModels } from '../../core/devices/registry';
import { valueOf } from '../../core/experiments/result';
import { layerKinds } from '../../core/layers/registry';
import { Catalogue } from '../../core/notebook/meters/catalogue';
import { stackMeters } from '../../core/notebook/meters/stack';
import { lastPartOf, metricInfo } from '../../core/notebook/metrics';
import { THREE } from '../devices/fio-results';
import { ARRAYS, CLOUD, LAYERS, STORES } from '../small-stacks';
import { folderWith, reportOf } from '../support';

const BLOCKS = 'reads: 50%, dataset: 64KiB';
const OBJECTS = `${BLOCKS}, as: objects`;
const TENANTS = 'dataset: 64KiB, tenants: { a: { slo: { p99: 1ms }, group: g }, b: { group: g }, c: {} }';
const CACHE = 'cache: { device: optane-905p, size: 16KiB }';
const NYX = 'accessCost: 1ns, profileUpTo: 4KiB';

const DEVICES = [
  ...ARRAYS,
  ...CLOUD,
  '{ raid: 5, count: 3, failed: 1, rebuild: true, of: hdd-7200, controller: { cache: 1MiB } }',
  '{ raid: 0, count: 2, of: { raid: 1, count: 2, of: optane-905p }, controller: { iops: 100k/s } }',
  '{ preset: ebs-gp3, pricePerMillion: 0.05 }',
  '{ model: queue, latency: 10us }',
  '{ preset: flash-970pro, slcCache: 1GB }',
  '{ preset: optane-pm, network: { bandwidth: 1GB/s } }',
  '{ calibrate: r/*.json }',
];

const isUntimed = (layer) => layerKinds.get(layer.split(':')[0]).createUntimed;

/** Each is layers, a device, a workload's keys, and any keys of the experiment and the hierarchy. */
const CASES = [
  ...LAYERS.map((layer) => [layer, 'optane-pm', BLOCKS]),
  ...LAYERS.filter(isUntimed).map((layer) => [layer, 'optane-pm', BLOCKS, 'mode: hits']),
  ...[...STORES, 'pelikan'].map((layer) => [layer, 'optane-pm', OBJECTS]),
  ...DEVICES.map((device) => ['network', device, BLOCKS, 'record: breakdown']),
  ['first-responder: { device: optane-pm, size: 64KiB, index: hash }', 'optane-pm', BLOCKS],
  [`${CACHE}, ${CACHE}`, 'optane-905p', BLOCKS, 'mode: crash, cuts: 1', 'cores: 2'],
  ['host', 'ebs-gp3', BLOCKS, '', 'instance: r6i.large'],
  [CACHE, 'optane-pm', 'trace: ttl.csv'],
  [CACHE, 'optane-pm', TENANTS, 'mode: hits'],
  [`${CACHE}, nyx: { ${NYX}, policy: fair-slowdown }`, 'optane-pm', TENANTS, 'standAlone: true'],
  [`nyx: { ${NYX}, policy: survey, groups: { g: { policy: fair-slowdown } } }`, 'optane-pm', TENANTS],
];

let runs;

function runsOfCases() {
  const folder = folderWith({
    'ttl.csv': 'time,key,size,op,ttl\n0,a,100,set,5\n1,a,100,get,0\n',
    ...THREE,
  });
  return (runs ??= CASES.map(([layers, device, workload, keys, machine]) => {
    const yaml = `
      { hierarchy: h, layers: [${layers}, device: ${device}], ${machine ?? ''} }
      ---
      { workload: w, ${workload} }
      ---
      { experiment: e, run: w, on: h, requests: 8, ${keys ?? ''} }`;
    const [{ spec, result }] = reportOf(yaml, folder).runs;
    return { yaml, spec, result, known: new Catalogue([spec]).reported.filter(({ owner }) => owner !== '') };
  }));
}

function metersIn(result, mode) {
  // With no clock, a tenant's timed metrics are there as zeros, and a notebook is told so.
  const isIdle = (name) => mode === 'hits' && metricInfo(lastPartOf(name))?.needsTiming;
  const numbers = Object.entries(result.dimensions)
    .filter(([name]) => !isIdle(name))
    .filter(([name]) => name.includes('.') && valueOf(result, name) !== undefined)
    .map(([name, dimension]) => [name, { dimension, shape: result.series[name] ? 'series' : 'total' }]);
  const grids = Object.entries(result.grids ?? {}).map(([name, { dimension }]) => [
    name,
    { dimension, shape: 'grid' },
  ]);
  return Object.fromEntries([...numbers, ...grids]);
}

test('a run reports just the meters that were foreseen, each with its declared unit', () => {
  for (const { yaml, spec, result, known } of runsOfCases()) {
    const reported = metersIn(result, spec.mode);
    // A series is promised only as what a run may keep: `mode: hits` keeps none, and a fixed cost has none.
    const mayLackSeries = (name) =>
      spec.mode === 'hits' || name === 'stack.monthlyCost' || /^\w\.hitRatio$/.test(name);
    const foreseen = known
      .filter(({ name, doubt }) => !doubt || name in reported)
      .map(({ name, dimension, shape }) => [
        name,
        { dimension, shape: mayLackSeries(name) ? (reported[name]?.shape ?? shape) : shape },
      ]);
    expect.soft(reported, yaml).toEqual(Object.fromEntries(foreseen));
  }
});

test('each layer and device model is run here, and each meter that it declares is reported by some run', () => {
  const seen = (isOfKind) =>
    runsOfCases()
      .filter(({ spec }) => isOfKind(spec.hierarchy))
      .flatMap(({ result }) => Object.keys(metersIn(result)).map(lastPartOf));
  const owners = [
    ...layerKinds.all.map(({ name, meters }) => [
      name,
      meters,
      ({ layers }) => layers.some(({ kind }) => kind === name),
    ]),
    ...deviceModels.all.map(({ name, meters }) => [
      name,
      { ...meters },
      (all) => JSON.stringify(all).includes(`"model":"${name}"`),
    ]),
    ['any', { ...deviceMeters, ...instanceMeters, ...stackMeters }, () => true],
  ];
  for (const [name, meters, isOfKind] of owners) {
    const reported = seen(isOfKind);
    expect.soft(reported, name).not.toEqual([]);
    expect
      .soft(
        Object.keys(meters).filter((meter) => !reported.includes(meter)),
        name,
      )
      .toEqual([]);
  }
});

test('meters of one name have one label, since a chart may show them side by side', () => {
  const labels = new Map();
  for (const { meter, label } of runsOfCases().flatMap(({ known }) =>
    known.filter(({ owner }) => owner !== 'breakdown'),
  ))
    labels.set(meter, new Set(labels.get(meter)).add(label));
  expect([...labels].filter(([, own]) => own.size > 1)).toEqual([]);
});
