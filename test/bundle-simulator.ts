// Vitest turns every import into a lookup, which makes the simulator several times slower. So tests run a bundle of it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';

let simulator;

/** Bundled in memory on first use, so that a test that simulates nothing does not wait for it. */
export function bundledSimulator() {
  if (simulator) return simulator;
  const [{ text }] = buildSync({
    entryPoints: [join(__dirname, '../core/experiments/simulate.ts')],
    write: false,
    bundle: true,
    platform: 'node',
    logLevel: 'error',
  }).outputFiles;
  const module = { exports: {} };
  compileFunction(text, ['module', 'require'], { filename: 'simulator-bundle.cjs' })(
    module,
    createRequire(__filename),
  );
  return (simulator = module.exports);
}
