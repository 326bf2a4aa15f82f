// What went wrong in a report, on standard error and as an exit status.
import { gather } from '../charts/text/remarks';
import { printable } from '../charts/text/terminal';
import { hasFailed, type Verdict } from '../experiments/checks';
import type { Report } from '../experiments/result';
import { errorAt, formatDiagnostic, type Place } from '../notebook/diagnostics';
import type { Notebook } from '../notebook/notebook';
import { quote } from '../schema/suggest';
import { ExitStatus } from './exit';

/** Prints why runs failed, at the bad line of a data file or else at the experiment. */
export function reportFailedRuns(file: string, place: Place, report: Report): ExitStatus {
  const messages = gather(report, ({ failure }) => {
    if (failure?.place) return [`${failure.place.file}:${failure.place.line}:1: ${failure.message}`];
    return failure ? [formatDiagnostic(file, errorAt(place, failure.message))] : [];
  });
  for (const message of messages) console.error(printable(message));
  if (messages.length === 0) return ExitStatus.Success;
  return report.runs.some(({ failure }) => failure?.isBadInput) ? ExitStatus.BadInput : ExitStatus.Failure;
}

/** Prints each failed check at its definition. Those of a calibrated device have none, and go at `place`. */
export function reportFailedChecks(
  file: string,
  place: Place,
  { definitions }: Notebook,
  verdicts: Verdict[],
): ExitStatus {
  const failed = verdicts.filter(hasFailed).map(({ check }) => check.name);
  for (const name of failed) {
    const definition = definitions.find((each) => each.kind === 'check' && each.name === name);
    console.error(
      formatDiagnostic(file, errorAt(definition?.place ?? place, `the check ${quote(name)} failed`)),
    );
  }
  return failed.length > 0 ? ExitStatus.Failure : ExitStatus.Success;
}
