// One session in the real editor, as a user would have it. Each test goes on from where the last one left off.
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, onTestFailed, test } from 'vitest';
import { cell, folderWith, tierbook } from '../support';
import { askForCacheSize, ASKING_FILES } from './asking';
import { findChromium, needEditor } from './installed';
import { startWorkbench } from './workbench';

const NOTEBOOK = [
  cell(`
    hierarchy: <b>cached
    layers:
      - cache: { device: optane-905p, size: 4MiB }
      - device: flash-970pro
    ---
    workload: reads
    dataset: 8MiB`),
  cell(`
    experiment: load
    run: reads
    on: [flash-970pro, <b>cached]
    sweep: { workload.clients: [1, 2, 4, 8] }
    requests: 2000`),
].join('\n');
const ENDLESS = cell('workload: w\n---\nexperiment: endless\nrun: w\non: optane-905p\nduration: 3d');

const CHECKED = [
  cell(`
    { device: d, model: queue, latency: 1ms }
    ---
    workload: w
    ---
    { experiment: e, run: w, on: d, requests: 500 }`),
  cell(`
    { check: rate, from: e, metric: iops, reference: 1k/s, source: theory }
    ---
    { check: time, from: e, metric: latencyMean, reference: 1ms, source: theory }`),
  cell('{ check: broken, from: nowhere }'),
].join('\n');
const BEATING = [
  'See [the additions](../docs/nhc.md#the-additions).\n',
  cell('workload: slip\nclents: 2'),
  cell(`
    plugin: heart.ts
    ---
    { hierarchy: h, layers: [heart, device: optane-905p] }
    ---
    { workload: w }
    ---
    { experiment: long, run: w, on: h, duration: 1h }`),
].join('\n');
/** A layer that adds a byte to a file for every thousand requests, and so shows whether it is being simulated. */
const heartIn = (path) => `
  import { appendFileSync } from 'node:fs';
  import { defineLayer } from 'tierbook';
  let requests = 0;
  export default defineLayer({
    name: 'heart',
    create: (_, { below }) => ({
      submit(request) {
        if (++requests % 1000 === 0) appendFileSync(${JSON.stringify(path)}, '.');
        below.submit(request);
      },
    }),
  });`;

const TRACE = 'offset,size\n0,4096\n8192,4096\n';

const folder = folderWith({
  ...ASKING_FILES,
  'traced.tierbook': cell('{ workload: orders, trace: orders.csv }'),
  'orders.csv': TRACE,
  'book.tierbook': NOTEBOOK,
  'endless.tierbook': ENDLESS,
  'checked.tierbook': CHECKED,
  'beating.tierbook': BEATING,
  beats: '',
  'empty.tierbook': cell(''),
});
writeFileSync(join(folder, 'heart.ts'), heartIn(join(folder, 'beats')));
let workbench, page, output, canvas;

const eventually = (read) => expect.poll(read, { timeout: 120_000 });
const textOf = async (locator) => (await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' ');
const buttonOf = (label) => output.locator('vscode-button', { hasText: label });
const press = (label) => buttonOf(label).click();
const pressInMenu = async (name) => {
  await press('More');
  await output.getByRole('menuitem', { name }).click();
};
const pick = (label) =>
  page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
const confirm = () => page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
const editorLine = (text) => page.locator('.cell-editor-container .view-line', { hasText: text });

/** How many of the canvas's pixels have exactly this colour. */
function pixelsOf(colour) {
  return canvas.evaluate((node, [red, green, blue]) => {
    const { data } = node.getContext('2d').getImageData(0, 0, node.width, node.height);
    return data.filter(
      (value, i) => i % 4 === 0 && value === red && data[i + 1] === green && data[i + 2] === blue,
    ).length;
  }, colour);
}

/** Accepts the name that the dialog proposes. */
async function saved(name) {
  const path = join(folder, name);
  await eventually(() => page.locator('.quick-input-box input').inputValue()).toBe(path);
  await confirm();
  await eventually(() => existsSync(path)).toBe(true);
  return readFileSync(path);
}

