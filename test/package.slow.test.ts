// The release as a user gets it: from a tarball, and from a git URL.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { npmInstall } from './npm-install';
import { RELEASES } from './release/releases';
import { cell, folderWith, ROOT } from './support';

const NOTEBOOK = cell(`
  { device: d, model: queue, latency: 10us }
  ---
  { workload: w }
  ---
  { experiment: e, run: w, on: d, requests: 100 }`);

const PROGRAM = `import { checkNotebook, Op, type Results, runNotebook } from 'tierbook';
const results: Results = await runNotebook('n.tierbook', { cache: false });
const iops: number | undefined = results.experiments[0].runs[0].metrics?.iops;
// @ts-expect-error The types are more than \`any\`.
void results.absent;
console.log(Math.round(iops ?? 0), Op.Write, checkNotebook({ text: '\`\`\`yaml\\nworkload: w\\nsize: 4\\n\`\`\`' })[0].message);`;

/** Today's example of a plugin and each release's, which must all pass the type check. */
const PLUGINS = Object.fromEntries([
  ['plugin.mts', ROOT],
  ...RELEASES.map(({ version, folder }) => [`plugin-${version}.mts`, folder]),
]);

const sh = (folder, program, ...args) =>
  execFileSync(program, args, {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, TIERBOOK_CACHE: join(folder, '.cache') },
  });

/** Installs the package in a new folder, and runs its command there. */
function installAndRun(source) {
  const folder = folderWith({ 'package.json': '{}', 'n.tierbook': NOTEBOOK, 'program.mts': PROGRAM });
  for (const [name, root] of Object.entries(PLUGINS))
    cpSync(join(root, 'examples/plugins/own-policies.ts'), join(folder, name));
  npmInstall(folder, `"${source}"`);
  sh(
    folder,
    join(folder, 'node_modules/.bin/tierbook'),
    'run',
    'n.tierbook',
    '--out',
    'out',
    '--format',
    'png,pdf,html',
  );
  expect(['e.png', 'e.pdf', 'n.html'].filter((name) => !existsSync(join(folder, 'out', name)))).toEqual([]);
  return folder;
}

function expectProgramToRun(folder, ...tscFlags) {
  const flags = '--strict --module nodenext --target es2022 --lib es2022 --types node'.split(' ');
  const typeRoots = ['--typeRoots', join(ROOT, 'node_modules/@types')];
  const files = ['program.mts', ...Object.keys(PLUGINS)];
  sh(folder, join(ROOT, 'node_modules/.bin/tsc'), ...flags, ...tscFlags, ...typeRoots, ...files);
  // A plugin's author need not have Node's types.
  const bare = '--strict --noEmit --module nodenext --target es2022'.split(' ');
  sh(folder, join(ROOT, 'node_modules/.bin/tsc'), ...bare, ...tscFlags, 'plugin.mts');
  expect(sh(folder, process.execPath, 'program.mjs')).toMatch(/^100000 1 notebook:3:7: .*needs a unit/);
}

test('the command and the typed library work from a tarball', () => {
  const folder = folderWith();
  // Building again would pull dist/ from under the other tests.
  sh(ROOT, join(ROOT, 'node_modules/.bin/tsc'), '-p', 'core/tsconfig.types.json');
  const copy = join(folder, 'copy');
  for (const name of ['package.json', '.npmignore', 'README.md', 'LICENSE', 'dist'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  sh(copy, 'npm', 'pkg', 'delete', 'scripts.prepare');
  expectProgramToRun(installAndRun(join(copy, sh(copy, 'npm', 'pack', '--silent').trim())));
});

test('and from a git URL', (context) => {
  context.skip(!existsSync(join(ROOT, '.git')), 'this copy is no git repository');
  const url = `git+${pathToFileURL(ROOT).href}#${sh(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`;
  // The tarball's test has checked the declarations themselves.
  expectProgramToRun(installAndRun(url), '--skipLibCheck');
});
