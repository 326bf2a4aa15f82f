import { join, parse } from 'node:path';
import { distinctStems } from '../charts/export/file-name';
import { toJson } from '../charts/export/json';
import { toText, verdictsToText } from '../charts/text/terminal';
import { verdictsOf } from '../experiments/checks';
import type { Report } from '../experiments/result';
import { defaultCacheFolder } from '../experiments/result-cache';
import { Runner, warningOfLostCache } from '../experiments/runner';
import { allCharted } from '../notebook/cells';
import type { Plan } from '../notebook/plan';
import { cacheLimit } from './cache';
import { type ClusterFlags, fillCacheOnSlurm, runShard } from './cluster';
import { Exit, ExitStatus } from './exit';
import { type ExportFlags, exportNotebook, exportPaths, exportReport, prepareFolder } from './export';
import { reportFailedChecks, reportFailedRuns } from './failures';
import { readNotebook, warnIfEmpty } from './load';
import { print } from './output';
import { runWithProgress } from './progress';
import { select } from './select';

interface RunOptions extends ExportFlags, ClusterFlags {
  json?: boolean;
  jobs?: number;
  cache: boolean;
  out?: string;
}

async function runNotebook(file: string, options: RunOptions, runner: Runner): Promise<ExitStatus> {
  const { json = false, only, out, format } = options;
  const notebook = readNotebook(file, options);
  const chosen = select(file, notebook, only);
  warnIfEmpty(file, notebook);
  if (chosen.length === 0) console.error(`${file}: there is nothing to run; add an \`experiment\``);
  if (out !== undefined) await prepareFolder(out);
  if (options.shard) return runShard(file, chosen, options.shard, json, runner);
  if (options.slurm) await fillCacheOnSlurm(file, chosen, options, runner);

  const title = parse(file).name;
  const stems = distinctStems([...chosen.map(({ name, plan }) => plan?.name ?? name), title]);
  const pathFor = out === undefined ? undefined : exportPaths(file, notebook, out, stems);
  const reports = new Map<Plan, Report>();
  const printed: Report[] = [];
  let status = ExitStatus.Success;
  for (const [index, { kind, plan, place }] of chosen.entries()) {
    if (plan === undefined) continue;
    const report = await runWithProgress(runner, plan);
    reports.set(plan, report);
    const hasResults = report.runs.some(({ result }) => result);
    // Unless it is asked for by name, a chart would only repeat its experiments' runs.
    if (kind !== 'chart' || only) {
      if (!json && hasResults) print(`${printed.length > 0 ? '\n' : ''}${toText(report)}\n`);
      printed.push(report);
      const verdicts = verdictsOf(report);
      status = Math.max(status, reportFailedRuns(file, place, report));
      if (!json && verdicts.length > 0) print(`\n${verdictsToText(verdicts)}\n`);
      status = Math.max(status, reportFailedChecks(file, place, notebook, verdicts));
    }
    if (pathFor && hasResults) await exportReport(report, pathFor, stems[index], options);
  }
  if (pathFor && format?.includes('html')) {
    for (const { plan } of only ? [] : allCharted(notebook))
      if (!reports.has(plan)) reports.set(plan, await runWithProgress(runner, plan));
    await exportNotebook(pathFor(stems[chosen.length], 'html'), title, notebook, reports);
  }
  if (json) print(toJson(printed));
  return status;
}

function objectionTo(options: RunOptions): string | undefined {
  const given = (...flags: (keyof RunOptions)[]): string | undefined =>
    flags.find((each) => options[each] !== undefined);
  const [exporting, parting, forSlurm] = [
    given('format', 'width', 'dpi'),
    given('shard', 'slurm'),
    given('shards', 'sbatch'),
  ];
  if (exporting && options.out === undefined) return `--${exporting} needs --out, the folder to write to`;
  if (forSlurm && !options.slurm) return `--${forSlurm} needs --slurm`;
  if (parting && !options.cache)
    return `--${parting} gathers results in the cache, so it cannot go with --no-cache`;
  if (options.shard && given('slurm', 'out'))
    return `--shard runs only a part, so it cannot go with --${given('slurm', 'out')}; once all are done, run without it`;
  return undefined;
}

export async function runCommand(file: string, options: RunOptions): Promise<void> {
  const objection = objectionTo(options);
  if (objection) throw new Exit(ExitStatus.BadInput, objection);
  // Made first, so that a worker starts up while the notebook is read.
  const cacheFolder = options.cache ? defaultCacheFolder() : undefined;
  const runner = new Runner({
    workerScript: join(__dirname, 'worker.js'),
    workerLauncher: join(__dirname, 'cli.js'),
    jobs: options.jobs,
    cacheFolder,
    cacheLimitBytes: options.cache ? cacheLimit() : undefined,
    sparesResults: (options.shard ?? options.slurm) !== undefined,
    ownsProcess: true,
    onSetback: warningOfLostCache(cacheFolder, (message) => console.error(`tierbook: warning: ${message}`)),
  });
  process.exitCode = await runNotebook(file, options, runner).finally(() => runner.close());
}
