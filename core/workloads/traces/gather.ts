// From the files that the user names to the traces in them, which must be of one kind.
import { basename } from 'node:path';
import { InputError, withPlace } from '../../schema/input-error';
import { listOf, quote } from '../../schema/suggest';
import { formatNumber } from '../../schema/units';
import { EmptyTrace, SAMPLE_BYTES, UnknownTrace } from './detect';
import { bestStage } from './formats/block-events';
import type { DiskFile } from './input/disk-file';
import { partsOf } from './input/parts';
import type { TraceSpec } from './keys';
import { isPaperwork } from './names';
import type { Remarks } from './remarks';
import { TraceFile } from './trace-file';

export const MAX_TRACE_FILES = 2000;
/** A glance stops at so many traces. */
const GLANCED_FILES = 3;

function checkAlike(traces: TraceFile[]): void {
  for (const [key, what] of [
    ['hasTimes', 'timestamps'],
    ['hasAddresses', 'addresses'],
  ] as const) {
    const [having, lacking] = [true, false].map((has) => traces.find(({ reading }) => reading[key] === has));
    if (having && lacking) {
      throw new InputError(
        `${quote(having.name)} has ${what} and ${quote(lacking.name)} has none, so they cannot be merged; replay them as separate \`tenants\``,
      );
    }
  }
}

/** An empty file among several is passed over, and so is a member of an archive that is no trace. */
export function gatherTraces(
  files: DiskFile[],
  spec: TraceSpec,
  isGlance: boolean,
  remarks: Remarks,
): TraceFile[] {
  let traces: TraceFile[] = [];
  const refusals: { name: string; error: InputError }[] = [];
  const isEnough = (): boolean =>
    isGlance && traces.filter(({ isGuess }) => !isGuess).length >= GLANCED_FILES;
  const paperwork = files.filter(({ path }) => isPaperwork(basename(path)));
  const wanted = paperwork.length < files.length ? files.filter((file) => !paperwork.includes(file)) : files;
  if (wanted.length < files.length)
    remarks.note(
      `passed over: ${listOf(
        paperwork.map(({ path }) => basename(path)),
        'and',
      )}`,
    );
  for (const file of wanted) {
    if (isEnough() || (isGlance && traces.length >= GLANCED_FILES)) break;
    for (const part of partsOf(
      file,
      { members: spec.member, isGlance, sampleBytes: SAMPLE_BYTES },
      remarks,
    )) {
      if (isEnough()) break;
      if (traces.length + refusals.length === MAX_TRACE_FILES)
        throw new InputError(`a trace is limited to ${formatNumber(MAX_TRACE_FILES)} files; choose fewer`);
      try {
        traces.push(new TraceFile(part, spec));
      } catch (error) {
        const isStray = error instanceof UnknownTrace && part.isMember && spec.member === undefined;
        if (!isStray && !(error instanceof EmptyTrace)) throw error;
        refusals.push({ name: basename(part.path), error });
      }
      file.resetCounts();
    }
    file.close();
  }
  if (traces.length === 0)
    throw (refusals.find(({ error }) => error instanceof UnknownTrace) ?? refusals[0]).error;

  const empty = refusals.filter(({ error }) => error instanceof EmptyTrace).map(({ name }) => name);
  if (empty.length > 0) remarks.note(`empty: ${listOf(empty, 'and')}`);
  const strays = refusals.filter(({ error }) => error instanceof UnknownTrace);
  // Beside real traces, a file of one word to a line is more likely a list of names.
  const hasSure = spec.member === undefined && traces.some(({ isGuess }) => !isGuess);
  const doubtful = traces.filter(({ isGuess, part }) => hasSure && isGuess && part.isMember);
  traces = traces.filter((trace) => !doubtful.includes(trace));
  const leftOut = [...strays, ...doubtful].map(({ name }) => name);
  if (leftOut.length > 0) {
    const cause = strays.length > 0 ? ` (${withPlace(strays[0].error)})` : '';
    remarks.warn(`left out of the archive, as no trace like the others: ${listOf(leftOut, 'and')}${cause}`);
  }
  checkAlike(traces);

  // blktrace writes a file for each processor, and one that only completed requests must not count them again.
  const stage = bestStage(traces.map(({ reading }) => reading.stage));
  return traces.map((trace) => {
    if (trace.reading.stage === undefined || trace.reading.stage === stage) return trace;
    return new TraceFile(trace.part, spec, stage);
  });
}
