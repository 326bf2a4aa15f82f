// Quick fixes. A diagnostic's message names its remedy, and these carry that out.
import { KINDS } from '../notebook/definitions';
import type { Diagnostic, Place } from '../notebook/diagnostics';
import { type Node, textOf } from '../notebook/nodes';
import { rivalsOf } from '../notebook/overrides';
import { settingsAdvisedBy } from './advice';
import { joined, removalOf, writingOf } from './entries';
import { rangesFor } from './ranges';
import { asScalar } from './scalars';
import type { Key } from './slot';
import { snippetOf, withDefaults } from './snippets';
import { contains, type Edit, type Position, type Source, type Word } from './source';

const MAX_CHOICES = 8;

export interface Fix {
  title: string;
  edit: Edit;
}

type Fixer = (diagnostic: Diagnostic, source: Source) => Fix[];

const quotedIn = (text = ''): string[] => [...text.matchAll(/`([^`]+)`/g)].map(([, word]) => word);
const pointAt = ({ line, column }: Position): Place => ({ line, column, endLine: line, endColumn: column });
const indentOf = (line: string): string => /^ */.exec(line)?.[0] ?? '';

/** Before any comment. */
const endOfLine = (source: Source, line: number): Place =>
  pointAt({
    line,
    column: source
      .lineAt(line)
      .replace(/\s+#.*/, '')
      .trimEnd().length,
  });

const replaceWord: Fixer = ({ message, place }, source) => {
  const [, wrong, choices] =
    /^unknown .*?`([^`]*)`; (?:did you mean|use) (.*)/.exec(message) ??
    /needs a unit: `([^`]*)` could be (.*)/.exec(message) ??
    [];
  const word = source.wordAt(place);
  const words = quotedIn(choices);
  if (!word?.text.includes(wrong) || words.length > MAX_CHOICES) return [];
  const at = word.text.endsWith(`.${wrong}`) ? word.text.length - wrong.length : word.text.indexOf(wrong);
  return words.map((right) => ({
    title: `Change to ${right}`,
    edit: {
      place: word.place,
      text: asScalar(word.text.slice(0, at) + right + word.text.slice(at + wrong.length)),
    },
  }));
};

/** Where the remedy is YAML, and no single word. */
const rewrite: Fixer = ({ message, place }) =>
  quotedIn(/needs a (?:map|colon and a space): `[^`]*` could be (.*)/.exec(message)?.[1]).map((text) => ({
    title: `Change to ${text}`,
    edit: { place, text },
  }));

/** Over the first range that completion would offer, or else over all the words that the setting takes. */
const addSweep: Fixer = ({ message, place }, source) => {
  const [path] = message.endsWith('is not swept; add it to `sweep`') ? quotedIn(message) : [];
  const [{ map, slot } = {}] = source.words(place);
  const name = map?.entries.get('experiment');
  if (!path || !map || !name) return [];
  const named = (keys: Key[] | undefined, wanted: string): Key | undefined =>
    keys?.find((key) => key.name === wanted);
  const key = named(named(slot?.keys?.(map), 'sweep')?.slot.keys?.(), path);
  const values = key && (rangesFor(key).at(0)?.text ?? (key.info?.words && `[${key.info.words.join(', ')}]`));
  const sweep = map.entries.get('sweep');
  // A sweep of its own would replace the one that it extends.
  if (!values || (!sweep && map.entries.has('extends'))) return [];
  const entry = `${asScalar(path)}: ${values}`;
  const last = sweep?.kind === 'map' ? [...sweep.entries.values()].at(-1) : undefined;
  const edit =
    last && sweep?.kind === 'map'
      ? writingOf(source, sweep, entry, [], last)
      : writingOf(source, map, `sweep: { ${entry} }`, ['sweep'], map.entries.get('on') ?? name);
  return [{ title: `Sweep ${entry}`, edit }];
};

