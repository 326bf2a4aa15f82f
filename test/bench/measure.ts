// Measures one case in a process of its own, so that cases share neither compiled code nor memory.
import { GCProfiler } from 'node:v8';
import { simulate } from '../../core/experiments/simulate';
import { loadNotebook } from '../../core/notebook/notebook';
import { minimalLoop } from './minimal-loop';

const { yaml, peer } = JSON.parse(process.argv[2]);

function prepare() {
  if (peer) return () => minimalLoop(...peer);
  const { definitions, diagnostics } = loadNotebook(Buffer.from(`\`\`\`yaml\n${yaml}\n\`\`\``), '.');
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return () => simulate(definitions.at(-1).plan.runs[0].spec).metrics.requests;
}

const work = prepare();
const profiler = new GCProfiler();
profiler.start();
const start = performance.now();
const requests = work();
const seconds = (performance.now() - start) / 1000;
const used = (moment) => moment.heapStatistics.usedHeapSize;
const garbage = profiler
  .stop()
  .statistics.reduce((sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC), 0);
console.log(
  JSON.stringify({
    rate: requests / seconds,
    garbage: garbage / requests,
    processorSeconds: (process.cpuUsage().user + process.cpuUsage().system) / 1e6,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  }),
);
