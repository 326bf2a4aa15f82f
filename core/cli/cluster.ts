// `--shard` and `--slurm`: a sweep in parts, which meet in the result cache.
import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { toJson } from '../charts/export/json';
import type { Report } from '../experiments/result';
import { defaultCacheFolder } from '../experiments/result-cache';
import type { Runner } from '../experiments/runner';
import { deal, type Shard } from '../experiments/shards';
import type { LoadOptions, Resolved } from '../notebook/notebook';
import type { Plan } from '../notebook/plan';
import { plural } from '../schema/units';
import { Exit, ExitStatus } from './exit';
import { reportFailedRuns } from './failures';
import { print } from './output';
import { runWithProgress } from './progress';
import { runOnSlurm } from './slurm';

const DEFAULT_SHARDS = 32;
/** Slurm's default `MaxArraySize` allows no higher index. */
const MAX_SHARDS = 1000;

export interface ClusterFlags extends LoadOptions {
  only?: string[];
  shard?: Shard;
  slurm?: boolean;
  shards?: number;
  sbatch?: string[];
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new InvalidArgumentError(`Give I/N, such as 2/8, with I from 1 to N and N at most ${MAX_SHARDS}.`);
}

export function parseShardCount(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_SHARDS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_SHARDS}.`);
}

const plansIn = (chosen: Resolved[]): Plan[] => chosen.flatMap(({ plan }) => plan ?? []);

/** Prints no tables and judges no checks, since it has only some of their runs. */
export async function runShard(
  file: string,
  chosen: Resolved[],
  { index, count }: Shard,
  json: boolean,
  runner: Runner,
): Promise<ExitStatus> {
  const own = deal(plansIn(chosen), count)[index - 1];
  const reports: Report[] = [];
  let status = ExitStatus.Success;
  for (const plan of own) {
    const { place } = chosen.find((each) => each.plan?.name === plan.name) as Resolved;
    const report = await runWithProgress(runner, plan);
    reports.push(report);
    status = Math.max(status, reportFailedRuns(file, place, report));
  }
  if (json) print(toJson(reports));
  if (status !== ExitStatus.Success) return status;
  if (!(await runner.hasCached(own)))
    throw new Exit(
      ExitStatus.Failure,
      `cannot write to the result cache, ${defaultCacheFolder()}; set TIERBOOK_CACHE to another folder`,
    );
  console.error(
    `Shard ${index}/${count}: ${plural(own.flatMap(({ runs }) => runs).length, 'run')} in the cache`,
  );
  return status;
}

/** Returns once the runs are all in the cache. */
export async function fillCacheOnSlurm(
  file: string,
  chosen: Resolved[],
  { shards: mostShards = DEFAULT_SHARDS, sbatch = [], only = [], allowPlugins }: ClusterFlags,
  runner: Runner,
): Promise<void> {
  const plans = plansIn(chosen);
  const flags = [...only.map((name) => `--only=${name}`), ...(allowPlugins ? ['--allow-plugins'] : [])];
  // A search's later stages come a few runs at a time, so one more job takes them all, and queues once.
  for (const shardCount of plans.some(({ search }) => search) ? [mostShards, 1] : [mostShards]) {
    const shards = deal(plans, shardCount);
    await runOnSlurm({
      command: [process.execPath, resolve(process.argv[1]), 'run', resolve(file), ...flags],
      shardCount,
      cacheFolder: resolve(defaultCacheFolder()),
      sbatch,
      async unfinished() {
        const indices: number[] = [];
        for (const [index, own] of shards.entries())
          if (!(await runner.hasCached(own))) indices.push(index + 1);
        return indices;
      },
    });
  }
}