const define: Fixer = ({ message, place }, source) => {
  const kind = KINDS.find((each) => message.startsWith(`unknown ${each} \``));
  const [word, cell] = [source.wordAt(place), source.cellAt(place.line)];
  if (!kind || !word || !cell) return [];
  const [, ...body] = withDefaults(snippetOf(kind, source.definitions)).split('\n');
  const text = [`${kind}: ${asScalar(word.text)}`, ...body, '---', ''].join('\n');
  return [
    {
      title: `Define the ${kind} ${word.text}`,
      edit: { place: pointAt({ line: cell.line, column: 0 }), text },
    },
  ];
};

const nameDevice: Fixer = ({ message, place }) => {
  const [text] = message.startsWith('write this as') ? quotedIn(message) : [];
  return text ? [{ title: `Change to ${text}`, edit: { place, text } }] : [];
};

const addDevice: Fixer = ({ message, place }, source) => {
  const line = source.lineAt(place.line);
  if (!message.startsWith('a hierarchy ends in a device') || !/^\s*- /.test(line)) return [];
  let last = place.line;
  while (indentOf(source.lineAt(last + 1)).length > indentOf(line).length) last++;
  const end = pointAt({ line: last, column: source.lineAt(last).length });
  return [
    { title: 'Add a device', edit: { place: end, text: `\n${indentOf(line)}${quotedIn(message)[0]}` } },
  ];
};

const removeKey: Fixer = ({ message, place }, source) => {
  if (!/; remove (it|one)|, not both$/.test(message) || message.includes('cycle')) return [];
  const valueOf = ({ map, text }: Word): Node | undefined => map?.entries.get(text);
  const word = source.wordAt(place);
  // A sweep cannot be left empty.
  const sweep = source.words(place).find((each) => each.text === 'sweep' && valueOf(each) === word?.map);
  const value = word && valueOf(sweep && word.map?.entries.size === 1 ? sweep : word);
  const edit = value && removalOf(source, value);
  return edit ? [{ title: 'Remove this key', edit }] : [];
};

/** A run's warning stands at its experiment's name. */
const setKeys: Fixer = ({ message, place }, source) => {
  const [{ map } = {}] = source.words(place);
  const name = map?.entries.get('experiment');
  if (!map || !name || !contains(name.place, place)) return [];
  return settingsAdvisedBy(message).flatMap((advised) => {
    const entries = advised.filter(({ key, value }) => textOf(map.entries.get(key)) !== value);
    const texts = entries.map(({ key, value }) => `${key}: ${value}`);
    const edits = entries.map(({ key }, i) =>
      writingOf(source, map, texts[i], [key, ...rivalsOf(key)], map.entries.get('on') ?? name),
    );
    return edits.length > 0 ? [{ title: `Set ${texts.join(' and ')}`, edit: joined(source, edits) }] : [];
  });
};

const closeBracket: Fixer = ({ message, place }, source) => {
  const bracket = /is never closed; add the `(.)`/.exec(message)?.[1];
  return bracket
    ? [{ title: `Add the ${bracket}`, edit: { place: endOfLine(source, place.line), text: bracket } }]
    : [];
};

const quotePattern: Fixer = ({ message, place }, source) => {
  const text = asScalar(source.lineAt(place.line).slice(place.column, place.endColumn));
  return message.startsWith('no anchor is named')
    ? [{ title: 'Put it in quotes', edit: { place, text } }]
    : [];
};

const replaceTabs: Fixer = ({ message, place: { line } }, source) => {
  const indent = /^\s*/.exec(source.lineAt(line))?.[0] ?? '';
  const place = { line, column: 0, endLine: line, endColumn: indent.length };
  const edit = { place, text: indent.replaceAll('\t', '  ') };
  return message.includes('indented with tabs') ? [{ title: 'Indent with spaces', edit }] : [];
};

const FIXERS = [
  replaceWord,
  rewrite,
  addSweep,
  define,
  nameDevice,
  addDevice,
  removeKey,
  setKeys,
  closeBracket,
  quotePattern,
  replaceTabs,
];

/** The likeliest first. */
export function fixesFor(source: Source, diagnostic: Diagnostic): Fix[] {
  return FIXERS.flatMap((fixer) => fixer(diagnostic, source));
}
