import { availableParallelism } from 'node:os';
import workerpool, { type Pool } from 'workerpool';
import type { Plan } from '../notebook/plan';
import type { RunSpec } from '../notebook/run-spec';
import { causeOf } from '../schema/input-error';
import type { ReplaySpec } from '../workloads/spec';
import type { PackedTrace } from '../workloads/traces/packed';
import { groupRuns, tracesToPack } from './groups';
import { TOO_UNEVEN } from './measure';
import type { Outcome, Report, Run, RunResult } from './result';
import { ResultCache } from './result-cache';
import { runSearch } from './search';
import { steadinessWarnings } from './steadiness';
import { TraceStamps } from './trace-stamps';

const CACHE_SETBACK = 'write to the result cache';

export interface RunnerOptions {
  /** The bundled `worker.ts`. */
  workerScript: string;
  /** How many runs at once; every core if 0 or left out. */
  jobs?: number;
  /** Without it nothing is cached. */
  cacheFolder?: string;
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
  private readonly onSetback: RunnerOptions['onSetback'];
  /** What a `chart` definition draws on, even with no cache on disk. */
  private readonly done = new WeakMap<RunSpec, RunResult>();

  constructor({ workerScript, jobs, cacheFolder, ownsProcess, onSetback }: RunnerOptions) {
    this.onSetback = onSetback;
    this.jobs = jobs || availableParallelism();
    this.cache = cacheFolder === undefined ? undefined : new ResultCache(cacheFolder, workerScript);
    this.pool = workerpool.pool(workerScript, {
      workerType: 'thread',
      workerThreadOpts: { workerData: { ownsProcess } },
      minWorkers: 1,
      maxWorkers: this.jobs,
    });
  }

  /** Never rejects: a run that fails, or whose worker dies, has a `failure`, and the others go on. */
  async run(plan: Plan, observer: Observer = {}): Promise<Report> {
    if (plan.search === undefined) return this.runAll(plan, observer);
    const report = emptyReport(plan);
    // How many stages there will be is not known, so each is taken to be half of what is left.
    const runPart = (part: Plan): Promise<Report> => {
      const before = report.progress;
      const onUpdate = ({ progress, notices }: Report): void => {
        report.notices = notices;
        report.progress = before + ((1 - before) * progress) / 2;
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
    const groups = groupRuns(missingSpecs, this.jobs).map((group) => group.map((i) => missing[i]));
    report.progress = 1 - missing.length / runs.length;

    const toPack: (ReplaySpec | undefined)[] = [];
    for (const [i, trace] of tracesToPack(missingSpecs).entries()) toPack[missing[i]] = trace;
    // Groups that need no packing go first, and keep workers busy while one packs.
    groups.sort(([a], [b]) => Number(toPack[a] !== undefined) - Number(toPack[b] !== undefined));
    // Groups come trace by trace, so only the latest is kept.
    let packing: { trace: ReplaySpec; packed: Promise<PackedTrace | undefined> } | undefined;
    const packedFor = async (group: number[]): Promise<PackedTrace | undefined> => {
      const trace = toPack[group[0]];
      if (trace === undefined || group.some((index) => toPack[index] !== trace)) return undefined;
      if (packing?.trace !== trace) packing = { trace, packed: this.pack(trace, signal) };
      return packing.packed;
    };

    const notify = (notice: string): void => {
      report.notices = [...new Set(report.notices).add(notice)];
      onUpdate?.(report);
    };
    const work = async (): Promise<void> => {
      for (let group; !signal?.aborted && (group = groups.shift());) {
        const { length } = group;
        let done = 0;
        const advance = (share: number): void => {
          report.progress += ((share - done) * length) / runs.length;
          done = share;
          onUpdate?.(report);
        };
        const packed = await packedFor(group);
        if (signal?.aborted) return;
        const outcomes = await this.simulate(
          group.map((index) => planned[index].spec),
          (news) => (typeof news === 'number' ? advance(news) : notify(news)),
          packed,
          signal,
        );
        if (signal?.aborted) return;
        for (const [i, index] of group.entries()) {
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
    report.status = runs.every(({ result, failure }) => result ?? failure) ? 'finished' : 'stopped';
    return report;
  }

  /** If it fails, the runs stream the trace, and meet the cause for themselves. */
  private async pack(trace: ReplaySpec, signal?: AbortSignal): Promise<PackedTrace | undefined> {
    try {
      return (await this.pool.exec('pack', [trace])) as PackedTrace | undefined;
    } catch (error) {
      if (!signal?.aborted) this.onSetback?.(`pack ${trace.trace[0]}`, error);
      return undefined;
    }
  }

  private async simulate(
    specs: RunSpec[],
    onNews: (shareOrNotice: number | string) => void,
    packed?: PackedTrace,
    signal?: AbortSignal,
  ): Promise<Outcome[]> {
    try {
      return (await this.pool.exec('run', [specs, packed], { on: onNews })) as Outcome[];
    } catch (error) {
      if (!signal?.aborted) this.onSetback?.('finish a run', error);
      const cause = /memory/i.test(String(error)) ? 'ran out of memory' : 'stopped unexpectedly';
      return specs.map(() => ({
        failure: { message: `the worker for this run ${cause}`, isBadInput: false },
      }));
    }
  }
}
