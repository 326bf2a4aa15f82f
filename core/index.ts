// The library: what `import … from 'tierbook'` gives.
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Results, resultsFrom } from './charts/export/json';
import { defaultCacheFolder, defaultCacheLimit } from './experiments/cache-folder';
import type { Report } from './experiments/result';
import { Runner, warningOfLostCache } from './experiments/runner';
import { mainDefinitions } from './notebook/cells';
import { formatDiagnostic } from './notebook/diagnostics';
import { loadNotebook, type Notebook } from './notebook/notebook';
import { lackOfCode } from './notebook/unfenced';

export * from './notebook/plugins/api';
export type { Results };

/** A notebook's path, or its text and the folder that its paths start from. */
export type Source = string | { text: string; folder?: string };

export interface CheckOptions {
  /** Whether to run the programs that its `plugin` definitions name. */
  allowPlugins?: boolean;
}

export interface RunOptions extends CheckOptions {
  /** How many runs at once; every core if left out. */
  jobs?: number;
  /** Whether to read and write the result cache. It does unless told not to. */
  cache?: boolean;
  /** Stops the runs, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

export interface Problem {
  severity: 'error' | 'warning';
  /** As `FILE:LINE:COLUMN: cause and remedy`. */
  message: string;
}

function load(source: Source, options: CheckOptions): { notebook: Notebook; problems: Problem[] } {
  const isFile = typeof source === 'string';
  const notebook = isFile
    ? loadNotebook(readFileSync(source), dirname(resolve(source)), options)
    : loadNotebook(Buffer.from(source.text), resolve(source.folder ?? '.'), options);
  const problems = [...notebook.diagnostics, ...lackOfCode(notebook)].map((each) => ({
    severity: each.severity,
    message: formatDiagnostic(isFile ? source : 'notebook', each),
  }));
  return { notebook, problems };
}

/** What is wrong with a notebook, without running it. */
export function checkNotebook(source: Source, options: CheckOptions = {}): Problem[] {
  return load(source, options).problems;
}

/** Gives what `tierbook run --json` prints. It rejects if the notebook has errors; a run that fails has an `error`. */
export async function runNotebook(source: Source, options: RunOptions = {}): Promise<Results> {
  const { jobs, cache = true, signal } = options;
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 0))
    throw new RangeError(`\`jobs\` must be a whole number from 1, or 0 for every core, not ${jobs}`);
  const { notebook, problems } = load(source, options);
  if (problems.some(({ severity }) => severity === 'error'))
    throw new Error(problems.map(({ message }) => message).join('\n'));
  const cacheFolder = cache ? defaultCacheFolder() : undefined;
  const onSetback = warningOfLostCache(cacheFolder, (message) => process.emitWarning(message));
  const runner = new Runner({
    workerScript: join(__dirname, 'worker.js'),
    jobs,
    cacheFolder,
    cacheLimitBytes: cache ? defaultCacheLimit() : undefined,
    onSetback,
  });
  const reports: Report[] = [];
  try {
    for (const { kind, plan } of mainDefinitions(notebook)) {
      if (plan && kind !== 'chart') reports.push(await runner.run(plan, { signal }));
      signal?.throwIfAborted();
    }
  } finally {
    await runner.close();
  }
  return resultsFrom(reports);
}
