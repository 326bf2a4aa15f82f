// Finds an editor to test in, and installs code-server from npm when there is a Chromium to show it.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { npmInstall } from '../npm-install';

const HOME = join(__dirname, 'code-server');
const PACKAGE = join(HOME, 'node_modules/code-server');
const READY = join(PACKAGE, '.ready-with-logger');
export const CODE_SERVER_ENTRY = join(PACKAGE, 'out/node/entry.js');

export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export function findChromium() {
  return process.env.TIERBOOK_CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome');
}

/** The program itself, which sits near the `code` script. */
export function findDesktopCode() {
  if (process.env.TIERBOOK_VSCODE) return process.env.TIERBOOK_VSCODE;
  const script = onPath('code');
  const hasScreen = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!script || !hasScreen) return undefined;
  const places = ['../code', '../Code.exe', '../../../MacOS/Electron', '../../../MacOS/Code'];
  return places.map((place) => join(dirname(realpathSync(script)), place)).find((path) => existsSync(path));
}

/** Two test files may ask at once. Their workers have one parent, which names the lock. */
export async function installCodeServer() {
  const lock = join(tmpdir(), `tierbook-install-${process.ppid}`);
  while (!existsSync(READY)) {
    try {
      writeFileSync(lock, '', { flag: 'wx' });
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
      await sleep(500);
      continue;
    }
    try {
      install();
    } finally {
      rmSync(lock);
    }
  }
}

function install() {
  const workbench = join(PACKAGE, 'lib/vscode');
  npmInstall(HOME, '--omit=dev --ignore-scripts --no-package-lock');
  npmInstall(workbench, '--omit=dev --ignore-scripts');
  const links = {
    'node_modules.asar': join(workbench, 'node_modules'),
    'node_modules/@vscode/ripgrep/bin/rg': onPath('rg'),
  };
  for (const [link, target] of Object.entries(links).filter(([, each]) => each)) {
    mkdirSync(dirname(join(workbench, link)), { recursive: true });
    rmSync(join(workbench, link), { force: true });
    symlinkSync(target, join(workbench, link));
  }
  copyFileSync(join(HOME, 'spdlog.cjs'), join(workbench, 'node_modules/@vscode/spdlog/index.js'));
  writeFileSync(READY, '');
}

/** Skips with the remedy, except under CI, where a missing editor is a failure. */
export function needEditor(context, isPresent) {
  if (isPresent) return;
  const remedy =
    'no editor to test in: install Chromium (`apt-get install chromium ripgrep`) or set TIERBOOK_CHROMIUM';
  if (process.env.CI) throw new Error(remedy);
  context.skip(remedy);
}
