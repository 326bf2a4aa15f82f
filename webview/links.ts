// Joins VS Code's renderer of Markdown cells, so that an example's links work wherever the notebook has been copied.
import type MarkdownIt from 'markdown-it';
import type { ActivationFunction } from 'vscode-notebook-renderer';

const MARK = 'data-tierbook-link';
/** Those that start at the notebook's folder, and name no line. */
const RELATIVE_LINK = /^[^/~#:?][^:?]*$/;

interface Environment {
  outputItem?: { metadata?: object };
}

/** It is loaded for notebooks of every kind, and only Tierbook's cells have this key. */
const isOurs = ({ outputItem }: Environment): boolean => 'tierbook' in (outputItem?.metadata ?? {});

function markLinks(markdown: MarkdownIt): void {
  markdown.core.ruler.push('tierbook-links', ({ tokens, env }) => {
    if (!isOurs(env as Environment)) return;
    for (const token of tokens.flatMap(({ children }) => children ?? []))
      if (token.type === 'link_open' && RELATIVE_LINK.test(token.attrGet('href') ?? ''))
        token.attrSet(MARK, '');
  });
}

export const activate: ActivationFunction = async (context) => {
  const renderer = await context.getRenderer('vscode.markdown-it-renderer');
  if (!renderer || !context.postMessage) return undefined;
  (renderer.extendMarkdownIt as (extend: typeof markLinks) => void)(markLinks);
  const onClick = (event: MouseEvent): void => {
    const link = event.composedPath().find((each) => each instanceof Element && each.hasAttribute(MARK));
    if (!(link instanceof Element)) return;
    event.preventDefault();
    event.stopPropagation();
    context.postMessage?.(link.getAttribute('href'));
  };
  window.addEventListener('click', onClick, { capture: true });
  return undefined;
};
