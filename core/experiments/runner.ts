import { availableParallelism } from 'node:os';
import workerpool, { type Pool } from 'workerpool';
import { groupBy } from '../engine/arrays';
import type { Plan } from '../notebook/plan';
import type { RunSpec } from '../notebook/run-spec';
import { causeOf } from '../schema/input-error';
import type { Origin, Supply } from '../workloads/traces/kept/supply';
import { groupRuns } from './groups';
import { TOO_UNEVEN } from './measure';
import type { Outcome, Report, Run, RunResult } from './result';
import { ResultCache } from './result-cache';
import { runSearch } from './search';
import { steadinessWarnings } from './steadiness';
import { traceNeedsOf } from './trace-needs';
import { TraceStamps } from './trace-stamps';
import { pagesOf, TraceSupplier } from './trace-supplier';

const CACHE_SETBACK = 'write to the result cache';

export interface RunnerOptions {
  /** The bundled `worker.ts`. */
  workerScript: string;
  /** A script that starts it sooner. */
  workerLauncher?: string;
  /** How many runs at once; every core if 0 or left out. */
  jobs?: number;
  /** Without it nothing is cached. */
  cacheFolder?: string;
  /** What the cache is pruned to. */
  cacheLimitBytes?: number;
  /** Set where results are gathered in the cache, so that pruning takes only parsed traces. */
  sparesResults?: boolean;
  /** Whether workers may tune the compiler, which affects the whole process. */
  ownsProcess?: boolean;
  /** Hears of each error that the runner carries on after. `what` is the thing that it could not do. */
  onSetback?: (what: string, error: unknown) => void;
}

/** An `onSetback` that calls `warn` the first time that a result cannot be stored. The others show in the runs. */
export function warningOfLostCache(
  folder: string | undefined,
  warn: (message: string) => void,
): NonNullable<RunnerOptions['onSetback']> {
  let hasWarned = false;
  return (what, error) => {
    if (what !== CACHE_SETBACK || hasWarned) return;
    hasWarned = true;
    warn(
      `results are not being stored, since the result cache ${folder} cannot be written: ${causeOf(error)}; set TIERBOOK_CACHE to a folder that can`,
    );
  };
}

export interface Observer {
  /** Called with the same report, changed, as runs advance and finish. */
  onUpdate?: (report: Report) => void;
  signal?: AbortSignal;
}

function emptyReport({ runs: planned, ...outline }: Plan): Report {
  const runs = planned.map(({ hierarchy, workload, seed, params, choices, origin }): Run => ({
    hierarchy,
    workload,
    seed,
    params,
    choices,
    origin,
  }));
  return { ...outline, runs, status: 'running', progress: 0 };
}

/** A chart over time is there to show the change, so that needs no warning. */
function judged({ runs, chart }: Plan, index: number, result: RunResult | undefined): RunResult | undefined {
  if (result === undefined) return undefined;
  const warnings =
    chart.x === 'time'
      ? result.warnings.filter((warning) => warning !== TOO_UNEVEN)
      : [...result.warnings, ...steadinessWarnings(runs[index].spec, result)];
  return { ...result, warnings };
}

/** The finished report, if the cache has every one of its runs. */
export async function cachedReport(plan: Plan, cache: ResultCache): Promise<Report | undefined> {
  const report = emptyReport(plan);
  if (plan.search) {
    if (!(await runSearch(plan, plan.search, report, (part) => cachedReport(part, cache)))) return undefined;
  } else {
    for (const [index, run] of report.runs.entries()) {
      run.result = judged(plan, index, await cache.load(cache.keyOf(plan.runs[index].spec)));
      if (run.result === undefined) return undefined;
    }
  }
  return { ...report, status: 'finished', progress: 1 };
}

/** Runs experiments on worker threads, one experiment at a time. */
export class Runner {
  private readonly jobs: number;
  private readonly cache: ResultCache | undefined;
  private readonly pool: Pool;
  private readonly supplier: TraceSupplier;
  private readonly sparesResults: boolean | undefined;
  private readonly onSetback: RunnerOptions['onSetback'];
  /** What a `chart` definition draws on, even with no cache on disk. */
  private readonly done = new WeakMap<RunSpec, RunResult>();

  constructor(options: RunnerOptions) {
    const { workerScript, jobs, cacheFolder, cacheLimitBytes, ownsProcess } = options;
    this.onSetback = options.onSetback;
    this.sparesResults = options.sparesResults;
    this.jobs = jobs || availableParallelism();
    this.cache =
      cacheFolder === undefined ? undefined : new ResultCache(cacheFolder, workerScript, cacheLimitBytes);
    this.pool = workerpool.pool(options.workerLauncher ?? workerScript, {
      workerType: 'thread',
      workerThreadOpts: { workerData: { ownsProcess } },
      minWorkers: 1,
      maxWorkers: this.jobs,
    });
    this.supplier = new TraceSupplier({
      cache: this.cache,
      parse: async (task) => (await this.pool.exec('parse', [task])) as Origin | undefined,
      help: async (board) => void (await this.pool.exec('help', [board])),
      prune: () => this.prune(),
    });
  }