async function open(name) {
  await workbench.command('View: Close All Editors');
  await workbench.openNotebook(name);
}

beforeEach(async (context) => {
  needEditor(context, findChromium());
  if (process.env.TIERBOOK_SCREENSHOTS)
    onTestFailed(() =>
      page.screenshot({
        path: join(process.env.TIERBOOK_SCREENSHOTS, `${context.task.name.slice(0, 20)}.png`),
      }),
    );
  if (workbench) return;
  workbench = await startWorkbench({
    viewport: { width: 1280, height: 1500 },
  });
  ({ page } = workbench);
  output = workbench.outputs.locator('.tierbook', { has: workbench.outputs.locator('.tierbook-header') });
  canvas = output.locator('canvas[role=img]');
  await workbench.openFolder(folder);
  await workbench.openNotebook('book.tierbook');
});

afterAll(() => workbench?.close());

test('a hierarchy draws its stack and its price as the notebook opens', async () => {
  // 1 TB of flash at $0.30 a GB.
  await eventually(() => workbench.outputs.locator('.tierbook-stacks').textContent()).toMatch(
    /<b>cached[^]*optane-905p, 4 MiB[^]*flash-970pro, 1 TB\s*\$300/,
  );
});

test('Run All draws the chart, and names the bottleneck', async () => {
  await workbench.runAll();
  await output.getByText('Bottleneck of the fastest run').waitFor();
  await eventually(() => pixelsOf([0xd5, 0x5e, 0x00])).toBeGreaterThan(100);
  expect(await output.locator('tbody tr').count()).toBe(8);
});

test('each export has the same bytes as that of the command', async () => {
  const formats = ['png', 'svg', 'pdf', 'csv', 'json', 'html'];
  tierbook(folder, 'run', 'book.tierbook', '--out', 'cli', '--format', formats.join());
  for (const format of formats) {
    await (['png', 'pdf'].includes(format) ? press : pressInMenu)(format.toUpperCase());
    expect(
      (await saved(`load.${format}`)).equals(readFileSync(join(folder, `cli/load.${format}`))),
      format,
    ).toBe(true);
  }
  await workbench.command('Tierbook: Export as an HTML Report');
  expect(String(await saved('book.html'))).toBe(readFileSync(join(folder, 'cli/book.html'), 'utf8'));
});

test('the report shows with no network, and a name in it is only text', async () => {
  const reader = await workbench.browser.newPage({ offline: true });
  await reader.setContent(readFileSync(join(folder, 'book.html'), 'utf8'));
  expect([await reader.locator('svg:visible').count(), await reader.locator('b, script').count()]).toEqual([
    2, 0,
  ]);
  await reader.close();
});

test('the chart and its data are copied to the clipboard', async () => {
  await buttonOf('More').press('Enter');
  await output.getByRole('menuitem', { name: 'Copy data' }).press('Enter');
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^experiment\thierarchy\t/,
  );
  await press('Copy chart');
  await eventually(() => page.evaluate(async () => (await navigator.clipboard.read())[0].types)).toEqual([
    'image/png',
  ]);
});

test('an export asks before it replaces a file, and all charts go at the chosen size', async () => {
  writeFileSync(join(folder, 'load.csv'), 'mine');
  await pressInMenu('CSV');
  await eventually(() => page.locator('.quick-input-box input').inputValue()).toBe(join(folder, 'load.csv'));
  await confirm();
  await page.getByText('already exists').first().waitFor();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Escape');
  expect(readFileSync(join(folder, 'load.csv'), 'utf8')).toBe('mine');

  await pressInMenu('Size');
  await pick('single');
  await pick('600 dpi');
  mkdirSync(join(folder, 'all'));
  writeFileSync(join(folder, 'all/load.csv'), 'mine');
  await workbench.pressInToolbar('Export Charts');
  await pick('PNG');
  await confirm();
  await eventually(() => page.locator('.quick-input-box input').inputValue()).toContain(folder);
  await pick(/^all$/);
  await eventually(() => page.locator('.quick-input-box input').inputValue()).toContain('/all');
  await confirm();
  await page.getByRole('button', { name: 'Keep Them' }).click();
  await eventually(() => readdirSync(join(folder, 'all')).sort()).toEqual([
    'load.csv',
    'load.pdf',
    'load.png',
  ]);
  expect(readFileSync(join(folder, 'all/load.csv'), 'utf8')).toBe('mine');
  expect(readFileSync(join(folder, 'all/load.png')).readUInt32BE(16)).toBe(3.33 * 600);
});

