// Cells that hold only checks open with their text folded away, so that a notebook reads as its prose and its charts.
import * as vscode from 'vscode';
import { holdsOnlyChecks } from '../core/notebook/cells';
import { Analysis } from './analysis';
import { logFailure } from './log';
import { NOTEBOOK_TYPE } from './serializer';

/** A cell with a problem stays open, where its underline can be seen. */
function foldableCells(document: vscode.NotebookDocument): vscode.NotebookCell[] {
  const analysis = Analysis.of(document);
  return document
    .getCells()
    .filter(
      (cell) =>
        holdsOnlyChecks(analysis.definitionsIn(cell)) &&
        !analysis.notebook.diagnostics.some(({ place }) => analysis.map.isIn(cell, place)),
    );
}

async function fold(document: vscode.NotebookDocument): Promise<void> {
  const ranges = foldableCells(document).map(({ index }) => ({ start: index, end: index + 1 }));
  if (ranges.length === 0) return;
  await vscode.commands.executeCommand('notebook.cell.collapseCellInput', { ranges, document: document.uri });
}

/** Folding is the editor's state, not the file's. It is done once, so that a cell which the reader opens stays open. */
export function foldChecksOnOpening(): vscode.Disposable {
  const seen = new WeakSet<vscode.NotebookDocument>();
  const onShown = ({ notebook, visibleRanges }: vscode.NotebookEditor): void => {
    // An editor counts as visible before it has laid out its cells, and until then the command does nothing.
    if (notebook.notebookType !== NOTEBOOK_TYPE || visibleRanges.length === 0 || seen.has(notebook)) return;
    seen.add(notebook);
    fold(notebook).catch((error: unknown) => logFailure('fold the checks', error));
  };
  vscode.window.visibleNotebookEditors.forEach(onShown);
  return vscode.Disposable.from(
    vscode.window.onDidChangeVisibleNotebookEditors((editors) => editors.forEach(onShown)),
    vscode.window.onDidChangeNotebookEditorVisibleRanges(({ notebookEditor }) => onShown(notebookEditor)),
  );
}
