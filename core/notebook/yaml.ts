import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseAllDocuments,
  type Document,
  type ParsedNode,
  type YAMLError,
} from 'yaml';
import { quote } from '../schema/suggest';
import { type Diagnostic, errorAt, type Place, problemAt, Problems } from './diagnostics';
import { mapNode, type Node, textOf } from './nodes';

/** Aliases can make a few lines stand for billions of values. */
const MAX_VALUES = 50_000;
const MAX_DEPTH = 32;

/** One `---`-separated part of a cell. A part with errors may still have a node that gives its name. */
export interface Part {
  node?: Node;
  errors: Diagnostic[];
}

const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'YAML cannot be indented with tabs; use spaces',
  DUPLICATE_KEY: 'this key is given twice; remove one, or put `---` between two definitions',
  BLOCK_AS_IMPLICIT_KEY: 'unexpected `:`; check the indentation, and put text that contains `: ` in quotes',
  MULTILINE_IMPLICIT_KEY: 'expected `key: value`; check for a missing colon, or a missing space after it',
};

/** Text that is copied from a web page often has them. */
const NO_BREAK_SPACE = '\u00a0';
const NO_BREAK_REMEDY = 'this line has no-break spaces, which YAML takes for letters; retype its spaces';

class Converter {
  private values = 0;
  /** The alias that is being expanded, as the user wrote it. */
  private outerAlias: ParsedNode | undefined;
  private readonly anchors = new Map<string, ParsedNode>();

  constructor(private readonly placeAt: (start: number, end: number) => Place) {}

  convert(source: ParsedNode, depth = 0): Node {
    const place = this.placeOf(source);
    if (++this.values > MAX_VALUES || depth > MAX_DEPTH) {
      const excess =
        depth > MAX_DEPTH
          ? `more than ${MAX_DEPTH} levels`
          : `more than ${MAX_VALUES.toLocaleString('en-US')} values`;
      const message = this.outerAlias
        ? `this alias expands to ${excess}; use \`extends\` to share settings`
        : `a definition cannot have ${excess}`;
      throw problemAt(this.placeOf(this.outerAlias ?? source), message);
    }
    if (source.anchor && !this.outerAlias) this.anchors.set(source.anchor, source);
    if (isAlias(source)) return this.expand(source, source.source, depth);
    if (isSeq(source))
      return { kind: 'list', place, items: source.items.map((item) => this.convert(item, depth + 1)) };
    if (!isMap(source)) {
      const isNothing = source.type === 'PLAIN' && (source.source === '' || source.source === '~');
      return { kind: 'leaf', place, value: isNothing ? null : source.source };
    }
    const entries = new Map<string, Node>();
    for (const { key, value } of source.items) {
      const keyNode = this.convert(key, depth + 1);
      const name = textOf(keyNode);
      if (name === undefined) throw problemAt(keyNode.place, 'expected a key here');
      if (name.startsWith(NO_BREAK_SPACE)) throw problemAt(keyNode.place, NO_BREAK_REMEDY);
      const node: Node = value
        ? this.convert(value, depth + 1)
        : { kind: 'leaf', place: keyNode.place, value: null };
      if (name !== '<<' || node.kind !== 'map') entries.set(name, { ...node, keyPlace: keyNode.place });
      else for (const [inner, merged] of node.entries) entries.set(inner, entries.get(inner) ?? merged);
    }
    return mapNode({ place }, entries);
  }

  private expand(alias: ParsedNode, name: string, depth: number): Node {
    const target = this.anchors.get(name);
    if (!target) {
      throw problemAt(
        this.placeOf(alias),
        `no anchor is named ${quote(name)}; put text that starts with \`*\` in quotes`,
      );
    }
    const outer = this.outerAlias;
    this.outerAlias ??= alias;
    const node = this.convert(target, depth + 1);
    this.outerAlias = outer;
    return node;
  }

  private placeOf({ range }: ParsedNode): Place {
    return this.placeAt(range[0], range[1]);
  }
}

/** Parses a code cell that starts at `firstLine` of the file. Scalars stay text: only the schema gives them meaning. */
export function parseCell(text: string, firstLine: number): Part[] {
  const lineCounter = new LineCounter();
  const placeAt = (start: number, end: number): Place => {
    const [from, to] = [start, end].map((offset) =>
      lineCounter.linePos(Math.min(offset, text.trimEnd().length)),
    );
    return {
      line: firstLine + from.line - 1,
      column: from.col - 1,
      endLine: firstLine + to.line - 1,
      endColumn: to.col - 1,
    };
  };

  const explain = ({ code, message, pos }: YAMLError): Diagnostic => {
    // The parser notices a missing bracket lines later; the opening one is what needs mending.
    const bracket = /^Flow (map|sequence).*end with a ([}\]])/.exec(message)?.[2];
    const opening = bracket ? unclosedBracket(text.slice(0, pos[0])) : -1;
    if (opening >= 0)
      return errorAt(
        placeAt(opening, opening + 1),
        `this ${quote(text[opening])} is never closed; add the \`${bracket}\``,
      );
    const place = placeAt(pos[0], pos[1]);
    if (text.split('\n')[place.line - firstLine].includes(NO_BREAK_SPACE))
      return errorAt(place, NO_BREAK_REMEDY);
    return errorAt(place, REMEDIES[code] ?? `not valid YAML: ${message[0].toLowerCase()}${message.slice(1)}`);
  };

  const toPart = ({ contents, errors }: Document.Parsed): Part[] => {
    const part: Part = { errors: errors.slice(0, 1).map(explain) };
    if (contents === null || (isScalar(contents) && contents.source === ''))
      return errors.length > 0 ? [part] : [];
    try {
      part.node = new Converter(placeAt).convert(contents);
    } catch (error) {
      if (!(error instanceof Problems)) throw error;
      if (part.errors.length === 0) part.errors = error.diagnostics;
    }
    return [part];
  };

  return parseAllDocuments(text, { schema: 'failsafe', lineCounter, prettyErrors: false }).flatMap(toPart);
}

function unclosedBracket(text: string): number {
  const open: number[] = [];
  for (const { 0: token, index } of text.matchAll(/"[^"\n]*"|'[^'\n]*'|\s#.*|[[\]{}]/g)) {
    if (token === '[' || token === '{') open.push(index);
    else if (token === ']' || token === '}') open.pop();
  }
  return open.at(-1) ?? -1;
}