test('the keyboard reads points, zooms, switches series off and sorts the table', async () => {
  const spoken = output.locator('.tierbook-spoken');
  await canvas.press('End');
  expect(await spoken.textContent()).toMatch(
    /^Clients: 8\. flash-970pro: [\d.]+ MB\/s \(95% interval: [\d.]+ MB\/s to [\d.]+ MB\/s\)$/,
  );
  await canvas.press('+');
  await output.getByText('Reset zoom').waitFor();
  await canvas.press('0');
  await output.getByText('Reset zoom').waitFor({ state: 'hidden' });

  const entry = output.locator('.tierbook-legend button', { hasText: '<b>cached' });
  await entry.press('Enter');
  await eventually(() => pixelsOf([0xd5, 0x5e, 0x00])).toBe(0);
  await entry.press('Enter');

  const heading = output.locator('th button', { hasText: 'Clients' });
  await heading.press('Enter');
  await heading.press('Enter');
  expect((await output.locator('tbody td:nth-child(2)').allInnerTexts()).join('')).toBe('88442211');
});

test('dragging zooms, and the list picks another metric', async () => {
  await canvas.dragTo(canvas, { sourcePosition: { x: 200, y: 100 }, targetPosition: { x: 500, y: 100 } });
  await press('Reset zoom');
  await output.locator('vscode-dropdown').click();
  await output.getByRole('option', { name: 'P99 latency' }).click();
  await eventually(() => canvas.getAttribute('aria-label')).toContain('P99 latency against Clients');
});

test('a change of theme redraws the chart in its colours', async () => {
  for (const [theme, colour] of [
    ['Dark Modern', [0xe6, 0x9f, 0x00]],
    ['Light High Contrast', [0xd5, 0x5e, 0x00]],
    ['Dark High Contrast', [0xe6, 0x9f, 0x00]],
  ]) {
    await workbench.setTheme(theme);
    await eventually(() => pixelsOf(colour)).toBeGreaterThan(100);
  }
});

test('an edit marks as stale only what depends on it, until it is run', async () => {
  const stale = workbench.outputs.locator('.tierbook-stale');
  await editorLine('dataset').click();
  await page.keyboard.press('End');
  await page.keyboard.insertText('\nreads: 50%');
  await page.locator('.cell-status-item', { hasText: 'Stale' }).waitFor();
  await eventually(() => stale.locator('strong').allInnerTexts()).toEqual(['load']);
  expect(await stale.count()).toBe(1);
  await page.locator('.cell-status-item', { hasText: 'Stale' }).click();
  await eventually(() => stale.count()).toBe(0);
  await output.getByText('Bottleneck of the fastest run').waitFor();
  await workbench.command('File: Save');
  await eventually(() => readFileSync(join(folder, 'book.tierbook'), 'utf8')).toContain('reads: 50%');
});

test('Explore runs a choice against the pinned result, and the cell then gives what it showed', async () => {
  const box = output.getByLabel('Cache size', { exact: true });
  const column = async (title) => {
    const index = (await output.locator('th:visible').allInnerTexts()).indexOf(title);
    return output.locator(`td:visible:nth-child(${index + 1})`).allTextContents();
  };
  const pinned = await column('Bandwidth');
  await buttonOf('Explore').press('Enter');
  await box.fill('6');
  await box.press('Enter');
  await output.getByText('Not run: size needs a unit').waitFor();
  await output.getByLabel('Cache size, in steps').press('End');
  await box.fill('6MiB');
  await box.press('Enter');
  await output.getByText("Writes cache.size: 6MiB in this experiment's sweep").waitFor();
  await eventually(async () => (await column('Change')).filter((text) => text !== '–').length).toBe(8);
  const explored = await column('Explored');
  expect(await column('Pinned')).toEqual(pinned);
  // The first four are of the bare device.
  expect(explored.map((text, i) => text === pinned[i])).toEqual([0, 0, 0, 0, 1, 1, 1, 1].map((is) => !is));
  expect(await page.locator('.tab.dirty').count()).toBe(0);

  await buttonOf('Write to cell').press('Enter');
  await editorLine('8], cache.size: 6MiB }').waitFor();
  await eventually(() => column('Bandwidth')).toEqual(explored);
});

