// Against stand-ins for Slurm's commands. `shards.test.ts` has the tests on a real Slurm.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cell, folderWith, ROOT } from '../support';

/** The job is in a hidden partition of the cluster `far`, and is run when `squeue` is asked a second time. */
const COMMANDS = {
  sbatch: `for script; do :; done; echo "$script" >script; echo sbatch >>calls; echo 'Welcome'; echo '41;far'`,
  squeue: `case "$*" in *--all*--clusters=far*) ;; *) exit 0;; esac
    echo 'CLUSTER: far'
    [ -z "$SQUEUE_STATES" ] || exit 0
    if [ -n "$INTERRUPT" ]; then kill -INT $PPID; echo 41_1
    elif [ ! -e asked ]; then touch asked; echo '41_[1]'
    else SLURM_ARRAY_TASK_ID=1 sh "$(cat script)" >&2; fi`,
  scancel: `echo "scancel $2 $SCANCEL_PARTITION" >>calls`,
};

function runOnStandIns(variables) {
  const folder = folderWith({
    'n.tierbook': cell('{ workload: w }\n---\n{ experiment: e, run: w, on: optane-905p, requests: 100 }'),
    ...Object.fromEntries(Object.entries(COMMANDS).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`])),
  });
  for (const name of Object.keys(COMMANDS)) chmodSync(join(folder, name), 0o755);
  const own = { PATH: `${folder}:${process.env.PATH}`, TIERBOOK_CACHE: join(folder, '.cache') };
  const flags = ['--slurm', '--shards', '1', '--jobs', '1'];
  const { status } = spawnSync(process.execPath, [join(ROOT, 'dist/cli.js'), 'run', 'n.tierbook', ...flags], {
    cwd: folder,
    env: { ...process.env, ...own, ...variables },
  });
  return { status, calls: readFileSync(join(folder, 'calls'), 'utf8').trim().split('\n') };
}

const shellTest = test.skipIf(process.platform === 'win32');

shellTest(
  "a job in another cluster's hidden partition is waited for, whatever squeue's variables filter out",
  () => {
    expect(runOnStandIns({ SQUEUE_STATES: 'RUNNING' })).toEqual({ status: 0, calls: ['sbatch'] });
  },
);

shellTest("an interrupt cancels it on that cluster, whatever scancel's variables filter out", () => {
  expect(runOnStandIns({ INTERRUPT: '1', SCANCEL_PARTITION: 'debug' })).toEqual({
    status: 1,
    calls: ['sbatch', 'scancel --clusters=far'],
  });
});
