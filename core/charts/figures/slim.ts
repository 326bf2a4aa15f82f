import type { Report } from '../../experiments/result';
import { shownRuns } from './factors';
import { xOf } from './metrics';

/** The report without the curves that its chart cannot show. They are most of its size, which the editor must send at every update. */
export function slimmed(report: Report): Report {
  const x = xOf(report);
  const shown = new Set(shownRuns(report));
  const hasWindows = report.checks.some(({ value, over }) => value.during ?? over?.during);
  const runs = report.runs.map((run) => {
    const { result } = run;
    const isOverTime = x === 'time' && shown.has(run);
    if (result === undefined) return run;
    return {
      ...run,
      result: {
        ...result,
        series: isOverTime || hasWindows ? result.series : {},
        samples: isOverTime ? result.samples : undefined,
        requests: undefined,
        latencyCdf: x === 'latency' ? result.latencyCdf : undefined,
      },
    };
  });
  return { ...report, runs };
}
