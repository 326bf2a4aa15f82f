// The pages of the manual, and the examples in them.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import MarkdownIt from 'markdown-it';
import { loadNotebook } from '../core/notebook/notebook';
import { folderWith, ROOT } from './support';

export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
export const codeIn = (page, language) =>
  new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, 'm').exec(textOf(page))?.[1];

const markdown = new MarkdownIt();
const parsed = {};
const tokensOf = (page) => (parsed[page] ??= markdown.parse(textOf(page), {}));

/** A page's links and pictures within the project, each as a path from its root and an anchor. */
export function linksOf(page) {
  return tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((link) => link !== null && !link.startsWith('https://'))
    .map((link) => {
      const [path, anchor] = decodeURI(link).split('#');
      return { link, target: path ? posix.join(posix.dirname(page), path) : page, anchor };
    });
}

/** Those of a page's headings, as GitHub makes them. */
export function anchorsOf(page) {
  const tokens = tokensOf(page);
  return tokens
    .filter((_, i) => tokens[i - 1]?.type === 'heading_open')
    .map(({ content }) =>
      content
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
}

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
