// The manual that comes with the extension, and the links that lead to it from a notebook.
import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import * as vscode from 'vscode';
import { folderOf } from './cell-map';
import { withErrorMessage } from './commands';

const LINKS_RENDERER_ID = 'tierbook-links';

/** The pages go beside the user's copy of the examples, so that links between the two lead to that copy. */
async function copyManual(context: vscode.ExtensionContext): Promise<string> {
  const storage = context.globalStorageUri.fsPath;
  // An installed extension's own README is its page, so the plain one is packaged apart.
  const top = context.extensionMode === vscode.ExtensionMode.Production ? 'dist/manual' : '.';
  const copy = (from: string, name: string, force: boolean): Promise<void> =>
    cp(context.asAbsolutePath(join(from, name)), join(storage, name), { recursive: true, force });
  await copy('.', 'docs', true);
  await copy('.', 'examples', false);
  for (const name of ['README.md', 'CHANGELOG.md']) await copy(top, name, true);
  return storage;
}

async function show(path: string, fragment = ''): Promise<void> {
  const command = path.endsWith('.md') ? 'markdown.showPreview' : 'vscode.open';
  await vscode.commands.executeCommand(command, vscode.Uri.file(path).with({ fragment }));
}

/** A file that is not where the link says is looked for where it would be, were the notebook one of the examples. */
async function follow(link: string, folder: string, copied: () => Promise<string>): Promise<void> {
  const [written, fragment] = link.split('#').map(decodeURIComponent);
  const storage = await copied();
  const [own, ours] = [folder, join(storage, 'examples')].map((start) => resolve(start, written));
  const isOurs = !existsSync(own) && existsSync(ours) && !relative(storage, ours).startsWith('..');
  if (!isOurs && !existsSync(own)) throw new Error(`there is no file ${own}`);
  await show(isOurs ? ours : own, fragment);
}

export function registerManual(context: vscode.ExtensionContext): vscode.Disposable {
  let copying: Promise<string> | undefined;
  const copied = (): Promise<string> =>
    (copying ??= copyManual(context).catch((error: unknown) => {
      copying = undefined;
      throw error;
    }));
  return vscode.Disposable.from(
    vscode.commands.registerCommand('tierbook.openManual', () =>
      withErrorMessage('open the manual', async () => show(join(await copied(), 'README.md'))),
    ),
    vscode.notebooks
      .createRendererMessaging(LINKS_RENDERER_ID)
      .onDidReceiveMessage(({ editor, message }) =>
        withErrorMessage('follow the link', () => follow(String(message), folderOf(editor.notebook), copied)),
      ),
  );
}
