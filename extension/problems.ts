import { basename } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic } from '../core/notebook/diagnostics';
import { Analysis } from './analysis';
import { problemsOf } from './findings';
import { NOTEBOOK_TYPE } from './serializer';
import type { Tabs } from './tabs';

const TYPING_PAUSE_MS = 300;

interface Watched {
  collection: vscode.DiagnosticCollection;
  timer?: NodeJS.Timeout;
}

/** Underlines a notebook's errors as it is edited, and says so at once if a file opens damaged. */
export class ProblemReporter implements vscode.Disposable {
  private readonly watched = new Map<vscode.NotebookDocument, Watched>();
  private readonly listeners = vscode.Disposable.from(
    this.tabs.onDidOpen((document) => this.open(document)),
    this.tabs.onDidClose((document) => this.close(document)),
    vscode.workspace.onDidOpenNotebookDocument((document) => this.open(document)),
    vscode.workspace.onDidSaveNotebookDocument((document) => this.refreshSoon(document, true)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => this.refreshAll()),
    // It may be a plugin.
    vscode.workspace.onDidSaveTextDocument(() => this.refreshAll()),
    // A trace or a job file may have been changed while the user was elsewhere.
    vscode.window.onDidChangeActiveNotebookEditor(
      (editor) => editor && this.refreshSoon(editor.notebook, true),
    ),
    vscode.workspace.onDidChangeNotebookDocument(({ notebook, contentChanges, cellChanges }) => {
      const isEdit = contentChanges.length > 0 || cellChanges.some(({ document }) => document);
      // A running cell's output changes faster than the pause, and so must not put off a refresh that is due.
      const isDue = this.watched.get(notebook)?.timer !== undefined;
      if (isEdit || (!isDue && cellChanges.some(({ outputs }) => outputs))) this.refreshSoon(notebook);
    }),
  );

  /** `onRefresh` hears of each notebook whose text or outputs have changed. */
  constructor(
    private readonly tabs: Tabs,
    private readonly onRefresh: (document: vscode.NotebookDocument) => void,
  ) {
    for (const document of vscode.workspace.notebookDocuments) this.open(document);
  }

  dispose(): void {
    this.listeners.dispose();
    for (const document of this.watched.keys()) this.close(document);
  }

  private open(document: vscode.NotebookDocument): void {
    if (document.notebookType !== NOTEBOOK_TYPE || this.watched.has(document)) return;
    const collection = vscode.languages.createDiagnosticCollection('tierbook');
    this.watched.set(document, { collection });
    const [damage] = underline(document, Analysis.of(document), collection).notebook.fileDiagnostics;
    if (damage === undefined) return;
    const message = `${formatDiagnostic(basename(document.uri.path), damage)}. All of its text is kept.`;
    void (damage.severity === 'error'
      ? vscode.window.showErrorMessage(message)
      : vscode.window.showWarningMessage(message));
  }

  private close(document: vscode.NotebookDocument): void {
    const watched = this.watched.get(document);
    clearTimeout(watched?.timer);
    watched?.collection.dispose();
    this.watched.delete(document);
  }

  private refreshAll(): void {
    for (const document of this.watched.keys()) this.refreshSoon(document, true);
  }

  private refreshSoon(document: vscode.NotebookDocument, readsFiles = false): void {
    const watched = this.watched.get(document);
    if (watched === undefined) return;
    clearTimeout(watched.timer);
    watched.timer = setTimeout(() => {
      watched.timer = undefined;
      underline(document, readsFiles ? Analysis.afresh(document) : Analysis.of(document), watched.collection);
      this.onRefresh(document);
    }, TYPING_PAUSE_MS);
  }
}

function underline(
  document: vscode.NotebookDocument,
  analysis: Analysis,
  collection: vscode.DiagnosticCollection,
): Analysis {
  const entries = problemsOf(document, analysis).flatMap(
    ({ place, message, severity }): [vscode.Uri, vscode.Diagnostic[]][] => {
      const location = analysis.map.locate(place);
      if (location === undefined) return [];
      const level =
        severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
      return [
        [
          location.cell.document.uri,
          [Object.assign(new vscode.Diagnostic(location.range, message, level), { source: 'Tierbook' })],
        ],
      ];
    },
  );
  collection.clear();
  collection.set(entries);
  return analysis;
}
