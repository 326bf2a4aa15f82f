// An extension's page in VS Code shows no file of the extension: its pictures must be data or on the web, and its links
// must lead to the web or to a place on the page. So the page is the README followed by every page that it leads to.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Code, which is left alone; a heading; or a link or a picture. */
const PARTS =
  /^(`{3,})[^]*?^\1|`[^`\n]+`|^(?<level>#{1,6}) (?<heading>.+)$|(?<bang>!?)\[(?<text>(?:`[^`\n]*`|[^\][`])*)\]\((?<target>[^)\s]+)\)/gm;
const IMAGE_TYPES: Partial<Record<string, string>> = { '.png': 'image/png', '.svg': 'image/svg+xml' };

/** As GitHub and VS Code's preview name a heading. */
const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

const idOf = (page: string, slug = ''): string =>
  [slugOf(page.replace(/[/.]/g, ' ')), slug].filter(Boolean).join('--');
const anchor = (id: string): string => `<a id="${id}"></a>`;

/** `mayJoin` says which pages can be on it. A link to any other file becomes its text and its path. */
export function onePage(root: string, first: string, mayJoin: (page: string) => boolean): string {
  const pages = new Set([first]);
  const rewrite = (page: string, markdown: string): string =>
    markdown.replace(PARTS, (whole, ...rest) => {
      const { level, heading, bang, text, target } = rest.at(-1) as Partial<Record<string, string>>;
      if (heading) return `${level} ${anchor(idOf(page, slugOf(heading)))}${rewrite(page, heading)}`;
      if (target === undefined || /^\w+:/.test(target)) return whole;
      const [file, slug] = target.split('#');
      const path = file ? posix.join(posix.dirname(page), decodeURIComponent(file)) : page;
      if (bang) {
        const type = IMAGE_TYPES[posix.extname(path)];
        if (type === undefined) throw new Error(`${page}: the picture ${path} must be a PNG or an SVG`);
        return `![${text}](data:${type};base64,${readFileSync(posix.join(root, path), 'base64')})`;
      }
      if (!pages.has(path) && !mayJoin(path))
        return text?.includes(posix.basename(path)) ? text : `${text} (\`${path}\`)`;
      pages.add(path);
      return `[${text}](#${idOf(path, slug)})`;
    });
  const parts: string[] = [];
  // The set grows as links are met.
  for (const page of pages) {
    parts.push(`${anchor(idOf(page))}\n\n${rewrite(page, readFileSync(posix.join(root, page), 'utf8'))}`);
  }
  return parts.join('\n---\n\n');
}
