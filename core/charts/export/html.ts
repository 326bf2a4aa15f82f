// Results as one HTML file, with no script and nothing to fetch.
import { readFileSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import MarkdownIt from 'markdown-it';
import { hasFailed, type Verdict, verdictsOf } from '../../experiments/checks';
import type { Report } from '../../experiments/result';
import { cellsOf, holdsOnlyChecks, stacksOf } from '../../notebook/cells';
import type { Notebook } from '../../notebook/notebook';
import type { Plan } from '../../notebook/plan';
import { DARK_EXPORT_THEME, EXPORT_THEME, type Theme } from '../drawing/theme';
import { figureOf } from '../figures/figure';
import { historiesOf } from '../text/crashes';
import { codeSpansOf } from '../text/code-spans';
import { remarksOf } from '../text/remarks';
import { tableOf } from '../text/report-table';
import { summariseStacks } from '../text/stack';
import { asideWidths, splitAside, type Table } from '../text/table';
import { verdictNotes, verdictSummary, verdictTable } from '../text/verdicts';
import { drawFigure } from './draw';
import { drawStack } from './draw-stack';
import { pageFor, screenPage } from './page';
import type { Drawing } from './recorder';
import { escapeXml, svgOf } from './svg';

const PAGE = screenPage(820);
const MAX_UNFOLDED_ROWS = 20;
const MAX_IMAGE_BYTES = 8 * 2 ** 20;
const IMAGE_TYPES = new Map(
  Object.entries({ png: 'png', jpg: 'jpeg', jpeg: 'jpeg', gif: 'gif', svg: 'svg+xml' }),
);

const STYLE = `
:root { color-scheme: light dark; --soft: #8882; }
body { max-width: 860px; margin: 2em auto; padding: 0 1em; font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere;
  color: ${EXPORT_THEME.text}; background: ${EXPORT_THEME.background}; }
svg, img { max-width: 100%; height: auto; }
pre, .table { overflow-x: auto; }
pre { padding: 0.7em 1em; background: var(--soft); font-size: 13px; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 2px 9px; text-align: left; border-bottom: 1px solid var(--soft); }
.numeric { text-align: right; }
td.numeric, td:first-child { white-space: nowrap; }
.aside { display: inline-block; text-align: left; white-space: pre; font-size: 90%; opacity: 0.8; }
.stacks { display: flex; flex-wrap: wrap; gap: 16px 24px; }
.warning, .error { padding-left: 0.6em; border-left: 3px solid #e69f00; }
.error { border-color: #d55e00; }
.note, summary { font-size: 13px; opacity: 0.8; }
section { margin: 1em 0; break-inside: avoid; }
.dark { display: none; }
@media screen and (prefers-color-scheme: dark) {
  body { color: ${DARK_EXPORT_THEME.text}; background: ${DARK_EXPORT_THEME.background}; }
  .light { display: none; }
  .dark { display: block; }
}`;

const tag = (name: string, className: string, ...inner: string[]): string =>
  `<${name}${className && ` class="${className}"`}>${inner.join('')}</${name}>\n`;

const folded = (title: string, inner: string, isOpen: boolean): string =>
  `<details${isOpen ? ' open' : ''}>${tag('summary', '', escapeXml(title))}${inner}</details>\n`;

function tableHtml(table: Table): string {
  const { columns, rows } = table;
  const asides = asideWidths(table);
  const cell = (text: string, i: number): string => {
    if (asides[i] === 0) return escapeXml(text);
    const [number, aside] = splitAside(text).map(escapeXml);
    return `${number}<span class="aside" style="min-width: ${asides[i]}ch">${aside}</span>`;
  };
  const row = (name: string, cells: string[]): string =>
    tag('tr', '', ...cells.map((html, i) => tag(name, columns[i].isNumeric ? 'numeric' : '', html)));
  const titles = columns.map(({ title }) => escapeXml(title));
  return tag(
    'div',
    'table',
    tag('table', '', row('th', titles), rows.map((texts) => row('td', texts.map(cell))).join('')),
  );
}

/** Each copy has its own ids, since a clip that is defined in a hidden picture clips nothing. */
function picture(draw: (theme: Theme) => Drawing, id: string, page = PAGE): string {
  const themes = Object.entries({ light: EXPORT_THEME, dark: DARK_EXPORT_THEME });
  return tag(
    'div',
    '',
    ...themes.map(([name, theme]) => tag('div', name, svgOf(draw(theme), page, `${name}${id}`))),
  );
}

function messageHtml(className: string, text: string): string {
  const parts = codeSpansOf(text).map(escapeXml);
  return tag('p', className, parts.map((part, i) => (i % 2 === 1 ? `<code>${part}</code>` : part)).join(''));
}

function reportHtml(report: Report, id: string): string {
  const [figure, table] = [figureOf(report), tableOf(report)];
  return tag(
    'section',
    '',
    picture((theme) => drawFigure(figure, PAGE, theme), id, pageFor(figure, PAGE)),
    ...remarksOf(report).map(({ severity, text, isAnswer }) =>
      messageHtml(isAnswer ? 'answer' : severity, text),
    ),
    folded('Table', tableHtml(table), table.rows.length <= MAX_UNFOLDED_ROWS),
    ...historiesOf(report).map(({ title, table: steps, isWorst }) =>
      folded(title, tableHtml(steps), isWorst),
    ),
  );
}

function verdictsHtml(verdicts: Verdict[]): string {
  const notes = verdictNotes(verdicts).map((note) => messageHtml('note', note));
  if (verdicts.length === 0) return '';
  const details = tableHtml(verdictTable(verdicts)) + notes.join('');
  return tag('section', '', folded(verdictSummary(verdicts), details, verdicts.some(hasFailed)));
}

/** A picture beside the notebook, as a data URL. */
function embedded(source: string, folder: string): string | undefined {
  try {
    const path = resolve(folder, decodeURIComponent(source));
    const type = IMAGE_TYPES.get(extname(path).slice(1).toLowerCase());
    const stats = statSync(path);
    if (!type || !stats.isFile() || stats.size > MAX_IMAGE_BYTES) return undefined;
    return `data:image/${type};base64,${readFileSync(path).toString('base64')}`;
  } catch {
    return undefined;
  }
}

/** HTML in the prose stays text. A picture that cannot be embedded gives way to its description. */
function proseHtml(text: string, folder: string): string {
  const markdown = new MarkdownIt({ html: false });
  markdown.renderer.rules.image = (tokens, index): string => {
    const source = embedded(String(tokens[index].attrGet('src')), folder);
    const description = escapeXml(tokens[index].content);
    return source ? `<img src="${source}" alt="${description}">` : tag('em', '', description);
  };
  return markdown.render(text);
}

function pageHtml(title: string, body: string[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escapeXml(title)}</title>
<style>${STYLE}</style>
<body>
${body.join('')}</body>
</html>
`;
}

export function reportToHtml(report: Report): string {
  const verdicts = report.chart.from ? [] : verdictsOf(report);
  return pageHtml(report.name, [reportHtml(report, ''), verdictsHtml(verdicts)]);
}

/** Every cell, and under each what `reports` has of its results. */
export function notebookToHtml(title: string, notebook: Notebook, reports: Map<Plan, Report>): string {
  const body = cellsOf(notebook).map(({ kind, text, definitions }, index) => {
    if (kind === 'markdown') return proseHtml(text, notebook.folder);
    const stacks = summariseStacks(stacksOf(definitions)).map((stack) =>
      picture((theme) => drawStack(stack, theme), ''),
    );
    const results = definitions.flatMap((definition) => {
      const report = definition.plan && reports.get(definition.plan);
      return report ? [{ ...definition, report }] : [];
    });
    const verdicts = results.flatMap(({ kind: own, name, report }) =>
      verdictsOf(report).filter(({ check }) => own === 'device' || (own === 'check' && check.name === name)),
    );
    const source = tag('pre', '', text.split('\n').map(escapeXml).join('\n'));
    return [
      holdsOnlyChecks(definitions) ? folded('Checks', source, false) : source,
      stacks.length > 0 ? tag('div', 'stacks', ...stacks) : '',
      ...results.map(({ kind: own, report }, i) =>
        own === 'check' ? '' : reportHtml(report, `${index}-${i}`),
      ),
      verdictsHtml(verdicts),
    ].join('');
  });
  return pageHtml(title, body);
}
