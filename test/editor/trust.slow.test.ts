// One session in a folder that is not trusted at first. Each test goes on from where the last one left off.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { cell, folderWith } from '../support';
import { findChromium, needEditor } from './installed';
import { holdStart } from './slow-start';
import { startWorkbench } from './workbench';

// The first run is long enough to be shown unfinished.
const NOTEBOOK = [
  cell('{ workload: w }\n---\n{ experiment: plain, run: w, on: optane-905p, requests: 5M }'),
  cell(`
    plugin: mine.ts
    ---
    { hierarchy: h, layers: [mine, device: sata-ssd] }
    ---
    { experiment: plugged, run: w, on: h, requests: 100 }`),
].join('\n');
const FIRST_RESULT = 'Bottleneck: nothing is saturated (optane-905p';

const folder = folderWith({ 'book.tierbook': NOTEBOOK });
const trace = join(folder, 'ran');
writeFileSync(
  join(folder, 'mine.ts'),
  `import { writeFileSync } from 'node:fs';
   import { defineLayer } from 'tierbook';
   writeFileSync(${JSON.stringify(trace)}, '');
   export default defineLayer({ name: 'mine', create: (_, { below }) => below });`,
);
let workbench, page, outputs;

beforeEach(async (context) => {
  needEditor(context, findChromium());
  workbench ??= await startWorkbench({
    asksForTrust: true,
    settings: { 'security.workspace.trust.startupPrompt': 'never' },
    // No folder can be made inside a file.
    cacheFolder: join(folder, 'mine.ts/cache'),
    viewport: { width: 1280, height: 1800 },
  });
  ({ page, outputs } = workbench);
});

afterAll(() => workbench?.close());

test('Simulate runs a notebook that opened before the extension host, and whose webview is still loading', async () => {
  const { releaseHost, releaseWebviews } = await holdStart(page);
  await workbench.openFolder(folder);
  await page.getByText('Restricted Mode', { exact: true }).first().waitFor();
  const opened = workbench.openNotebook('book.tierbook');
  await page.locator('.notebookOverlay').waitFor({ state: 'attached' });
  await releaseHost();
  await opened;
  await workbench.pressInToolbar('Simulate');
  await releaseWebviews();
  await outputs.getByText(FIRST_RESULT).waitFor();
  expect(await page.locator('.notification-list-item:has(.codicon-error)').allInnerTexts()).toEqual([]);
});

test('Restricted Mode runs nothing of a plugin', async () => {
  await outputs.getByText('this plugin is not loaded').waitFor();
  expect(existsSync(trace)).toBe(false);
});

test('Explore works in Restricted Mode', async () => {
  const press = (label) => outputs.locator('vscode-button:visible', { hasText: label }).click();
  await press('Explore');
  await outputs.getByLabel('Clients', { exact: true }).fill('2');
  await page.keyboard.press('Enter');
  await outputs.getByRole('row', { name: /^IOPS .* \+\d+%$/ }).waitFor();
  await press('Close Explore');
  expect(existsSync(trace)).toBe(false);
});

test('a finished result stays finished when trust reloads the webview', async () => {
  await outputs.locator('body').evaluate((body) => body.setAttribute('data-old', ''));
  await workbench.command('Workspaces: Manage Workspace Trust');
  await page
    .getByRole('button', { name: /^Trust/ })
    .first()
    .click();
  await page.getByRole('tab', { name: 'book.tierbook' }).click();
  await outputs.locator('body:not([data-old])').getByText(FIRST_RESULT).waitFor();
  expect(await outputs.getByText('0 of 1 run').count()).toBe(0);
});

test('the plugin runs once the folder is trusted', async () => {
  await expect.poll(() => existsSync(trace), { timeout: 60_000 }).toBe(true);
  await workbench.runAll();
  await outputs.getByText('Bottleneck: nothing is saturated (sata-ssd').waitFor();
});

test('the Output panel tells of the result cache that could not be written', async () => {
  await workbench.command('Output: Show Output Channels');
  await page.locator('.quick-input-list .monaco-list-row', { hasText: /^Tierbook/ }).click();
  const text = async () =>
    (await page.locator('.output-view .view-line').allInnerTexts()).join('').replace(/\s/g, '');
  await expect.poll(text, { timeout: 60_000 }).toMatch(/Couldnotwritetotheresultcache:.*ENOTDIR/);
});
