import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchDevices } from './devices';
import { benchEngine } from './engine';
import { benchLayers } from './layers';
import { benchPrimitives } from './primitives';
import { benchAgainstCachesim, benchReplayMemory } from './replay';
import { benchSteady } from './steady';
import { benchSweep } from './sweep';

const { values } = parseArgs({
  options: {
    baseline: { type: 'string' },
    cachesim: { type: 'string' },
    only: { type: 'string' },
    singles: { type: 'boolean', default: false },
    requests: { type: 'string', default: '50000000' },
  },
});
const requests = Number(values.requests);

const PARTS = {
  engine: benchEngine,
  devices: benchDevices,
  layers: () => benchLayers(values.baseline && resolve(values.baseline)),
  primitives: benchPrimitives,
  steady: benchSteady,
  sweep: benchSweep,
  memory: () => benchReplayMemory(2 * requests),
  cachesim: () =>
    values.cachesim
      ? benchAgainstCachesim(resolve(values.cachesim), requests, values.singles)
      : console.log('\nSkipped libCacheSim: give `--cachesim PATH`.'),
};

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const [name, part] of Object.entries(PARTS)) if ((values.only ?? name) === name) part();
