// The pages of the manual, and the examples in them.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadNotebook } from '../core/notebook/notebook';
import { folderWith, ROOT } from './support';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
export const codeIn = (page, language) =>
  new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, 'm').exec(textOf(page))?.[1];

export const PAGES_WITH_EXAMPLES = PAGES.filter((page) => codeIn(page, 'yaml'));

/** Reads a page as a notebook, in a new folder with the files that its examples name. */
export function loadPage(page) {
  const folder = folderWith({ 'mru.ts': codeIn('docs/plugins.md', 'ts') });
  for (const name of ['traces', 'fio'])
    cpSync(join(ROOT, 'examples', name), join(folder, name), { recursive: true });
  return loadNotebook(Buffer.from(textOf(page)), folder, {
    allowPlugins: true,
  });
}
