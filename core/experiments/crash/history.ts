// A failure in words: what happened from the harmed request's start to the power cut.
import { Op } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { formatNumber, formatQuantity, plural } from '../../schema/units';
import type { CrashFailure } from '../result';
import type { Operation, Step } from './log';
import type { Fate, MediumSpec } from './medium';

const MAX_EVENTS = 24;
const MAX_FATES = 4;
const NAMES = ['read', 'write', 'flush', 'deletion', 'open', 'creation', 'stat'];

const OUTCOMES: Record<CrashFailure['kind'], string> = {
  lostAcknowledged: 'was acknowledged, and is lost',
  lostSynced: 'was synced, and is lost',
  torn: 'left a block that is neither old nor new',
  tornWrites: 'survives only in part',
  staleReads: 'returned stale data',
};

function describe({ op, file, offsetBytes, sizeBytes, isSync }: Operation): string {
  const name = `${isSync ? 'synchronous ' : ''}${NAMES[op]}`;
  const inFile = file === 0 ? '' : ` of file ${file}`;
  if (op === Op.Flush || op > Op.Delete) return name + inFile;
  return `${name} of ${formatQuantity(sizeBytes, 'bytes')} at ${formatNumber(offsetBytes)}${inFile}`;
}

function describeStep({ operation, isStart, medium }: Step, media: MediumSpec[]): string {
  const what = describe(operation);
  if (medium === undefined) return isStart ? `A client issues the ${what}` : `The ${what} is acknowledged`;
  return `${media[medium].name} ${isStart ? 'begins' : 'completes'} the ${what}`;
}

function describeCut(fates: Fate[]): string {
  const told = fates.slice(-MAX_FATES).map(({ medium, write, keptBytes }) => {
    const part =
      keptBytes === 0 ? 'none' : keptBytes === write.sizeBytes ? 'all' : formatQuantity(keptBytes, 'bytes');
    return `; ${medium} keeps ${part} of the ${describe(write)}`;
  });
  const rest = fates.length - told.length;
  return `The power fails${told.join('')}${rest > 0 ? `; ${plural(rest, 'other write')} may or may not last` : ''}`;
}

/** `fates` is absent where the power stayed on. */
export function failureOf(
  kind: CrashFailure['kind'],
  victim: Operation,
  { log, media }: { log: Step[]; media: MediumSpec[] },
  lastStep: number,
  fates?: Fate[],
): CrashFailure {
  const at = (step: number, event: string): CrashFailure['history'][number] => ({
    time: log[step].timeNs / NS_PER_SECOND,
    event,
  });
  const relevant: number[] = [];
  for (let step = victim.startStep; step <= lastStep; step++) {
    const { operation, medium } = log[step];
    const matters = medium === undefined ? operation.op !== Op.Read : media[medium].isPersistent;
    if (matters || operation === victim) relevant.push(step);
  }
  const kept = relevant.filter(
    (step, i) => i >= relevant.length - MAX_EVENTS || log[step].operation === victim,
  );
  const history = kept.map((step) => at(step, describeStep(log[step], media)));
  if (kept.length < relevant.length) {
    const gap = kept.findIndex((step, i) => step !== relevant[i]);
    history.splice(gap, 0, at(relevant[gap], `${plural(relevant.length - kept.length, 'step')} left out`));
  }
  return {
    kind,
    summary: `The ${describe(victim)} ${OUTCOMES[kind]}`,
    history: fates ? [...history, at(lastStep, describeCut(fates))] : history,
  };
}
