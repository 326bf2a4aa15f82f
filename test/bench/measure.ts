// Measures one case in a process of its own, so that cases share neither compiled code nor memory.
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { simulateGroup } from '../../core/experiments/simulate';
import { loadNotebook } from '../../core/notebook/notebook';
import { minimalLoop } from './minimal-loop';

const { yaml, peer } = JSON.parse(process.argv[2]);

/** Garbage is counted between these shares of a run. Code that V8 has yet to compile boxes every fraction, and the report allocates. */
const COUNTED = { from: 0.5, to: 0.9 };
const profiler = new GCProfiler();
const marks = [];

function watchGarbage(share) {
  if (share < ([COUNTED.from, COUNTED.to][marks.length] ?? Infinity)) return;
  const used = (moment) => moment.heapStatistics.usedHeapSize;
  const heldBytes = getHeapStatistics().used_heap_size;
  if (marks.length === 0) profiler.start();
  const collections = marks.length === 0 ? [] : profiler.stop().statistics;
  const freedBytes = collections.reduce(
    (sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC),
    0,
  );
  marks.push({ share, bytes: heldBytes + freedBytes });
}

function prepare() {
  if (peer) return () => minimalLoop(...peer);
  const { definitions, diagnostics } = loadNotebook(Buffer.from(`\`\`\`yaml\n${yaml}\n\`\`\``), '.');
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return () => simulateGroup([definitions.at(-1).plan.runs[0].spec], watchGarbage)[0].metrics.requests;
}

const work = prepare();
const start = performance.now();
const requests = work();
const seconds = (performance.now() - start) / 1000;
const [from, to] = marks;
console.log(
  JSON.stringify({
    requests,
    rate: requests / seconds,
    garbage: to && (to.bytes - from.bytes) / ((to.share - from.share) * requests),
    processorSeconds: (process.cpuUsage().user + process.cpuUsage().system) / 1e6,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  }),
);
