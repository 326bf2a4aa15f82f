// Edits that remove or set a key of a map, in block or flow style, and leave the rest of the text alone.
import type { Place } from '../notebook/diagnostics';
import { keyPlaceOf, type MapNode, type Node } from '../notebook/nodes';
import type { Edit, Position, Source } from './source';

const between = (from: Position, to: Position): Place => ({
  ...from,
  endLine: to.line,
  endColumn: to.column,
});
const startOf = ({ line, column }: Place): Position => ({ line, column });
const endOf = ({ endLine, endColumn }: Place): Position => ({ line: endLine, column: endColumn });
const lineEnd = (source: Source, line: number): Position => ({ line, column: source.lineAt(line).length });
const isFlow = (source: Source, { place }: Node): boolean =>
  /[[{]/.test(source.lineAt(place.line).charAt(place.column));

/** A block's own place runs on over the comments that follow it, so it is taken to end with its last item. */
function valueEnd(source: Source, node: Node): Position {
  const items = node.kind === 'map' ? [...node.entries.values()] : node.kind === 'list' ? node.items : [];
  if (items.length > 0 && !isFlow(source, node)) return valueEnd(source, items[items.length - 1]);
  return node.place.endColumn === 0 ? lineEnd(source, node.place.endLine - 1) : endOf(node.place);
}

/** From a value's key to its end. Undefined for an alias, whose value is written elsewhere. */
function entryPlace(source: Source, value: Node): Place | undefined {
  const [start, end] = [startOf(keyPlaceOf(value)), valueEnd(source, value)];
  return (end.line - start.line || end.column - start.column) > 0 ? between(start, end) : undefined;
}

/** Removes a key with its value and its comma, and its lines if nothing else is on them. */
export function removalOf(source: Source, value: Node): Edit | undefined {
  const place = entryPlace(source, value);
  if (place === undefined) return undefined;
  const { line, column, endLine, endColumn } = place;
  const [before, after] = [source.lineAt(line).slice(0, column), source.lineAt(endLine).slice(endColumn)];
  if (before.trim() === '' && /^\s*,?\s*(#.*)?$/.test(after)) {
    const lines =
      source.cellAt(line)?.line === line
        ? between({ line, column: 0 }, { line: endLine + 1, column: 0 })
        : between(lineEnd(source, line - 1), lineEnd(source, endLine));
    return { place: lines, text: '' };
  }
  const following = /^\s*,\s*/.exec(after)?.[0].length ?? 0;
  const preceding = following > 0 ? 0 : (/,\s*$/.exec(before)?.[0].length ?? 0);
  return { place: { ...place, column: column - preceding, endColumn: endColumn + following }, text: '' };
}

/** Writes `entry` in place of the first of the keys `replaced` that the map has, or else after `anchor`. */
export function writingOf(
  source: Source,
  map: MapNode,
  entry: string,
  replaced: string[],
  anchor: Node,
): Edit {
  const [old] = replaced.flatMap((key) => map.entries.get(key) ?? []);
  const place = old && entryPlace(source, old);
  if (place) return { place, text: entry };
  const end = valueEnd(source, anchor);
  if (isFlow(source, map)) return { place: between(end, end), text: `, ${entry}` };
  const at = lineEnd(source, end.line);
  return { place: between(at, at), text: `\n${' '.repeat(keyPlaceOf(anchor).column)}${entry}` };
}

function textBetween(source: Source, from: Position, to: Position): string {
  const lines = Array.from({ length: to.line - from.line + 1 }, (_, i) => source.lineAt(from.line + i));
  return lines
    .map((text, i) => text.slice(i === 0 ? from.column : 0, i === lines.length - 1 ? to.column : undefined))
    .join('\n');
}

/** Several edits that do not overlap, as one. */
export function joined(source: Source, edits: Edit[]): Edit {
  return edits
    .toSorted(
      ({ place: a }, { place: b }) =>
        a.line - b.line || a.column - b.column || a.endLine - b.endLine || a.endColumn - b.endColumn,
    )
    .reduce((first, next) => ({
      place: between(startOf(first.place), endOf(next.place)),
      text: first.text + textBetween(source, endOf(first.place), startOf(next.place)) + next.text,
    }));
}
