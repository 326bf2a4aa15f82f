// A real VS Code workbench: code-server on loopback with the packaged extension, shown in Chromium.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { CODE_SERVER_ENTRY, findChromium, installCodeServer } from './installed';

const VSIX = join(__dirname, '../../tierbook.vsix');

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'git.enabled': false,
  'window.dialogStyle': 'custom',
  'workbench.tips.enabled': false,
  // A webview takes the focus some time after it opens, which would close the command palette.
  'workbench.quickOpen.closeOnFocusLost': false,
  'chat.commandCenter.enabled': false,
  'extensions.ignoreRecommendations': true,
};

function portOf(server) {
  return new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (data) => {
      const port = /listening on http:\/\/127\.0\.0\.1:(\d+)/.exec((log += data))?.[1];
      if (port) resolve(port);
    });
    server.on('exit', () => reject(new Error(`code-server ended:\n${log}`)));
  });
}

export async function startWorkbench({
  asksForTrust = false,
  settings = {},
  cacheFolder = '',
  viewport = { width: 1280, height: 1000 },
} = {}) {
  await installCodeServer();
  const home = mkdtempSync(join(tmpdir(), 'tierbook-editor-'));
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}', TIERBOOK_CACHE: cacheFolder };
  const places = [
    '--config',
    join(home, 'config.yaml'),
    '--user-data-dir',
    join(home, 'data'),
    '--extensions-dir',
    join(home, 'extensions'),
  ];
  execFileSync(process.execPath, [CODE_SERVER_ENTRY, ...places, '--install-extension', VSIX], {
    env,
    stdio: 'pipe',
  });
  const flags = `--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check --disable-proxy --ignore-last-opened${asksForTrust ? '' : ' --disable-workspace-trust'}`;
  const server = spawn(process.execPath, [CODE_SERVER_ENTRY, ...places, ...flags.split(' ')], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const host = `127.0.0.1:${await portOf(server)}`;
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-quic'],
  });
  const page = await browser.newPage({
    viewport,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  page.setDefaultTimeout(120_000);

  const quickPick = async (text, label) => {
    await page.keyboard.press('F1');
    await page.locator('.quick-input-box input').fill(text);
    await page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  };

  // VS Code makes the toolbar's buttons anew at each change of state, and a click is lost if that falls between its
  // press and its release. This one is a single event.
  const pressInToolbar = (label) =>
    page.locator('.notebook-toolbar-container').getByText(label).dispatchEvent('click');

  return {
    page,
    host,
    browser,
    outputs: page.frameLocator('iframe.webview.ready').frameLocator('iframe#active-frame'),
    command: (name) => quickPick(`>${name}`, name),

    async openFolder(folder, payload) {
      const extra = payload ? `&payload=${encodeURIComponent(JSON.stringify(payload))}` : '';
      await page.goto(`http://${host}/?folder=${encodeURIComponent(folder)}${extra}`);
      // Until then, a notebook would open as plain text.
      await page.waitForFunction(() => performance.getEntriesByName('code/didLoadExtensions').length > 0);
    },

    async openNotebook(name) {
      await page.getByRole('treeitem', { name }).first().dblclick();
      await page.locator('.notebook-toolbar-container').getByText('Tierbook simulator').waitFor();
    },

    pressInToolbar,
    runAll: () => pressInToolbar('Run All'),

    async setTheme(name) {
      await this.command('Preferences: Color Theme');
      await page.getByPlaceholder('Select Color Theme').fill(name);
      await page.locator('.quick-input-list .monaco-list-row', { hasText: name }).first().click();
    },

    async close() {
      await browser.close();
      process.kill(-server.pid, 'SIGKILL');
      await once(server, 'exit');
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
