import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Diagnostic, formatDiagnostic } from '../notebook/diagnostics';
import { loadNotebook, type LoadOptions, type Notebook } from '../notebook/notebook';
import { lackOfCode } from '../notebook/unfenced';
import { causeOf } from '../schema/input-error';
import { Exit, ExitStatus } from './exit';

export function readNotebook(file: string, options: LoadOptions): Notebook {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new Exit(ExitStatus.BadInput, `${file}:1:1: cannot read the notebook: ${causeOf(error)}`);
  }
  return loadNotebook(bytes, dirname(resolve(file)), options);
}

/** Prints the diagnostics, and ends the command if any is an error. */
export function insistOnNoErrors(file: string, diagnostics: Diagnostic[]): void {
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(file, diagnostic));
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new Exit(ExitStatus.BadInput);
}

export function warnIfEmpty(file: string, notebook: Notebook): void {
  for (const each of lackOfCode(notebook))
    console.error(formatDiagnostic(file, { ...each, severity: 'warning' }));
}
