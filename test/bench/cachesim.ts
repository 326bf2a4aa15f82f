import { availableParallelism } from 'node:os';
import { millions, printTable, race } from './harness';
import { ours, peer, POLICIES, SIZE } from './replay';
import { zipfTrace } from './zipf-trace';

const BINARY = 'oracleGeneral.bin';
const SINGLES = ['lru', 'arc', 's3-fifo', 'sieve'];
const SWEPT_SIZES = [1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 200_000];
const CORES = availableParallelism();

/** A later run must follow a first. */
const WAYS = {
  'First run': { cache: 'empty', jobs: CORES },
  'Later run': { cache: 'kept', jobs: CORES },
  '--no-cache': { cache: 'none', jobs: CORES },
  'That on one thread': { cache: 'none', jobs: 1 },
};

/** libCacheSim's rate, and how many times that Tierbook reaches in each way. */
function compare(cachesim, { requests, extension = BINARY, policies, sizes = [SIZE] }, rounds) {
  const job = { trace: zipfTrace(requests, extension), policies, sizes };
  const isSweep = sizes.length > 1;
  const ways = Object.values(WAYS).slice(0, isSweep ? 1 : undefined);
  const runs = [
    () => peer(cachesim, { ...job, jobs: isSweep ? CORES : 1 }),
    ...ways.map((way) => () => ours({ ...job, ...way })),
  ];
  const rated = (result) => ({
    ...result,
    rate: (requests * policies.length * sizes.length) / result.seconds,
  });
  const [theirs, ...own] = race(runs, (run) => rated(run()), rounds);
  if (own.some(({ missRatio }) => missRatio !== own[0].missRatio))
    throw new Error(`the ways differ in the misses of ${policies[0]}`);
  const missRatios = [own[0], theirs].map(({ missRatio }) => missRatio.toFixed(4));
  return { rate: theirs.rate, ratios: own.map(({ rate }) => rate / theirs.rate), missRatios };
}

const rowOf = (title, { rate, ratios, missRatios = ['', ''] }) => [
  title,
  rate ? millions(rate) : '',
  ...Object.keys(WAYS).map((_, i) => ratios[i]?.toFixed(2) ?? ''),
  ...missRatios,
];

function singles(cachesim, requests, rounds) {
  const results = SINGLES.map((policy) => compare(cachesim, { requests, policies: [policy] }, rounds));
  const means = results[0].ratios.map(
    (_, way) => results.reduce((product, { ratios }) => product * ratios[way], 1) ** (1 / results.length),
  );
  return [
    ...results.map((result, i) => rowOf(`${SINGLES[i]}, ${requests / 1e6} M`, result)),
    rowOf('Their geometric mean', { ratios: means }),
  ];
}

/** `lengths` are in requests. Without one for the sweep, that is left out, and so is the CSV. */
export function benchAgainstCachesim(cachesim, { short, long, sweep, rounds }) {
  const rows = [...singles(cachesim, short, rounds), ...singles(cachesim, long, rounds)];
  if (sweep) {
    const fromCsv = compare(cachesim, { requests: long, extension: 'csv', policies: ['lru'] }, rounds);
    const swept = compare(cachesim, { requests: sweep, policies: POLICIES, sizes: SWEPT_SIZES }, 1);
    rows.push(
      rowOf(`lru from CSV, ${long / 1e6} M`, fromCsv),
      rowOf(`10 policies × 8 sizes, ${sweep / 1e6} M`, swept),
    );
  }
  printTable(
    `How many times as fast as libCacheSim on ${CORES} cores`,
    ['Case', 'libCacheSim', ...Object.keys(WAYS), 'Our miss ratio', 'Its miss ratio'],
    rows,
  );
}
