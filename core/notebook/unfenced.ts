import { KINDS } from './definitions';
import { type Diagnostic, wholeLine } from './diagnostics';
import type { Notebook } from './notebook';

const DEFINITION = new RegExp(`^[\\s{"']*(${KINDS.join('|')})["']?\\s*:`, 'm');

/** Plain YAML, or YAML in another kind of fence, is read as prose. That is surely an error if it defines something. */
export function lackOfCode({ cells }: Notebook): Diagnostic[] {
  if (cells.some(({ kind }) => kind === 'code')) return [];
  return [
    {
      severity: cells.some(({ text }) => DEFINITION.test(text)) ? 'error' : 'warning',
      message: 'it has no code cell; put definitions between unindented lines of ```yaml and ```',
      place: wholeLine(0),
    },
  ];
}