test('one Undo takes the choice back, and a stale result cannot be explored', async () => {
  await page.keyboard.press('Control+z');
  await eventually(() => page.locator('.tab.dirty').count()).toBe(0);
  expect(await editorLine('cache.size').count()).toBe(0);
  await workbench.outputs.locator('.tierbook-stale').waitFor();
  await press('Explore');
  await output.getByText('Run the cell again to explore it').waitFor();
});

test('closing the last tab of a notebook stops its run and clears its problems, but moving it does not', async () => {
  const beats = () => statSync(join(folder, 'beats')).size;
  const beatsInASecond = async () => {
    const before = beats();
    await page.waitForTimeout(1000);
    return beats() - before;
  };
  const problems = () => page.locator('[id="status.problems"]').innerText();
  await open('beating.tierbook');
  await workbench.runAll();
  await output.getByText(/^about .* left$/).waitFor();
  expect(await canvas.count()).toBe(0);
  expect(await workbench.outputs.locator('.tierbook-error code').allInnerTexts()).toEqual([
    'clents',
    'clients',
  ]);

  for (const command of [
    'View: Split Editor Right',
    'View: Close Editor',
    'View: Move Editor into Next Group',
  ]) {
    await workbench.command(command);
    await page.waitForTimeout(1000);
  }
  await eventually(beatsInASecond).toBeGreaterThan(0);
  expect(await problems()).toMatch(/1\s+0/);

  await workbench.command('View: Close All Editors');
  await eventually(problems).toMatch(/0\s+0/);
  await eventually(beatsInASecond).toBe(0);
  await workbench.openNotebook('beating.tierbook');
  await eventually(problems).toMatch(/1\s+0/);
  await page.locator('.notebook-toolbar-container').getByText('Run All').waitFor();
  expect(await beatsInASecond()).toBe(0);
});

test("an example's link opens the manual from a notebook in any folder", async () => {
  // A preview swallows keys while it loads, so each is read, and closed with the mouse.
  const read = async (file, name) => {
    const headings = () =>
      Promise.all(
        page.frames().map((frame) =>
          frame
            .getByRole('heading', { name })
            .count()
            .catch(() => 0),
        ),
      );
    await eventually(async () => (await headings()).some(Boolean)).toBe(true);
    const tab = page.locator('.tab', { hasText: `Preview ${file}` });
    await tab.click({ button: 'middle' });
    await tab.waitFor({ state: 'detached' });
  };
  await workbench.outputs.getByRole('link', { name: 'the additions' }).click();
  await read('nhc.md', 'The additions');
  await workbench.command('Tierbook: Open the Manual');
  await read('README.md', 'Manual');
});

test('Stop ends a run that would never finish', async () => {
  await open('endless.tierbook');
  await workbench.runAll();
  await output.getByText('0 of 1 run').waitFor();
  await workbench.pressInToolbar('Interrupt');
  await output.getByText('Stopped after 0 of 1 run').waitFor();
});

test('in a new window the results are back with no run, and the file is clean', async () => {
  await workbench.command('View: Close All Editors');
  await workbench.openFolder(folder);
  await workbench.openNotebook('book.tierbook');
  await eventually(() => output.locator('tbody tr').count()).toBe(8);
  expect(await page.locator('.tab.dirty').count()).toBe(0);
});

