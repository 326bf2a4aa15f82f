import { measure, megabytes, printTable } from './harness';

const DISK = (times) => `device: { preset: hdd-7200, capacity: ${16 * times}TB }`;
const CACHED = (times) =>
  `cache: { device: { preset: flash-970pro, capacity: ${times}TB }, size: ${400 * times}GB }, ${DISK(times)}`;
const PAGES = (times) =>
  `page-cache: { device: { preset: dram-ddr4, dimms: 4, capacity: ${16 * times}GiB }, size: ${64 * times}GB }, ext4`;
const ZIPF = 'pattern: zipf, clients: 32, reads: 70%';

/** Each gives its layers, its workload and its experiment's keys, at so many times its first size. */
const CASES = {
  '400 GB of flash before 4 TB on disk, Zipf': (times) => [CACHED(times), `dataset: ${4 * times}TB, ${ZIPF}`],
  'The same in mode: hits': (times) => [CACHED(times), `dataset: ${4 * times}TB, ${ZIPF}`, 'mode: hits'],
  'The same with random writes': (times) => [
    CACHED(times),
    `dataset: ${4 * times}TB, clients: 32, reads: 0%`,
  ],
  '64 GB of page cache on disk, a stream of writes': (times) => [
    `${PAGES(times)}, ${DISK(times / 16)}`,
    `dataset: ${500 * times}GB, reads: 0%, size: 1MiB, pattern: sequential`,
  ],
  '64 GB of page cache on flash, Zipf': (times) => [
    `${PAGES(times)}, device: { preset: flash-pm9a3, capacity: ${1.92 * times}TB }`,
    `dataset: ${500 * times}GB, ${ZIPF}`,
  ],
};

function costOf([layers, workload, keys = '']) {
  const { processorSeconds, peakBytes } = measure({
    yaml: `{ hierarchy: h, layers: [${layers}] }\n---\n{ workload: w, ${workload} }\n---\n{ experiment: e, run: w, on: h, ${keys} }`,
  });
  return { processorSeconds, text: `${processorSeconds.toFixed(1)} s, ${megabytes(peakBytes)}` };
}

export function benchSteady() {
  printTable(
    'A steady start with its measurement: processor time and peak memory',
    ['Case', 'As named', 'Ten times the size', 'Ratio of times'],
    Object.entries(CASES).map(([name, partsAt]) => {
      const [small, large] = [1, 10].map((times) => costOf(partsAt(times)));
      return [name, small.text, large.text, (large.processorSeconds / small.processorSeconds).toFixed(2)];
    }),
  );
}
