import { existsSync, statSync } from 'node:fs';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import * as vscode from 'vscode';
import type { Report } from '../core/experiments/result';
import { extentOfTrace } from '../core/experiments/trace-extent';
import {
  examplesIn,
  faultInResults,
  jobNotebook,
  resultsNotebook,
  traceNotebook,
} from '../core/language/templates';
import { causeOf } from '../core/schema/input-error';
import { showCache } from './cache';
import { chooseSize, exportAll, exportNotebook } from './exports';
import { frontEditor } from './front-editor';
import type { Kernel } from './kernel';
import { logFailure } from './log';
import { deserialize, NOTEBOOK_TYPE } from './serializer';
import { newRunner } from './simulator';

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

/** Reads the trace first, for cache sizes that suit it. Undefined if the user cancels that. */
async function sizedTraceNotebook([path]: string[], folder: string): Promise<string | undefined> {
  const title = `Reading ${basename(path)} to choose cache sizes`;
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, async (progress, token) => {
    const [runner, stopper] = [newRunner(), new AbortController()];
    token.onCancellationRequested(() => stopper.abort());
    let shown = 0;
    const onUpdate = ({ progress: share }: Report): void => {
      progress.report({ increment: 100 * Math.max(0, share - shown) });
      shown = Math.max(shown, share);
    };
    try {
      const extent = await extentOfTrace(path, folder, (plan) =>
        runner.run(plan, { signal: stopper.signal, onUpdate }),
      );
      return stopper.signal.aborted ? undefined : traceNotebook(path, extent);
    } finally {
      await runner.close();
    }
  });
}

/** Every folder has the menu entry, so one with no results gets a message and no notebook. */
function checkedResultsNotebook(paths: string[], folder: string): string {
  const isFolder = paths.every((path) => statSync(join(folder, path)).isDirectory());
  const fault = isFolder ? faultInResults(paths, folder) : undefined;
  if (fault !== undefined) throw new Error(fault);
  return resultsNotebook(paths, folder);
}

/** Writes a new notebook beside the files, opens it and runs it. The explorer gives the file clicked and all selected. */
async function createFrom(
  write: (paths: string[], folder: string) => string | Promise<string | undefined>,
  title: string,
  [clicked, selected]: unknown[],
): Promise<void> {
  const given = [selected ?? clicked].flat().filter((each) => each instanceof vscode.Uri);
  const files = given.length > 0 ? given : ((await vscode.window.showOpenDialog({ title })) ?? []);
  if (files.length === 0) return;
  const [{ fsPath: first }] = files;
  // Beside the workspace's own folder, the notebook would be out of sight.
  const isRoot = vscode.workspace.workspaceFolders?.some(({ uri }) => uri.fsPath === first);
  const folder = isRoot ? first : dirname(first);
  const paths = files.map(({ fsPath }) => relative(folder, fsPath).replaceAll('\\', '/') || '.');
  const text = await write(paths, folder);
  if (text === undefined) return;
  const stem = statSync(first).isDirectory() ? basename(first) : basename(first).replace(/(?<=.)\..*/, '');
  let path = join(folder, `${stem}.tierbook`);
  for (let copy = 2; existsSync(path); copy++) path = join(folder, `${stem}-${copy}.tierbook`);
  await writeFile(path, text, { flag: 'wx' });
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
    register('showCache', 'show the cache', showCache),
    register('newNotebook', create, () => newNotebook(examples)),
    register('openTour', 'open the tour', () => openExample(examples, storage, 'tour.tierbook')),
    register('openExample', 'open the example', () => openExample(examples, storage)),
    register('getStarted', 'open the walkthrough', async () => {
      await vscode.commands.executeCommand('workbench.action.openWalkthrough', walkthrough);
    }),
    register('fromTrace', create, (args) => createFrom(sizedTraceNotebook, 'A trace', args)),
    register('fromFioJob', create, (args) =>
      createFrom(([path], folder) => jobNotebook(path, folder), 'A fio job file', args),
    ),
    register('fromFioResults', create, (args) => createFrom(checkedResultsNotebook, "fio's results", args)),
    register('simulateAll', 'run the notebook', async () => kernel.runAll(await frontEditor())),
    register('exportAll', 'export', async () => exportAll((await frontEditor()).notebook)),
    register('exportReport', 'export', async () => exportNotebook((await frontEditor()).notebook)),
    register('exportSize', 'set the size', chooseSize),
  );
}
