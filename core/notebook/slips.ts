// `size:1GiB` and `bs=4k` are one word to YAML. The error that follows from that is far from its cause.
import { quote } from '../schema/suggest';
import { type Diagnostic, errorAt } from './diagnostics';

/** A key that starts a line or an item, with its value, or the bracket that opens it, stuck to it. */
const STUCK = /(?<=^\s*(?:- +)*|[{[,]\s*)([A-Za-z][\w.-]*)(?::|\s*=\s*)([[{]|[^\s,[\]{}/\\:=][^\s,[\]{}]*)/g;

/** The error itself, or one that names this slip, if it is what the error is about. `line` is the error's. */
export function withSlipNamed(diagnostic: Diagnostic, line = ''): Diagnostic {
  const { severity, message, place } = diagnostic;
  if (severity !== 'error' || /^cannot read|^no file/.test(message)) return diagnostic;
  const slip = [...line.matchAll(STUCK)].find(
    ({ index, 2: value }) =>
      index === place.column ||
      (/^[\s-]*$/.test(line.slice(0, index)) &&
        /^[[{]/.test(value) &&
        /^(not valid|unexpected|expected)|must be a map/.test(message)),
  );
  if (slip === undefined) return diagnostic;
  const { 0: written, 1: key, 2: value, index: column } = slip;
  return errorAt(
    { line: place.line, column, endLine: place.line, endColumn: column + written.length },
    `a key needs a colon and a space: ${quote(written)} could be ${quote(`${key}: ${value}`)}`,
  );
}