test('a command shows what the cache holds, and clears it', async () => {
  await workbench.command('Tierbook: Show or Clear the Cache');
  await page.getByText(/holds [1-9]\d* results .* Its limit is 5 GB/).waitFor();
  await page.locator('.monaco-dialog-box').getByRole('button', { name: 'Clear', exact: true }).click();
  await page
    .getByText(/^Removed [1-9]\d* results/)
    .first()
    .waitFor();
  await workbench.command('Notifications: Clear All Notifications');
});

test('completion offers keys and values as one types, and a quick fix mends a slip', async () => {
  const suggestion = (label) =>
    page.locator('.suggest-widget .monaco-list-row.focused', { hasText: label }).waitFor();
  const lines = () => textOf(page.locator('.cell-editor-container .view-line'));
  await open('empty.tierbook');
  await page.locator('.cell-editor-container .view-lines').click();
  await page.keyboard.insertText('workload: w\n');
  await page.keyboard.type('patt');
  await suggestion('pattern');
  await page.keyboard.press('Enter');
  await suggestion('uniform');
  await page.keyboard.type('sequ');
  await suggestion('sequential');
  await page.keyboard.press('Enter');
  await eventually(lines).toContain('pattern: sequential');

  await page.keyboard.insertText('\nclents: 4');
  await page.keyboard.press('Escape');
  await editorLine('clents').click({ position: { x: 12, y: 8 } });
  await page.locator('.lightBulbWidget, .codicon-gutter-lightbulb-auto-fix').first().waitFor();
  await page.keyboard.press('Control+.');
  await page.locator('.action-widget').getByText('Change to clients').waitFor();
  await page.keyboard.press('Enter');
  await eventually(lines).toContain('clients: 4');
  await workbench.command('File: Save');
});

test('the walkthrough leads to the gallery, which opens an example', async () => {
  await workbench.command('Tierbook: Get Started');
  await page.getByText('Browse the examples').first().click();
  await page.getByRole('button', { name: 'Open an Example' }).click();
  await pick('Every kind of chart');
  await page.locator('.tab.active', { hasText: 'charts.tierbook' }).waitFor();
});

test('a sound cell of checks opens folded, leaves the file clean, and gives its verdicts in a line', async () => {
  await open('checked.tierbook');
  await eventually(() => textOf(page.locator('.input-collapse-container:visible'))).toMatch(
    /^\{ check: rate[^\n]*\s*$/,
  );
  await workbench.runAll();
  const verdicts = workbench.outputs.locator('.tierbook-verdicts');
  await eventually(() => textOf(verdicts)).toBe('2 checks: ✓ 2 pass');
  await verdicts.locator('summary').click();
  await eventually(() => textOf(verdicts)).toContain('Tolerance');
  expect(await page.locator('.tab.dirty').count()).toBe(0);
  await open('checked.tierbook');
  await eventually(() => page.locator('.input-collapse-container:visible').count()).toBe(1);
});

test('no export replaces the trace that the notebook reads, whatever is clicked', async () => {
  const nameBox = page.locator('.quick-input-box input');
  await open('traced.tierbook');
  await workbench.command('Tierbook: Export All Charts');
  await pick('PDF');
  await confirm();
  await eventually(() => nameBox.inputValue()).toContain(folder);
  await confirm();
  await eventually(() => existsSync(join(folder, 'orders-2.csv'))).toBe(true);

  await workbench.command('Tierbook: Export as an HTML Report');
  await eventually(() => nameBox.inputValue()).toBe(join(folder, 'traced.html'));
  linkSync(join(folder, 'orders.csv'), join(folder, 'traced.html'));
  await confirm();
  await page.getByText('already exists').first().waitFor();
  await confirm();
  await page.getByText('so an export may not replace it').first().waitFor();
  expect(readFileSync(join(folder, 'traced.html'), 'utf8')).toBe(TRACE);
  expect(readFileSync(join(folder, 'orders.csv'), 'utf8')).toBe(TRACE);
});

test('a right-clicked trace gives the size of cache that it needs, with completion alone', async () => {
  expect(await askForCacheSize(workbench)).toContain(
    'The smallest cache size that keeps P99 latency at or under 5 ms is 2 MiB',
  );
});
