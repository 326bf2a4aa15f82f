import * as vscode from 'vscode';

let channel: vscode.LogOutputChannel | undefined;

/** Adds Tierbook to the Output panel's list. */
export function openLog(): vscode.Disposable {
  channel = vscode.window.createOutputChannel('Tierbook', { log: true });
  return new vscode.Disposable(() => {
    channel?.dispose();
    channel = undefined;
  });
}

/** Records a failure with its stack, whether or not the user is also told. `what` follows "Could not". */
export function logFailure(what: string, error: unknown): void {
  channel?.error(`Could not ${what}:`, error);
}
