import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { garbageOf, measure, measurerOf, megabytes, printTable, race } from './harness';

const PM = 'device: optane-pm';
const SSD = 'device: flash-pm9a3';
const FILES = `page-cache: { device: dram-ddr4, size: 64MiB }, ext4, ${SSD}`;

const STACKS = {
  'Bare PM': PM,
  tiering: `tiering: { device: optane-905p, size: 64MiB, policy: most }, ${SSD}`,
  wisckey: `wisckey, ${SSD}`,
  nyx: `nyx: { policy: proportional, timeScale: 0.01 }, ${PM}`,
  btt: `btt, ${PM}`,
  'caiti, btt': `caiti: { device: dram-ddr4 }, btt, ${PM}`,
  'page-cache, ext4': FILES,
  nova: `nova, ${PM}`,
  'first-responder, page-cache, ext4': `first-responder: { ${PM}, size: 1GiB }, ${FILES}`,
  'nvpc, ext4': `nvpc: { device: dram-ddr4, size: 64MiB, nvm: optane-pm, nvmSize: 1GiB }, ext4, ${SSD}`,
};

const job = (layers) => ({
  yaml: `{ hierarchy: h, layers: [${layers}] }
---
{ workload: w, as: objects, clients: 4, reads: 70%, sync: 5%, dataset: 128MiB, tenants: { a: {}, b: {} } }
---
{ experiment: e, run: w, on: h, requests: 2M }`,
});

function baselineAt(checkout) {
  if (!['test/bench', 'node_modules'].every((folder) => existsSync(join(checkout, folder))))
    throw new Error(
      `--baseline needs a checkout of Tierbook in which \`npm ci\` has run, and ${checkout} is none`,
    );
  return measurerOf(checkout, 'baseline');
}

const speed = ({ rate }) => `${(rate / 1e6).toFixed(2)} M/s`;

/** `baseline` is the folder of an earlier release. Its simulator is built and timed as this one is, and they take turns. */
export function benchLayers(baseline) {
  const sides = baseline ? [measure, baselineAt(baseline)] : [measure];
  const turns = Object.values(STACKS).flatMap((layers) => sides.map((side) => () => side(job(layers))));
  const results = race(turns, (turn) => turn(), baseline ? 2 : 1);
  printTable(
    'Layers against a bare device: 4 KiB at random, 30% writes, some synced',
    [
      ...['Layers', 'Requests', 'Ratio', 'Garbage a request', 'Peak'],
      ...(baseline ? ['Baseline', 'Its garbage', 'Times as fast'] : []),
    ],
    Object.keys(STACKS).map((name, i) => {
      const [now, then] = results.slice(i * sides.length, (i + 1) * sides.length);
      if (then && then.requests !== now.requests)
        throw new Error(`the baseline ran other requests on ${name}`);
      return [
        ...[
          name,
          speed(now),
          (now.rate / results[0].rate).toFixed(2),
          garbageOf(now),
          megabytes(now.peakBytes),
        ],
        ...(then ? [speed(then), garbageOf(then), (now.rate / then.rate).toFixed(2)] : []),
      ];
    }),
  );
}
