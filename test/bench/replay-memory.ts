import { megabytes, printTable } from './harness';
import { ours, SIZE } from './replay';
import { zipfTrace } from './zipf-trace';

const CASES = {
  'LRU, first run': { policies: ['lru'], cache: 'empty' },
  'LRU, later run': { policies: ['lru'], cache: 'kept' },
  'Four policies, later run': { policies: ['arc', 'lirs', 's3-fifo', 'w-tinylfu'], cache: 'kept' },
  'Belady, later run': { policies: ['belady'], cache: 'kept' },
  'LRU, --no-cache': { policies: ['lru'], cache: 'none' },
  'Four policies, --no-cache': { policies: ['arc', 'lirs', 's3-fifo', 'w-tinylfu'], cache: 'none' },
};

export function benchReplayMemory(requests) {
  const lengths = [requests, 10 * requests];
  const columns = lengths.map((length) => {
    const job = { trace: zipfTrace(length, 'oracleGeneral.bin'), sizes: [SIZE], jobs: 2, tellsPeak: true };
    return Object.values(CASES).map((each) => megabytes(ours({ ...job, ...each }).peakBytes));
  });
  printTable(
    'Peak memory of the command with two jobs, replaying a million objects through 100,000',
    ['Case', ...lengths.map((length) => `${length / 1e6} M requests`)],
    Object.keys(CASES).map((title, i) => [title, ...columns.map((column) => column[i])]),
  );
}
