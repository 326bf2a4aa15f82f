/** The text of a cell that starts on line 1, with the edits made. */
export function applied(text, edits) {
  const offset = (line, column) =>
    text.split('\n', line - 1).reduce((sum, each) => sum + each.length + 1, column);
  return edits
    .map(({ place, text: put }) => [
      offset(place.line, place.column),
      offset(place.endLine, place.endColumn),
      put,
    ])
    .sort(([a], [b]) => b - a)
    .reduce((result, [from, to, put]) => result.slice(0, from) + put + result.slice(to), text);
}
