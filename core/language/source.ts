// The words of a notebook's cells, each with what the grammar says of its place.
import { type Definition, Definitions } from '../notebook/definitions';
import type { Place } from '../notebook/diagnostics';
import { keyPlaceOf, type MapNode, type Node } from '../notebook/nodes';
import { parseCell, type Part } from '../notebook/yaml';
import { Grammar } from './grammar';
import type { Key, Slot } from './slot';

/** In the notebook's file, from 0. */
export interface Position {
  line: number;
  column: number;
}

export interface Edit {
  place: Place;
  text: string;
}

export interface CodeCell {
  text: string;
  /** Where it starts in the file. */
  line: number;
}

export interface Word {
  text: string;
  place: Place;
  /** A value's slot, or that of a key's map. */
  slot: Slot;
  /** The map, if this is one of its keys. */
  map?: MapNode;
  /** What the key, or the value's key, is known as. */
  key?: Key;
  /** Whether it stands in a list. */
  isItem?: boolean;
}

function* wordsIn(node: Node, slot: Slot, key?: Key, isItem = false): Generator<Word> {
  if (node.kind === 'list') {
    for (const item of node.items) yield* wordsIn(item, slot, key, true);
  } else if (node.kind === 'map') {
    const keys = slot.keys?.(node) ?? [];
    for (const [text, value] of node.entries) {
      const known = keys.find(({ name }) => name === text);
      yield { text, place: keyPlaceOf(value), slot, map: node, key: known, isItem };
      yield* wordsIn(value, known?.slot ?? slot.otherKey ?? {}, known);
    }
  } else if (typeof node.value === 'string') {
    yield { text: node.value, place: node.place, slot, key, isItem };
  }
}

export const contains = ({ line, column, endLine, endColumn }: Place, at: Position): boolean =>
  (at.line > line || (at.line === line && at.column >= column)) &&
  (at.line < endLine || (at.line === endLine && at.column <= endColumn));

/** A notebook as the editor has it, errors and all. Files are read only to know an experiment's meters. */
export class Source {
  readonly definitions: Definitions;
  private readonly parts: Part[];
  private readonly grammar: Grammar;

  /** `meters` are names that runs have shown, for plugins that declare none. Paths are relative to `folder`. */
  constructor(
    readonly cells: CodeCell[],
    readonly meters: string[] = [],
    readonly folder = '',
  ) {
    this.parts = cells.flatMap(({ text, line }) => parseCell(text, line));
    // A slip in a definition should not hide its other keys.
    this.definitions = new Definitions(this.parts.map(({ node }) => ({ node, errors: [] })));
    this.grammar = new Grammar(this.definitions, meters, folder);
  }

  cellAt(line: number): CodeCell | undefined {
    return this.cells.findLast((cell) => cell.line <= line);
  }

  lineAt(line: number): string {
    const cell = this.cellAt(line);
    return cell?.text.split('\n')[line - cell.line] ?? '';
  }

  /** All of them, or those of the definition at a position. */
  words(at?: Position): Word[] {
    const nodes = this.parts.flatMap(({ node }) => (node && (!at || contains(node.place, at)) ? [node] : []));
    return nodes.flatMap((node) => [...wordsIn(node, this.grammar.root)]);
  }

  wordAt(at: Position): Word | undefined {
    return this.words(at).find(({ place }) => contains(place, at));
  }

  /** The definition that a word names. A device that extends its own name means the preset. */
  definitionOf({ text, slot, map, key, place }: Word): Definition | undefined {
    const name = slot.nameIn?.(text) ?? text;
    const [found] = (map && !slot.nameIn ? [] : (slot.names ?? [])).flatMap(
      (kind) => this.definitions.find(kind, name) ?? [],
    );
    const isOwn =
      found &&
      this.parts.some(({ node }) => node && [place, found.place].every((each) => contains(node.place, each)));
    return isOwn && key?.name === 'extends' ? undefined : found;
  }

  /** Where all of a definition is. */
  extentOf({ place }: Definition): Place {
    return this.parts.find(({ node }) => node && contains(node.place, place))?.node?.place ?? place;
  }

  /** A definition as it is written. */
  textOf(definition: Definition): string[] {
    const { line, endLine, endColumn } = this.extentOf(definition);
    return Array.from({ length: endLine - line + Math.sign(endColumn) }, (_, i) => this.lineAt(line + i));
  }
}
