// The histories that show how a power cut did harm.
import { groupBy } from '../../engine/arrays';
import type { CrashFailure, Report } from '../../experiments/result';
import { formatQuantity } from '../../schema/units';
import { describeRun, shownRuns, varyingFactors } from '../figures/factors';
import type { Table } from './table';

const WORST_FIRST: CrashFailure['kind'][] = [
  'lostSynced',
  'staleReads',
  'torn',
  'lostAcknowledged',
  'tornWrites',
];

export interface History {
  title: string;
  table: Table;
  /** Whether it shows the worst kind of harm on its hierarchy. */
  isWorst: boolean;
}

/** For each hierarchy and each kind of harm, the shortest history in any run. A redrawn chart does not repeat them. */
export function historiesOf(report: Report): History[] {
  if (report.chart.from) return [];
  const factors = varyingFactors(report);
  return [...groupBy(shownRuns(report), ({ hierarchy }) => hierarchy).values()].flatMap((runs) => {
    const failures = runs
      .flatMap((run) => (run.result?.crash?.failures ?? []).map((failure) => ({ run, ...failure })))
      .sort((a, b) => a.history.length - b.history.length);
    return WORST_FIRST.flatMap((kind) => failures.find((each) => each.kind === kind) ?? []).map(
      ({ run, summary, history }, index) => ({
        title: `${describeRun(run, factors) || run.hierarchy}: ${summary}`,
        isWorst: index === 0,
        table: {
          columns: [
            { title: 'Time', isNumeric: true },
            { title: 'Event', isNumeric: false },
          ],
          rows: history.map(({ time, event }, step) => [
            step === 0 ? formatQuantity(time, 'time') : `+${formatQuantity(time - history[0].time, 'time')}`,
            event,
          ]),
        },
      }),
    );
  });
}
