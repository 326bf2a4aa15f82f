import { type Dirent, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Place } from '../notebook/diagnostics';
import { describeKey } from './hover';
import { asScalar, escaped } from './scalars';
import type { Key, Slot } from './slot';
import { type Position, Source, type Word } from './source';

/** Stands at the cursor, so that there is a word to find where nothing is typed yet. */
const MARK = '\uE000';
const MAX_FILES = 500;

export interface Completion {
  label: string;
  kind: 'key' | 'value' | 'file' | 'folder' | 'snippet';
  /** What to insert, in the editor's snippet syntax. */
  snippet: string;
  markdown?: string;
  /** Whether there is more to choose straight after it. */
  goesOn?: boolean;
}

/** The word at the cursor. A line with no colon yet is tried as a key, or it would run into the lines around it. */
function wordAtCursor(source: Source, at: Position): Word | undefined {
  const line = source.lineAt(at.line);
  const [before, after] = [line.slice(0, at.column), line.slice(at.column)];
  const isBare = /^\s*(- +)*[^:[\]{},#'"]*$/.test(line);
  const cell = source.cellAt(at.line);
  if (cell === undefined) return undefined;
  const lines = cell.text.split('\n');
  lines[at.line - cell.line] = before + MARK + after + (isBare ? ':' : '');
  const cells = source.cells.map((each) => (each === cell ? { ...each, text: lines.join('\n') } : each));
  return new Source(cells, source.meters, source.folder).words(at).find(({ text }) => text.includes(MARK));
}

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  } catch {
    return [];
  }
}

function fileCompletions(typed: string, folder: string): Completion[] {
  const [start, rest] = [typed.slice(0, typed.lastIndexOf('/') + 1), typed.slice(typed.lastIndexOf('/') + 1)];
  const entries = entriesIn(resolve(folder, start));
  const likely = entries.length > MAX_FILES ? entries.filter(({ name }) => name.startsWith(rest)) : entries;
  return likely.slice(0, MAX_FILES).map((entry) => {
    const isFolder = entry.isDirectory();
    const label = start + entry.name + (isFolder ? '/' : '');
    return { label, kind: isFolder ? 'folder' : 'file', snippet: escaped(asScalar(label)), goesOn: isFolder };
  });
}

function valueCompletions(slot: Slot): Completion[] {
  return (slot.values?.() ?? []).map(({ text, meaning }) => ({
    label: text,
    kind: 'value',
    snippet: escaped(/^[[{]/.test(text) ? text : asScalar(text)),
    markdown: meaning,
  }));
}

function keyCompletion(key: Key, hasColon: boolean): Completion {
  const { name, snippet = `${escaped(name)}: `, slot } = key;
  const isWhole = snippet.includes('\n');
  return {
    label: name,
    kind: isWhole && !hasColon ? 'snippet' : 'key',
    snippet: hasColon ? escaped(name) : snippet,
    markdown: describeKey(key),
    goesOn:
      !hasColon &&
      !isWhole &&
      (snippet.includes('$1') || (!key.snippet && Boolean(slot.isFile ?? slot.values?.().length))),
  };
}

function completionsFor(word: Word, rest: string, folder: string): Completion[] {
  const { slot, map, isItem, text } = word;
  if (slot.isFile) return fileCompletions(text.slice(0, text.indexOf(MARK)), folder);
  const keys = slot.keys?.(map) ?? [];
  const values = valueCompletions(slot);
  if (!map) {
    const opened = keys.map((key) => keyCompletion(key, false));
    if (isItem && slot.isLayer) return opened;
    // Where only a map will do, its keys come with the braces.
    return values.length > 0 ? values : opened.map((each) => ({ ...each, snippet: `{ ${each.snippet}$0 }` }));
  }
  const hasColon = /^['"]?\s*:/.test(rest);
  const free = keys.filter(({ name }) => !map.entries.has(name)).map((key) => keyCompletion(key, hasColon));
  // A list's item with no colon may as well be a value.
  const isOpen = isItem && !hasColon && map.entries.size === 1;
  return [...free, ...(isOpen ? values.filter(({ label }) => !keys.some(({ name }) => name === label)) : [])];
}

/** What can go at the cursor, and the text that it replaces. Paths are relative to `folder`. */
export function completeAt(
  source: Source,
  at: Position,
  folder: string,
): { place: Place; items: Completion[] } | undefined {
  const word = wordAtCursor(source, at);
  if (word === undefined || word.place.line !== word.place.endLine) return undefined;
  const place = { ...word.place, endColumn: word.place.endColumn - MARK.length };
  return { place, items: completionsFor(word, source.lineAt(at.line).slice(place.endColumn), folder) };
}
