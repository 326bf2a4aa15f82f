// Measures a trace, so that its new notebook can have sizes that suit it.
import { type Touched, type TraceExtent, traceWorkload } from '../language/templates';
import { loadNotebook } from '../notebook/notebook';
import type { Plan } from '../notebook/plan';
import type { Report, RunResult, WorkloadProfile } from './result';

/** A timed run takes a few seconds for so many requests, or for so many bytes in blocks of 4 KiB. */
const MOST_TIMED = { requests: 1_000_000, bytes: 5e9 };

const touchedBy = ({ footprintBytes, missRatio }: WorkloadProfile): Touched => ({
  footprintBytes,
  coldShare: missRatio.y.at(-1) ?? 0,
});

/**
 * `run` runs a plan. The first is that of the notebook's own first cell, so a runner with a cache reads the trace only once.
 * Undefined if the trace cannot be read.
 */
export async function extentOfTrace(
  path: string,
  folder: string,
  run: (plan: Plan) => Promise<Report>,
): Promise<TraceExtent | undefined> {
  const profile = async (moreKeys = ''): Promise<RunResult | undefined> => {
    const text = `\`\`\`yaml\n${traceWorkload(path)}\n${moreKeys}\n\`\`\`\n`;
    const plan = loadNotebook(Buffer.from(text), folder).definitions.at(0)?.plan;
    return plan && (await run(plan)).runs[0].result;
  };
  const whole = await profile();
  if (whole?.profile === undefined) return undefined;
  const { requests, bytes } = whole.metrics;
  const most = Math.min(
    MOST_TIMED.requests,
    whole.profile.unit === 'blocks' ? (MOST_TIMED.bytes * requests) / bytes : Infinity,
  );
  const kept = Math.ceil(Number(most.toPrecision(1)));
  const part =
    Math.max(most, kept) < requests ? (await profile(`stopAfter: ${kept} requests`))?.profile : undefined;
  return { ...touchedBy(whole.profile), ...(part && { part: { ...touchedBy(part), requests: kept } }) };
}
