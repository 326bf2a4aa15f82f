import * as vscode from 'vscode';
import { NOTEBOOK_TYPE } from './serializer';

/** A tab that is moved to another group or window may close before it opens again. */
const MOVE_MS = 400;

function urisInTabs(): Set<string> {
  const inputs = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ input }) => input));
  return new Set(
    inputs.flatMap((input) =>
      input instanceof vscode.TabInputNotebook && input.notebookType === NOTEBOOK_TYPE
        ? [input.uri.toString()]
        : [],
    ),
  );
}

/** Tells when a notebook gets its first tab and loses its last. VS Code keeps the document open for minutes after that. */
export class Tabs implements vscode.Disposable {
  private readonly opened = new vscode.EventEmitter<vscode.NotebookDocument>();
  private readonly closed = new vscode.EventEmitter<vscode.NotebookDocument>();
  readonly onDidOpen = this.opened.event;
  readonly onDidClose = this.closed.event;
  private readonly shown = new Set<vscode.NotebookDocument>();
  private timer: NodeJS.Timeout | undefined;
  private readonly listeners = vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(() => this.onChange()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => this.onChange()),
    vscode.workspace.onDidOpenNotebookDocument(() => this.onChange()),
    vscode.workspace.onDidCloseNotebookDocument((document) => this.close(document)),
  );

  constructor() {
    this.onChange();
  }

  get isAnyOpen(): boolean {
    return this.shown.size > 0;
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.listeners, this.opened, this.closed).dispose();
  }

  private onChange(): void {
    const uris = urisInTabs();
    for (const document of vscode.workspace.notebookDocuments) {
      if (this.shown.has(document) || !uris.has(document.uri.toString())) continue;
      this.shown.add(document);
      this.opened.fire(document);
    }
    if (this.withoutTab().length === 0) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.withoutTab().forEach((document) => this.close(document)), MOVE_MS);
  }

  private withoutTab(): vscode.NotebookDocument[] {
    const uris = urisInTabs();
    return [...this.shown].filter(({ uri }) => !uris.has(uri.toString()));
  }

  private close(document: vscode.NotebookDocument): void {
    this.shown.delete(document);
    this.closed.fire(document);
  }
}