  /** Never rejects: a run that fails, or whose worker dies, has a `failure`, and the others go on. */
  async run(plan: Plan, observer: Observer = {}): Promise<Report> {
    if (plan.search === undefined) return this.runAll(plan, observer);
    const report = emptyReport(plan);
    // How many stages there will be is not known, so each is taken to be half of what is left.
    const runPart = (part: Plan): Promise<Report> => {
      const before = report.progress;
      const onUpdate = (news: Report): void => {
        // With no short runs the one part is the whole sweep, whose results can be shown as they come.
        if (plan.search?.stages.length === 1) Object.assign(report, news, { search: plan.search });
        else
          Object.assign(report, {
            notices: news.notices,
            progress: before + ((1 - before) * news.progress) / 2,
          });
        observer.onUpdate?.(report);
      };
      return this.runAll(part, { ...observer, onUpdate });
    };
    const isOver = await runSearch(plan, plan.search, report, runPart);
    return Object.assign(report, isOver ? { status: 'finished', progress: 1 } : { status: 'stopped' });
  }

  /** Whether every run of these plans is in the cache on disk. */
  async hasCached(plans: Plan[]): Promise<boolean> {
    for (const plan of plans) if (!this.cache || !(await cachedReport(plan, this.cache))) return false;
    return true;
  }

  async close(): Promise<void> {
    await this.pool.terminate(true);
  }

  private async runAll(plan: Plan, { onUpdate, signal }: Observer): Promise<Report> {
    const report = emptyReport(plan);
    const [planned, runs] = [plan.runs, report.runs];
    const stop = (): void => void this.pool.terminate(true);
    signal?.addEventListener('abort', stop);
    onUpdate?.(report);

    const traces = new TraceStamps(planned.map(({ spec }) => spec.workload));
    const keys = planned.map(({ spec }) => this.cache?.keyOf(spec) ?? '');
    for (const [index, run] of runs.entries()) {
      if (signal?.aborted) break;
      run.result = judged(
        plan,
        index,
        this.done.get(planned[index].spec) ?? (await this.cache?.load(keys[index])),
      );
    }
    const missing = [...runs.keys()].filter((index) => runs[index].result === undefined);
    const missingSpecs = missing.map((index) => planned[index].spec);
    const groups = groupRuns(missingSpecs, this.jobs).map((group) => {
      const specs = group.map((i) => missingSpecs[i]);
      return { indices: group.map((i) => missing[i]), specs, needs: traceNeedsOf(specs) };
    });
    const byTrace = groupBy(groups, (group) => (group.needs ? pagesOf(group.needs) : group));
    const waiting = [...byTrace.values()].flatMap((sharers) =>
      sharers.map((group) => ({ ...group, sharers: sharers.length })),
    );
    const jobsFor = (sharers: number): number =>
      sharers > 1 ? Math.min(sharers, this.jobs) : Math.max(1, Math.floor(this.jobs / groups.length));
    report.progress = 1 - missing.length / runs.length;

    const notify = (notice: string): void => {
      report.notices = [...new Set(report.notices).add(notice)];
      onUpdate?.(report);
    };
    const work = async (): Promise<void> => {
      for (let group; !signal?.aborted && (group = waiting.shift());) {
        const { indices, specs, needs, sharers } = group;
        const { length } = indices;
        let done = 0;
        const advance = (share: number): void => {
          report.progress += ((share - done) * length) / runs.length;
          done = share;
          onUpdate?.(report);
        };
        const onNews = (news: number | string): void =>
          typeof news === 'number' ? advance(news) : notify(news);
        const use = (supply?: Supply): Promise<Outcome[] | undefined> =>
          this.simulate(specs, onNews, supply, signal);
        const outcomes = await (needs
          ? this.supplier.supply(
              { ...needs, isShared: sharers > 1, spareJobs: jobsFor(sharers) - 1 },
              use,
              signal,
            )
          : use());
        if (signal?.aborted || outcomes === undefined) return;
        for (const [i, index] of indices.entries()) {
          const { result, failure } = traces.failureOf(planned[index].spec.workload) ?? outcomes[i];
          Object.assign(runs[index], result ? { result: judged(plan, index, result) } : { failure });
          if (result === undefined) continue;
          this.done.set(planned[index].spec, result);
          // A cache that cannot be written only costs time.
          await this.cache
            ?.store(keys[index], result)
            .catch((error: unknown) => this.onSetback?.(CACHE_SETBACK, error));
        }
        advance(1);
      }
    };
    await Promise.all(Array.from({ length: Math.min(this.jobs, groups.length) }, work));

    signal?.removeEventListener('abort', stop);
    await this.prune();
    report.status = runs.every(({ result, failure }) => result ?? failure) ? 'finished' : 'stopped';
    return report;
  }

  private async prune(): Promise<void> {
    await this.cache?.folder
      .prune({ sparesResults: this.sparesResults })
      .catch((error: unknown) => this.onSetback?.('prune the cache', error));
  }

  private async simulate(
    specs: RunSpec[],
    onNews: (shareOrNotice: number | string) => void,
    supply?: Supply,
    signal?: AbortSignal,
  ): Promise<Outcome[] | undefined> {
    try {
      return (await this.pool.exec('run', [specs, supply], { on: onNews })) as Outcome[] | undefined;
    } catch (error) {
      if (!signal?.aborted) this.onSetback?.('finish a run', error);
      const cause = /memory/i.test(String(error)) ? 'ran out of memory' : 'stopped unexpectedly';
      return specs.map(() => ({
        failure: { message: `the worker for this run ${cause}`, isBadInput: false },
      }));
    }
  }
}
