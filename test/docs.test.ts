import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePage } from '../extension/scripts/reference';
import { anchorsOf, codeIn, linksOf, loadPage, PAGES, PAGES_WITH_EXAMPLES, textOf } from './manual';
import { folderWith, ROOT } from './support';

test('the reference page is what `npm run docs` writes', () => {
  expect(textOf('docs/reference.md')).toBe(referencePage());
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(
    linksOf(page)
      .filter(isBroken)
      .map(({ link }) => link),
  ).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ target }) => target);
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual(['README.md']);
});

test.each(PAGES_WITH_EXAMPLES)('the examples of %s have no error or warning', (page) => {
  expect(loadPage(page).diagnostics).toEqual([]);
});

test("the library's example runs", () => {
  const folder = folderWith({ 'example.mjs': codeIn('docs/library.md', 'js') });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/tierbook'), 'junction');
  const env = { ...process.env, TIERBOOK_CACHE: join(folder, '.cache') };
  expect(String(execFileSync(process.execPath, ['example.mjs'], { cwd: folder, env }))).toMatch(
    /^optane-905p [1-9]\d+.*\nflash-970pro [1-9]\d+/,
  );
});
