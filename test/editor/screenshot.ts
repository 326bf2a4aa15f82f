// Runs examples in the real editor and photographs them.
// With no arguments it makes docs/screenshot.png. `FOLDER HEIGHT EXAMPLE...` writes every screen of each example in each theme.
// TIERBOOK_THEMES lists the themes, with commas between, and TIERBOOK_CACHE names results to use again.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { startWorkbench } from './workbench';

const [out, height = '952', ...examples] = process.argv.slice(2);
const themes = (process.env.TIERBOOK_THEMES ?? 'Dark Modern,Light Modern').split(',');
const SETTLING_MS = 3000;
const README_NOTEBOOK = 'a-cache.tierbook';
const NOTCH_PIXELS = 50;
/** A notch moves less than a screen, so that each picture overlaps the next. */
const BY_SCREENS = {
  'workbench.list.mouseWheelScrollSensitivity': (0.8 * Number(height)) / NOTCH_PIXELS,
  'editor.scrollBeyondLastLine': false,
};

async function run(workbench, example) {
  const { page } = workbench;
  await workbench.command('View: Show Explorer');
  const { dir, base } = parse(example);
  if (dir) await page.getByRole('treeitem', { name: dir, expanded: false }).click();
  await workbench.openNotebook(base);
  await workbench.command('View: Toggle Primary Side Bar Visibility');
  await page.locator('.cell-list-container .monaco-list-row').first().waitFor({ state: 'attached' });
  await workbench.runAll();
  await page.waitForTimeout(SETTLING_MS);
  await page.locator('.notebook-toolbar-container').getByText('Run All').waitFor({ timeout: 1_800_000 });
  await page.mouse.move(0, 0);
  await page.waitForTimeout(SETTLING_MS);
}

/** The README's notebook, with a choice being explored. */
async function forReadme(workbench) {
  const { page, outputs } = workbench;
  await run(workbench, README_NOTEBOOK);
  await outputs.locator('vscode-button', { hasText: 'Explore' }).click();
  await outputs.getByLabel('Dataset size, in steps').press('ArrowLeft');
  await outputs.getByText('Writes dataset: 1TB').waitFor();
  await outputs.locator('progress').waitFor({ state: 'hidden' });
  await page.mouse.move(0, 0);
  await page.waitForTimeout(SETTLING_MS);
  await page.screenshot({ path: 'docs/screenshot.png' });
}

/** Turns the wheel by a notch over the notebook's margin, and tells whether that moved it. */
async function scrolled(page, direction) {
  const rows = page.locator('.cell-list-container .monaco-list-rows').first();
  const top = () => rows.evaluate(({ style }) => style.top);
  const before = await top();
  await page.mouse.move(55, 200);
  await page.mouse.wheel(0, 100 * direction);
  await page.waitForTimeout(SETTLING_MS);
  return (await top()) !== before;
}

async function inEachTheme(workbench, example) {
  const { page } = workbench;
  await run(workbench, example);
  for (const theme of themes) {
    await workbench.setTheme(theme);
    while (await scrolled(page, -1));
    const stem = `${parse(example).name}-${theme.replace(' Modern', '').replaceAll(' ', '-').toLowerCase()}`;
    await page.screenshot({ path: join(out, `${stem}.png`) });
    for (let screen = 2; await scrolled(page, 1); screen++)
      await page.screenshot({ path: join(out, `${stem}-${screen}.png`) });
  }
  await workbench.command('View: Close All Editors');
}

async function main() {
  const scratch = mkdtempSync(join(tmpdir(), 'tierbook-'));
  const folder = join(scratch, 'examples');
  cpSync('examples', folder, { recursive: true });
  if (out) mkdirSync(out, { recursive: true });
  else
    writeFileSync(
      join(folder, README_NOTEBOOK),
      /^```yaml\n[^]*?^```\n/m.exec(readFileSync('README.md', 'utf8'))[0],
    );
  const workbench = await startWorkbench({
    viewport: { width: out ? 1040 : 1140, height: Number(height) },
    settings: out ? BY_SCREENS : {},
    cacheFolder: process.env.TIERBOOK_CACHE,
  });
  try {
    await workbench.openFolder(folder);
    await workbench.page.getByRole('treeitem').first().waitFor();
    if (!out) await forReadme(workbench);
    for (const example of examples) await inEachTheme(workbench, example);
  } finally {
    await workbench.close();
    rmSync(scratch, { recursive: true });
  }
}

void main();
