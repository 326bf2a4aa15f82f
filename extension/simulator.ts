import { join } from 'node:path';
import * as vscode from 'vscode';
import { defaultCacheFolder, ResultCache } from '../core/experiments/result-cache';
import { Runner } from '../core/experiments/runner';
import { logFailure } from './log';

const WORKER_SCRIPT = join(__dirname, 'worker.js');

let cache: ResultCache | undefined;

export function resultCache(): ResultCache {
  return (cache ??= new ResultCache(defaultCacheFolder(), WORKER_SCRIPT));
}

export function newRunner(): Runner {
  const jobs = vscode.workspace.getConfiguration('tierbook').get<number>('jobs');
  return new Runner({
    workerScript: WORKER_SCRIPT,
    jobs,
    cacheFolder: defaultCacheFolder(),
    onSetback: logFailure,
  });
}
