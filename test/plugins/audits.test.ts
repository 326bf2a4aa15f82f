import { expect, test } from 'vitest';
import { cell, folderWith, tierbook } from '../support';

/** Runs the command on a plugin, and gives its one run's JSON too. */
function withPlugin(code, layer, workload, experiment) {
  const notebook = cell(`
    plugin: p.ts
    ---
    { hierarchy: h, layers: [${layer}, device: { model: queue, latency: 1ms, servers: 8 }] }
    ---
    { workload: w, dataset: 1MiB, ${workload} }
    ---
    { experiment: e, run: w, on: h, ${experiment} }`);
  const folder = folderWith({ 'n.tierbook': notebook, 'p.ts': `import * as t from 'tierbook';\n${code}` });
  const { status, stdout, stderr } = tierbook(
    folder,
    'run',
    'n.tierbook',
    '--allow-plugins',
    '--json',
    '--jobs=1',
  );
  return { status, stderr, ...JSON.parse(stdout).experiments[0].runs[0] };
}

const layerThat = (
  body,
) => `export const own = t.defineLayer({ name: 'own', create(_, { below, simulation }) {
  let n = 0;
  return { submit(request) { n++; ${body} } };
} });`;

test.each([
  ['directory.insert(entry, weight)', "holds more than the cache's size, a weight of 17 in 16"],
  ['directory.insert(entry, 0)', 'inserts an entry with the wrong weight'],
])('a policy that only does %s fails', (body, fault) => {
  const code = `export const own = t.defineEviction({ name: 'own', create: (_, { directory }) => ({
    hit() {}, remove() {}, admit(entry, weight) { ${body}; } }) });`;
  const { status, error } = withPlugin(
    code,
    'cache: { size: 64KiB, eviction: own }',
    '',
    'mode: hits, requests: 500',
  );
  expect([status, error]).toEqual([2, expect.stringContaining(`the eviction policy \`own\` ${fault}`)]);
});

test.each([
  [2700, 'duration: 1s'],
  [50, 'requests: 100'],
  [50, ''],
])('a layer that leaves every client stuck from request %d on fails, with %j', (first, experiment) => {
  const code = layerThat(`if (n < ${first}) below.submit(request);`);
  const { status, error } = withPlugin(code, 'own', 'clients: 3', experiment);
  expect([status, error]).toEqual([
    1,
    expect.stringContaining('every client is stuck: the layer `own` has kept 3 requests'),
  ]);
});

test.each(['clients: 5', 'rate: 2k/s'])('one that loses only some requests of %j is warned of', (load) => {
  const code = layerThat('if (n !== 100 && n !== 200) below.submit(request);');
  const { status, warnings } = withPlugin(code, 'own', load, 'duration: 1s');
  expect(status).toBe(0);
  expect(warnings).toContainEqual(expect.stringContaining('`own` seems to have lost 2 requests'));
});

test('one that only stalls past the end of the run is neither', () => {
  const code = layerThat(
    'if (n < 2700) below.submit(request); else simulation.after(60e9, () => below.submit(request));',
  );
  const { status, warnings } = withPlugin(code, 'own', 'clients: 3', 'duration: 1s');
  expect([status, warnings.filter((each) => each.includes('`own`'))]).toEqual([0, []]);
});

test('what a plugin prints, as it loads or runs, goes to standard error and leaves the JSON whole', () => {
  const body = "if (n === 1) { console.log('running'); process.stdout.write('raw'); } below.submit(request);";
  const { metrics, stderr } = withPlugin(
    `console.log('loading');\n${layerThat(body)}`,
    'own',
    '',
    'requests: 9',
  );
  expect(metrics.requests).toBe(9);
  expect(stderr).toMatch(/loading[^]*running[^]*raw/);
});
