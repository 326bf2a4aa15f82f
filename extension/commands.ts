import { existsSync } from 'node:fs';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import * as vscode from 'vscode';
import { examplesIn, jobNotebook, resultsNotebook, traceNotebook } from '../core/language/templates';
import { causeOf } from '../core/schema/input-error';
import { chooseSize, exportAll, exportNotebook } from './exports';
import { frontEditor } from './front-editor';
import type { Kernel } from './kernel';
import { logFailure } from './log';
import { deserialize, NOTEBOOK_TYPE } from './serializer';

/** Tells the user if the action fails. */
export async function withErrorMessage(what: string, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    logFailure(what, error);
    void vscode.window.showErrorMessage(`Could not ${what}: ${causeOf(error)}`);
  }
}

async function newNotebook(examples: string): Promise<void> {
  const data = deserialize(await readFile(join(examples, 'starter.tierbook')));
  await vscode.window.showNotebookDocument(await vscode.workspace.openNotebookDocument(NOTEBOOK_TYPE, data));
}

async function show(path: string): Promise<void> {
  await vscode.window.showNotebookDocument(
    await vscode.workspace.openNotebookDocument(vscode.Uri.file(path)),
  );
}

/** Opens the user's own copy, which has its trace beside it and keeps its edits across updates. */
async function openExample(examples: string, storage: string, file?: string): Promise<void> {
  const items = examplesIn(examples).map((each) => ({
    label: each.title,
    description: each.file,
    detail: each.summary,
  }));
  const options = {
    ignoreFocusOut: true,
    placeHolder: 'An example to open',
    matchOnDescription: true,
    matchOnDetail: true,
  };
  const chosen = file ?? (await vscode.window.showQuickPick(items, options))?.description;
  if (chosen === undefined) return;
  const copy = join(storage, 'examples');
  await cp(examples, copy, { recursive: true, force: false });
  await show(join(copy, chosen));
}

/** Writes a new notebook beside the files, opens it and runs it. The explorer gives the file clicked and all selected. */
async function createFrom(
  write: (paths: string[], folder: string) => string,
  title: string,
  [clicked, selected]: unknown[],
): Promise<void> {
  const given = [selected ?? clicked].flat().filter((each) => each instanceof vscode.Uri);
  const files = given.length > 0 ? given : ((await vscode.window.showOpenDialog({ title })) ?? []);
  if (files.length === 0) return;
  const folder = dirname(files[0].fsPath);
  const stem = basename(files[0].fsPath).replace(/(?<=.)\..*/, '');
  let path = join(folder, `${stem}.tierbook`);
  for (let copy = 2; existsSync(path); copy++) path = join(folder, `${stem}-${copy}.tierbook`);
  const paths = files.map(({ fsPath }) => relative(folder, fsPath).replaceAll('\\', '/'));
  await writeFile(path, write(paths, folder), { flag: 'wx' });
  await show(path);
  vscode.commands
    .executeCommand(vscode.workspace.isTrusted ? 'notebook.execute' : 'tierbook.simulateAll')
    .then(undefined, (error: unknown) => logFailure('run the new notebook', error));
}

export function registerCommands(context: vscode.ExtensionContext, kernel: Kernel): vscode.Disposable {
  const examples = context.asAbsolutePath('examples');
  const storage = context.globalStorageUri.fsPath;
  const walkthrough = `${context.extension.id}#start`;
  const register = (
    name: string,
    what: string,
    action: (args: unknown[]) => Promise<void>,
  ): vscode.Disposable =>
    vscode.commands.registerCommand(`tierbook.${name}`, (...args: unknown[]) =>
      withErrorMessage(what, () => action(args)),
    );
  const create = 'create the notebook';
  return vscode.Disposable.from(
    register('newNotebook', create, () => newNotebook(examples)),
    register('openTour', 'open the tour', () => openExample(examples, storage, 'tour.tierbook')),
    register('openExample', 'open the example', () => openExample(examples, storage)),
    register('getStarted', 'open the walkthrough', async () => {
      await vscode.commands.executeCommand('workbench.action.openWalkthrough', walkthrough);
    }),
    register('fromTrace', create, (args) => createFrom(([path]) => traceNotebook(path), 'A trace', args)),
    register('fromFioJob', create, (args) =>
      createFrom(([path], folder) => jobNotebook(path, folder), 'A fio job file', args),
    ),
    register('fromFioResults', create, (args) => createFrom(resultsNotebook, "fio's results", args)),
    register('simulateAll', 'run the notebook', async () => kernel.runAll(await frontEditor())),
    register('exportAll', 'export', async () => exportAll((await frontEditor()).notebook)),
    register('exportReport', 'export', async () => exportNotebook((await frontEditor()).notebook)),
    register('exportSize', 'set the size', chooseSize),
  );
}
