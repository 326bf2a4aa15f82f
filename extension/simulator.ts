import { join } from 'node:path';
import * as vscode from 'vscode';
import { defaultCacheFolder, ResultCache } from '../core/experiments/result-cache';
import { Runner, warningOfLostCache } from '../core/experiments/runner';
import { logFailure } from './log';

const WORKER_SCRIPT = join(__dirname, 'worker.js');

let cache: ResultCache | undefined;

const warnOfLostCache = warningOfLostCache(
  defaultCacheFolder(),
  (message) => void vscode.window.showWarningMessage(`Tierbook: ${message}`),
);

export function resultCache(): ResultCache {
  return (cache ??= new ResultCache(defaultCacheFolder(), WORKER_SCRIPT));
}

export function newRunner(): Runner {
  const jobs = vscode.workspace.getConfiguration('tierbook').get<number>('jobs');
  return new Runner({
    workerScript: WORKER_SCRIPT,
    jobs,
    cacheFolder: defaultCacheFolder(),
    onSetback(what, error) {
      logFailure(what, error);
      warnOfLostCache(what, error);
    },
  });
}
