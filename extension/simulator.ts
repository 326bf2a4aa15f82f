import { join } from 'node:path';
import * as vscode from 'vscode';
import {
  DEFAULT_CACHE_LIMIT_BYTES,
  defaultCacheFolder,
  defaultCacheLimit,
  parseCacheLimit,
} from '../core/experiments/cache-folder';
import { ResultCache } from '../core/experiments/result-cache';
import { Runner, warningOfLostCache } from '../core/experiments/runner';
import { causeOf } from '../core/schema/input-error';
import { formatCapacity } from '../core/schema/units';
import { logFailure } from './log';

const WORKER_SCRIPT = join(__dirname, 'worker.js');

let cache: ResultCache | undefined;
let toldOfLimit = '';

const warnOfLostCache = warningOfLostCache(
  defaultCacheFolder(),
  (message) => void vscode.window.showWarningMessage(`Tierbook: ${message}`),
);

export function resultCache(): ResultCache {
  return (cache ??= new ResultCache(defaultCacheFolder(), WORKER_SCRIPT));
}

/** A limit that cannot be read stops no run: the user is told once, and the default holds. */
export function cacheLimitBytes(): number {
  const written = String(
    vscode.workspace.getConfiguration('tierbook').get<string>('cacheLimit') ?? '',
  ).trim();
  try {
    return written ? parseCacheLimit(written, 'tierbook.cacheLimit') : defaultCacheLimit();
  } catch (error) {
    const message = `Tierbook: ${causeOf(error)}. The limit is ${formatCapacity(DEFAULT_CACHE_LIMIT_BYTES)} for now.`;
    if (message !== toldOfLimit) void vscode.window.showWarningMessage(message);
    toldOfLimit = message;
    return DEFAULT_CACHE_LIMIT_BYTES;
  }
}

export function newRunner(): Runner {
  const jobs = vscode.workspace.getConfiguration('tierbook').get<number>('jobs');
  return new Runner({
    workerScript: WORKER_SCRIPT,
    jobs,
    cacheFolder: defaultCacheFolder(),
    cacheLimitBytes: cacheLimitBytes(),
    onSetback(what, error) {
      logFailure(what, error);
      warnOfLostCache(what, error);
    },
  });
}
