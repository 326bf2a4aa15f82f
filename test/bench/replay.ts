// Whole processes replaying a trace: the built command, and libCacheSim's `cachesim`.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const CLI = join(__dirname, '../../dist/cli.js');
const PEER_NAMES = { '2q': 'twoq', 's3-fifo': 's3fifo', 'w-tinylfu': 'wtinylfu' };
const TELL_PEAK = 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));';

export const SIZE = 100_000;
export const POLICIES = ['fifo', 'lru', 'clock', 'lfu', 'arc', '2q', 'lirs', 's3-fifo', 'sieve', 'w-tinylfu'];

function timed(command, args, folder) {
  const env = { ...process.env, TIERBOOK_CACHE: join(folder, 'cache') };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd: folder, env, encoding: 'utf8' });
  if (status !== 0) throw error ?? new Error(`${command} failed:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

let seed = 1;

/**
 * `cache` is `empty` for a first run, `none` for `--no-cache`, or `kept` for what the run before left. Each run has
 * a seed of its own, so that it never finds its result there.
 */
export function ours({ trace, policies, sizes, jobs, cache, tellsPeak }) {
  const folder = dirname(trace);
  const sweep = `{ cache.eviction: [${policies}], cache.size: [${sizes.map((size) => `${size} objects`)}] }`;
  const definitions = [
    `{ workload: w, trace: ${JSON.stringify(trace)} }`,
    '{ hierarchy: h, layers: [cache, device: optane-905p] }',
    `{ experiment: e, run: w, on: h, mode: hits, seed: ${seed++}, sweep: ${sweep} }`,
  ];
  writeFileSync(join(folder, 'bench.tierbook'), `\`\`\`yaml\n${definitions.join('\n---\n')}\n\`\`\`\n`);
  writeFileSync(join(folder, 'peak.cjs'), TELL_PEAK);
  if (cache === 'empty') rmSync(join(folder, 'cache'), { recursive: true, force: true });
  const flags = ['--json', '--jobs', jobs, ...(cache === 'none' ? ['--no-cache'] : [])];
  const args = [...(tellsPeak ? ['--require', './peak.cjs'] : []), CLI, 'run', 'bench.tierbook', ...flags];
  const { seconds, stdout, stderr } = timed(process.execPath, args, folder);
  return {
    seconds,
    missRatio: JSON.parse(stdout).experiments[0].runs[0].metrics.missRatio,
    peakBytes: 1024 * stderr.trim().split('\n').at(-1),
  };
}

export function peer(cachesim, { trace, policies, sizes, jobs }) {
  const [format, ...layout] = trace.endsWith('csv')
    ? ['csv', '-t', 'time-col=1,obj-id-col=2,obj-size-col=3,has-header=true,obj-id-is-num=true']
    : ['oracleGeneral'];
  const names = policies.map((policy) => PEER_NAMES[policy] ?? policy);
  const args = [
    trace,
    format,
    names.join(),
    sizes.join(),
    ...layout,
    '--ignore-obj-size=1',
    `--num-thread=${jobs}`,
  ];
  const { seconds, stdout } = timed(cachesim, args, dirname(trace));
  return { seconds, missRatio: Number(/miss ratio ([\d.]+)/.exec(stdout)[1]) };
}
