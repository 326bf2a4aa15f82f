import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { build, type BuildOptions } from 'esbuild';
import { ASSETS } from '../../core/charts/export/assets';

const BUNDLE_URL = `'use strict';const bundleUrl = require('node:url').pathToFileURL(__filename).href;`;

const common: BuildOptions = {
  bundle: true,
  minify: true,
  logLevel: 'warning',
  legalComments: 'eof',
  outdir: 'dist',
};
const forNode: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Some packages read it as they load, and a CommonJS bundle has none.
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: BUNDLE_URL },
  supported: { 'dynamic-import': false },
  plugins: [
    {
      // Start-up would be slower for merely parsing the export code.
      name: 'exporter-apart',
      setup: (builder) =>
        builder.onResolve({ filter: /\/export\/exporter$/ }, () => ({
          path: './exporter.js',
          external: true,
        })),
    },
  ],
};

for (const [name, source] of Object.entries(ASSETS)) cpSync(`node_modules/${source}`, `dist/assets/${name}`);

/** The bundles that the command starts from cached bytecode, and what each is given to do while that is recorded. */
const REHEARSALS = [['dist/command.js', 'check', 'examples/tour.tierbook'], ['dist/worker.js']];

/** If it fails there is no bytecode, which only costs time. */
async function writeCodeCaches(): Promise<void> {
  const recorders = REHEARSALS.map((args) => fork('core/cli/write-code-cache.ts', args, { stdio: 'ignore' }));
  await Promise.all(recorders.map((recorder) => once(recorder, 'exit')));
}

Promise.all([
  build({
    ...forNode,
    entryPoints: { cli: 'core/cli/launch.ts' },
    banner: { js: "#!/usr/bin/env node\n'use strict';" },
  }),
  build({ ...forNode, entryPoints: { command: 'core/cli/main.ts' } }),
  build({ ...forNode, entryPoints: { index: 'core/index.ts' } }),
  build({ ...forNode, entryPoints: { worker: 'core/experiments/worker.ts' } }),
  // The browser builds of pdfkit's packages hold their tables; those for Node read them from files.
  build({ ...forNode, entryPoints: { exporter: 'core/charts/export/exporter.ts' }, conditions: ['browser'] }),
  build({ ...forNode, entryPoints: { extension: 'extension/main.ts' }, external: ['vscode'] }),
  build({
    ...common,
    entryPoints: { renderer: 'webview/main.ts', links: 'webview/links.ts' },
    format: 'esm',
    target: 'es2022',
    loader: { '.css': 'text' },
  }),
]).then(writeCodeCaches, () => {
  // esbuild has printed the errors.
  process.exitCode = 1;
});
