import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { folderWith, ROOT } from '../support';
import { findChromium, findDesktopCode, needEditor } from './installed';
import { startWorkbench } from './workbench';

async function runOnDesktop(vscodeExecutablePath, suite, workspace) {
  const profile = folderWith();
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: ROOT,
    extensionTestsPath: join(suite, 'suite.js'),
    extensionTestsEnv: { TIERBOOK_CACHE: join(profile, 'cache') },
    launchArgs: [workspace, '--disable-extensions', `--user-data-dir=${profile}`],
  });
}

/** The development extension holds only the suite, so that the installed .vsix is what is tested. */
async function runInCodeServer(suite, workspace) {
  const workbench = await startWorkbench();
  try {
    const { page, host } = workbench;
    let exit;
    const exited = new Promise((resolve) => (exit = resolve));
    await page.exposeFunction('codeAutomationExit', exit);
    await page.exposeFunction(
      'codeAutomationLog',
      (_, args) => /^Stop took/.test(args[0]) && console.log(args[0]),
    );
    await workbench.openFolder(workspace, [
      ['extensionDevelopmentPath', `vscode-remote://${host}${suite}`],
      ['extensionTestsPath', `vscode-remote://${host}${suite}/suite.js`],
    ]);
    expect(await exited).toBe(0);
  } finally {
    await workbench.close();
  }
}

test('the in-host suite passes in a real VS Code', { timeout: 500_000 }, async (context) => {
  const desktop = findDesktopCode();
  needEditor(context, desktop ?? findChromium());
  const manifest = { name: 'suite', publisher: 'tierbook', version: '0.0.0', engines: { vscode: '*' } };
  const suite = folderWith({ 'package.json': JSON.stringify(manifest) });
  const entryPoints = [join(import.meta.dirname, 'in-host-suite.ts')];
  buildSync({
    entryPoints,
    outfile: join(suite, 'suite.js'),
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  const workspace = folderWith();
  await (desktop ? runOnDesktop(desktop, suite, workspace) : runInCodeServer(suite, workspace));

  const results = Object.entries(JSON.parse(readFileSync(join(workspace, 'results.json'), 'utf8')));
  expect(results.length).toBeGreaterThan(0);
  expect(results.filter(([, outcome]) => outcome !== 'passed')).toEqual([]);
});
