// From a right-clicked trace to the size of cache that it needs, with completion alone. It joins the session of browser.test.ts.

const BLOCKS = 512;
const offsetOf = (request) => ((request * 197) % BLOCKS) * 2 ** 30;

/** 2 MiB of blocks, far apart, read round and round: an LRU cache with less room than that sends every read to the disk. */
export const ASKING_FILES = {
  'loop.csv': `offset,size\n${Array.from({ length: 4 * BLOCKS }, (_, i) => `${offsetOf(i)},4096\n`).join('')}`,
};

/** Gives the answer that the notebook shows. */
export async function askForCacheSize({ page, outputs, command, runAll }) {
  const { keyboard } = page;
  const choose = async (typed, label) => {
    await keyboard.type(typed);
    await page.locator('.suggest-widget .monaco-list-row.focused', { hasText: label }).waitFor();
    await keyboard.press('Enter');
  };
  const newLine = async () => {
    for (const key of ['Escape', 'Control+End', 'Enter']) await keyboard.press(key);
  };

  await command('View: Close All Editors');
  await page.getByRole('treeitem', { name: 'loop.csv' }).click({ button: 'right' });
  const entry = page.getByRole('menuitem', { name: 'Create Tierbook Notebook from This Trace' });
  await entry.hover();
  await keyboard.press('Enter');
  await page.locator('.tab.active', { hasText: 'loop.tierbook' }).waitFor();

  await outputs.getByText('The working set').first().waitFor();

  // The files make room for the Outline. It shows a cell by its first line anyway, so a second definition is the proof.
  const panes = [/^Explorer Section/, 'Outline Section'].map((name) => page.getByRole('button', { name }));
  const inOutline = (name) => page.locator('.outline-pane').getByRole('treeitem', { name }).last();
  for (const pane of panes) await pane.press('Enter');
  await inOutline('experiment: latency').click();
  await inOutline('experiment: miss ratio').waitFor();
  for (const pane of panes) await pane.press('Enter');
  // An output that arrives moves the cells, which closes the suggestions.
  await page.locator('.notebook-toolbar-container').getByText('Run All').waitFor();
  await outputs
    .locator('.tierbook', { hasText: /^latency/ })
    .getByText(/^Table of/)
    .waitFor();
  await page.locator('.cell-editor-container .view-line', { hasText: /experiment:\slatency/ }).click();
  await keyboard.press('Control+End');
  await keyboard.press('Enter');

  await choose('goa', 'goal');
  await choose('cache.si', 'cache.size');
  await newLine();
  await choose('constr', 'constraints');
  await choose('latencyP99', /^latencyP99(?!\d)/);
  await keyboard.type('5ms');
  await command('File: Save');
  await runAll();

  return outputs.getByText(/^The smallest/).innerText();
}
