import * as vscode from 'vscode';
import { InputError } from '../core/schema/input-error';
import { NOTEBOOK_TYPE } from './serializer';

function isNotebookTabInFront(): boolean {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputNotebook && input.notebookType === NOTEBOOK_TYPE;
}

function nextChangeInFront(): Promise<void> {
  return new Promise((resolve) => {
    const onChange = (): void => {
      listeners.dispose();
      resolve();
    };
    const listeners = vscode.Disposable.from(
      vscode.window.onDidChangeActiveNotebookEditor(onChange),
      vscode.window.tabGroups.onDidChangeTabs(onChange),
      vscode.window.tabGroups.onDidChangeTabGroups(onChange),
    );
  });
}

/**
 * The editor that a command means. If a notebook opens before the extension host has started, VS Code tells the host
 * of its editor only once the outputs' webview has loaded. Its toolbar works before then, so this waits.
 */
export async function frontEditor(): Promise<vscode.NotebookEditor> {
  while (vscode.window.activeNotebookEditor === undefined && isNotebookTabInFront())
    await nextChangeInFront();
  const editor = vscode.window.activeNotebookEditor;
  if (editor?.notebook.notebookType !== NOTEBOOK_TYPE)
    throw new InputError('no Tierbook notebook is in front');
  return editor;
}
