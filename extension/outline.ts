// The definitions of each cell, in the Outline and in Go to Symbol.
import * as vscode from 'vscode';
import { outlineOf } from '../core/language/outline';
import type { Kind } from '../core/notebook/definitions';
import type { Place } from '../core/notebook/diagnostics';
import { NOTEBOOK_TYPE } from './serializer';

const QUIET_MS = 500;

const { SymbolKind } = vscode;
const SYMBOL_KINDS: Record<Kind, vscode.SymbolKind> = {
  experiment: SymbolKind.Function,
  device: SymbolKind.Field,
  hierarchy: SymbolKind.Struct,
  workload: SymbolKind.Event,
  check: SymbolKind.Boolean,
  chart: SymbolKind.Array,
  plugin: SymbolKind.Module,
};

const outline: vscode.DocumentSymbolProvider = {
  provideDocumentSymbols(text) {
    const rangeOf = ({ line, column, endLine, endColumn }: Place): vscode.Range =>
      new vscode.Range(line, column, endLine, endColumn);
    // A notebook's Outline shows no detail, so the kind is part of the name.
    return outlineOf(text.getText()).map(
      ({ kind, name, place, extent }) =>
        new vscode.DocumentSymbol(
          `${kind}: ${name}`,
          '',
          SYMBOL_KINDS[kind],
          rangeOf(extent).union(rangeOf(place)),
          rangeOf(place),
        ),
    );
  },
};

/**
 * VS Code asks for a notebook's symbols anew only when the providers change: not after an edit, nor when the Outline is opened.
 * So the provider is registered again whenever the user has done something in a notebook.
 */
export function registerOutline(selector: vscode.DocumentSelector): vscode.Disposable {
  const register = (): vscode.Disposable =>
    vscode.languages.registerDocumentSymbolProvider(selector, outline);
  let registration = register();
  let timer: NodeJS.Timeout | undefined;
  const renew = (notebook?: vscode.NotebookDocument): void => {
    if (notebook?.notebookType !== NOTEBOOK_TYPE) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      registration.dispose();
      registration = register();
    }, QUIET_MS);
  };
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveNotebookEditor((editor) => renew(editor?.notebook)),
    vscode.window.onDidChangeNotebookEditorSelection(({ notebookEditor }) => renew(notebookEditor.notebook)),
    vscode.workspace.onDidChangeNotebookDocument(({ notebook, contentChanges, cellChanges }) => {
      if (contentChanges.length > 0 || cellChanges.some(({ document }) => document)) renew(notebook);
    }),
    new vscode.Disposable(() => {
      clearTimeout(timer);
      registration.dispose();
    }),
  );
}
