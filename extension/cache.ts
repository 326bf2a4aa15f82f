// The command that shows and clears the folder of results and parsed traces.
import * as vscode from 'vscode';
import { describeCache, describeClearing } from '../core/charts/text/cache-usage';
import { CacheFolder, defaultCacheFolder } from '../core/experiments/cache-folder';
import { cacheLimitBytes } from './simulator';

const [CLEAR, CHANGE_LIMIT] = ['Clear', 'Change the Limit'];

export async function showCache(): Promise<void> {
  const folder = new CacheFolder(defaultCacheFolder(), cacheLimitBytes());
  const answer = await vscode.window.showInformationMessage(
    describeCache(folder, await folder.usage()),
    { modal: true, detail: 'Clearing it loses nothing but time: what is needed is computed again.' },
    CLEAR,
    CHANGE_LIMIT,
  );
  if (answer === CLEAR)
    void vscode.window.showInformationMessage(describeClearing(folder, await folder.clear()));
  if (answer === CHANGE_LIMIT)
    await vscode.commands.executeCommand('workbench.action.openSettings', 'tierbook.cacheLimit');
}
