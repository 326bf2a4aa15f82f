import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import { DEFAULT_DPI } from '../charts/export/page';
import { EXPORT_FORMATS } from '../charts/protocol';
import { causeOf } from '../schema/input-error';
import { cacheCommand } from './cache';
import { checkCommand } from './check';
import { parseShard, parseShardCount } from './cluster';
import { Exit, ExitStatus } from './exit';
import { parseDpi, parseFormats, parseWidth } from './export';
import { fioJobCommand, quantityOf } from './fio-job';
import { watchOutput } from './output';
import { runCommand } from './run';

function parseJobs(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

const ALLOW_PLUGINS = [
  '--allow-plugins',
  "run the programs that the notebook's `plugin` definitions name",
] as const;
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const program = new Command('tierbook')
  .description('Simulates the storage hierarchies and workloads of a .tierbook notebook.')
  .version(version)
  .exitOverride();

program
  .command('run')
  .description("run a notebook's experiments and print their results")
  .argument('<file>', 'the notebook')
  .option('--json', 'print JSON, in bytes, seconds and ratios')
  .option(
    '--only <name>',
    'run only this experiment, chart, check, device or workload; may be repeated',
    collect,
  )
  .option('--jobs <n>', 'how many runs at once (default: every core)', parseJobs)
  .option('--no-cache', 'neither read nor write cached results and parsed traces')
  .option('--out <dir>', 'write EXPERIMENT.EXT files, and with html also NOTEBOOK.html, into this folder')
  .option(
    '--format <list>',
    `what --out writes, of ${EXPORT_FORMATS.join(', ')} (default: svg,csv)`,
    parseFormats,
  )
  .option(
    '--width <width>',
    'of pictures: screen, single or double column, or such as 85mm (default: screen)',
    parseWidth,
  )
  .option('--dpi <n>', `of PNG (default: ${DEFAULT_DPI})`, parseDpi)
  .option(...ALLOW_PLUGINS)
  .option('--shard <i/n>', 'run only this part of the sweeps, into the result cache', parseShard)
  .option('--slurm', 'run the shards as a Slurm job array, wait, and merge them')
  .option('--shards <n>', 'the most shards for --slurm (default: 32)', parseShardCount)
  .option('--sbatch <argument>', 'for sbatch, as in --sbatch=--time=30; may be repeated', collect)
  .action(runCommand);

program
  .command('check')
  .description('report the errors in a notebook without running it')
  .argument('<file>', 'the notebook')
  .option(...ALLOW_PLUGINS)
  .action(checkCommand);

program
  .command('cache')
  .description('show where results and parsed traces are kept, and how much room they take')
  .option('--clear', 'remove them all')
  .option('--json', 'print JSON, in bytes')
  .action(cacheCommand);

program
  .command('fio-job')
  .description('print a fio job file that measures a device for `calibrate`')
  .argument('<testfile>', 'a new file on the device, for fio to make and test on')
  .option('--quick', 'measure fewer points, in about two minutes')
  .option(
    '--size <bytes>',
    'of the test file (default: 8GiB, or 4GiB with --quick)',
    quantityOf('bytes', 2 ** 24, '16MiB'),
  )
  .option('--runtime <time>', 'of each point (default: 10s, or 3s with --quick)', quantityOf('time', 1, '1s'))
  .action(fioJobCommand);

watchOutput();

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? ExitStatus.Success : ExitStatus.BadInput;
    return;
  }
  process.exitCode = error instanceof Exit ? error.status : ExitStatus.Failure;
  const message = error instanceof Exit ? error.message : `tierbook: ${causeOf(error)}`;
  if (message !== '') console.error(message);
});
