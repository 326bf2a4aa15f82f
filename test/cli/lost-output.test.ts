import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cell, folderWith, ROOT, tierbook } from '../support';

const YAML = 'workload: w\n---\n{ experiment: e, run: w, on: [sata-ssd, optane-905p], requests: 1000 }';

function inShell(script) {
  const env = { ...process.env, NODE: process.execPath, CLI: join(ROOT, 'dist/cli.js') };
  const command = `tierbook() { "$NODE" "$CLI" "$@"; }; ${script}`;
  return spawnSync('sh', ['-c', command], {
    cwd: folderWith({ 'n.tierbook': cell(YAML) }),
    env,
    encoding: 'utf8',
  });
}

test.for([
  'tierbook run n.tierbook --no-cache --json > /dev/full',
  'tierbook check n.tierbook > /dev/full',
  'ulimit -f 4; tierbook run n.tierbook --no-cache --json > cut.json',
])('output that is lost in `%s` is a failure, with a message', (script, context) => {
  context.skip(!existsSync('/dev/full'), 'this system has no /dev/full');
  const { status, stderr } = inShell(script);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^tierbook: cannot write to standard output: .+\n$/),
  ]);
});

test('a reader that stops listening is no failure', (context) => {
  context.skip(process.platform === 'win32', 'it needs a POSIX shell');
  expect(inShell('(tierbook run n.tierbook --no-cache --json; echo $? >&2) | true').stderr).toBe('0\n');
});

test('a result cache that cannot be written is warned of once, and the run goes on', () => {
  const { status, stderr } = tierbook(
    folderWith({ 'n.tierbook': cell(YAML), '.cache': '' }),
    'run',
    'n.tierbook',
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^tierbook: warning: results are not being stored.*\n$/),
  ]);
});

test("an entry of the result cache that is copied over another's is computed again", () => {
  const folder = folderWith({ 'n.tierbook': cell(YAML) });
  const before = tierbook(folder, 'run', 'n.tierbook').stdout;
  const [first, second] = readdirSync(join(folder, '.cache'), { recursive: true })
    .map((name) => join(folder, '.cache', name))
    .filter((path) => statSync(path).isFile());
  copyFileSync(first, second);
  expect(tierbook(folder, 'run', 'n.tierbook').stdout).toBe(before);
});

test('the library refuses definitions that are in no code cell, and only warns of prose', async () => {
  const { checkNotebook, runNotebook } = createRequire(import.meta.url)('tierbook');
  await expect(runNotebook({ text: YAML })).rejects.toThrow(/^notebook:1:1: it has no code cell/);
  expect(checkNotebook({ text: 'Only words.' })).toMatchObject([{ severity: 'warning' }]);
  expect((await runNotebook({ text: 'Only words.' }, { cache: false })).experiments).toEqual([]);
});
