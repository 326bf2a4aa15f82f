import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchAgainstCachesim } from './cachesim';
import { benchDevices } from './devices';
import { benchEngine } from './engine';
import { benchLayers } from './layers';
import { benchPrimitives } from './primitives';
import { benchReplayMemory } from './replay-memory';
import { benchSteady } from './steady';
import { benchSweep } from './sweep';

const { values } = parseArgs({
  options: {
    baseline: { type: 'string' },
    cachesim: { type: 'string' },
    only: { type: 'string' },
    singles: { type: 'boolean', default: false },
    quick: { type: 'boolean', default: false },
    requests: { type: 'string' },
  },
});
const { quick, singles } = values;
const long = Number(values.requests ?? (quick ? 30e6 : 50e6));
const lengths = {
  short: Math.min(10e6, long),
  long,
  sweep: singles ? 0 : Math.min(quick ? 5e6 : 10e6, long),
  rounds: quick ? 2 : 3,
};

const PARTS = {
  engine: benchEngine,
  devices: benchDevices,
  layers: () => benchLayers(values.baseline && resolve(values.baseline)),
  primitives: benchPrimitives,
  steady: benchSteady,
  sweep: benchSweep,
  memory: () => benchReplayMemory(lengths.short),
  cachesim: () =>
    values.cachesim
      ? benchAgainstCachesim(resolve(values.cachesim), lengths)
      : console.log('\nSkipped libCacheSim: give `--cachesim PATH`.'),
};

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const only = values.only ?? (quick ? 'cachesim' : undefined);
for (const [name, part] of Object.entries(PARTS)) if ((only ?? name) === name) part();
