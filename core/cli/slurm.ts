// Runs shards as a Slurm job array. Results come back through the result cache, which the nodes must share.
import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { printable } from '../charts/text/terminal';
import { causeOf } from '../schema/input-error';
import { plural } from '../schema/units';
import { Exit, ExitStatus } from './exit';

const ATTEMPTS = 3;
const FIRST_POLL_MS = 500;
const LONGEST_POLL_MS = 15_000;
/** A controller may be restarting; this many failed polls in a row is taken to be more than that. */
const MAX_FAILED_POLLS = 20;
const LOG_LINES = 10;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface SlurmJob {
  /** The words of the command that runs a shard, but for `--shard`. */
  command: string[];
  shardCount: number;
  cacheFolder: string;
  /** More arguments for `sbatch`. */
  sbatch: string[];
  /** The shards, from 1, that still have runs missing from the cache. */
  unfinished(): Promise<number[]>;
}

const shellQuoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** A user's defaults for `squeue` and `scancel` are filters that could hide the job, or prompts that nobody sees. */
const OWN_DEFAULTS = /^(SQUEUE|SCANCEL)_/;

/** The arguments by which `squeue` and `scancel` find a job. Its name is unique, and is known before it is submitted. */
class JobFinder {
  private cluster: string | undefined;

  constructor(readonly name: string) {}

  get arguments(): string[] {
    return [`--name=${this.name}`, ...(this.cluster ? [`--clusters=${this.cluster}`] : [])];
  }

  /** `sbatch --parsable` prints `ID`, or `ID;CLUSTER` if it was given clusters to choose from. Returns the id. */
  readSubmission(output: string): string {
    const [, id = output, cluster] = [...output.matchAll(/^(\d+)(?:;(\S+))?\s*$/gm)].at(-1) ?? [];
    this.cluster = cluster;
    return cluster ? `${id} on cluster ${cluster}` : id;
  }
}

async function call(program: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => program === 'sbatch' || !OWN_DEFAULTS.test(name)),
  );
  try {
    return (await promisify(execFile)(program, args, { env })).stdout.trim();
  } catch (error) {
    const { code, stderr } = error as { code?: string; stderr?: string };
    if (code === 'ENOENT')
      throw new Exit(ExitStatus.BadInput, `--slurm needs ${program}, which is not on the PATH`);
    throw new Exit(ExitStatus.Failure, `${program} failed: ${printable(stderr?.trim() || causeOf(error))}`);
  }
}

function scriptOf({ command, shardCount, cacheFolder }: SlurmJob): string {
  return `#!/bin/sh
export TIERBOOK_CACHE=${shellQuoted(cacheFolder)}
${command.map(shellQuoted).join(' ')} --shard "$SLURM_ARRAY_TASK_ID/${shardCount}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"
status=$?
echo $status >"$SLURM_ARRAY_TASK_ID.status"
exit $status
`;
}

async function waitFor(finder: JobFinder, signal: AbortSignal): Promise<void> {
  let failures = 0;
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(LONGEST_POLL_MS, pauseMs * 1.2)) {
    await sleep(pauseMs, undefined, { signal });
    try {
      // `--all` takes in hidden partitions. With `--clusters`, a line of `CLUSTER: NAME` may come before the ids.
      const ids = await call('squeue', ['--noheader', '--all', ...finder.arguments, '--format=%i']);
      if (!/^\s*\d/m.test(ids)) return;
      failures = 0;
    } catch (error) {
      if (++failures === MAX_FAILED_POLLS) throw error;
    }
  }
}

async function submitUntilDone(
  job: SlurmJob,
  folder: string,
  finder: JobFinder,
  signal: AbortSignal,
): Promise<void> {
  const script = join(folder, 'shard.sh');
  const textOf = (shard: number, ending: string): Promise<string> =>
    readFile(join(folder, `${shard}.${ending}`), 'utf8').then(
      (text) => text.trim(),
      () => '',
    );
  await writeFile(script, scriptOf(job));
  for (let attempt = 1, shards; (shards = await job.unfinished()).length > 0; attempt++) {
    for (const shard of shards) {
      // The same input would fail in the same way.
      if ((await textOf(shard, 'status')) === String(ExitStatus.BadInput))
        throw new Exit(ExitStatus.BadInput, await textOf(shard, 'log'));
    }
    if (attempt > ATTEMPTS) {
      const log = (await textOf(shards[0], 'log')).split('\n').slice(-LOG_LINES).join('\n');
      throw new Exit(
        ExitStatus.Failure,
        `${plural(shards.length, 'shard')} left runs undone after ${ATTEMPTS} attempts. The nodes must see this notebook, ` +
          `this command and ${job.cacheFolder} at the same paths. Finished runs are kept, and the logs are in ${folder}.\n${log}`,
      );
    }
    signal.throwIfAborted();
    const own = [
      `--job-name=${finder.name}`,
      `--array=${shards.join()}`,
      `--chdir=${folder}`,
      '--output=%a.log',
    ];
    const id = finder.readSubmission(await call('sbatch', [...job.sbatch, '--parsable', ...own, script]));
    console.error(
      `${attempt > 1 ? 'Retrying' : 'Submitted'} ${plural(shards.length, 'shard')} as Slurm job ${id}`,
    );
    await waitFor(finder, signal);
  }
}

/** Returns once every run is in the cache. Whatever ends it early also cancels the job. */
export async function runOnSlurm(job: SlurmJob): Promise<void> {
  const folder = await mkdir(job.cacheFolder, { recursive: true })
    .then(() => mkdtemp(join(job.cacheFolder, 'tierbook-slurm-')))
    .catch((error: unknown) => {
      throw new Exit(
        ExitStatus.BadInput,
        `cannot write to the result cache, ${job.cacheFolder}: ${causeOf(error)}`,
      );
    });
  const finder = new JobFinder(basename(folder));
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await submitUntilDone(job, folder, finder, interruption.signal);
    await rm(folder, { recursive: true, force: true });
  } catch (error) {
    const cancellation = await call('scancel', finder.arguments).then(
      () => 'the Slurm job is cancelled',
      (failure: unknown) => `the Slurm job may still be running, since ${causeOf(failure)}`,
    );
    if (!interruption.signal.aborted) throw error;
    throw new Exit(ExitStatus.Failure, `Interrupted; ${cancellation}. The same command resumes the sweep.`);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
