import { verdictsOf } from '../../../experiments/checks';
import type { Report, Run } from '../../../experiments/result';
import { isBreakdown } from '../../../notebook/metrics';
import type { ChartOptions } from '../../../notebook/resolve/chart';
import { namesOfMetric } from '../../../notebook/resolve/chart-look';
import { allFactors, groupsOf, type IndexedFactor, settingsOf } from '../factors';
import { labelOfOwner, type Measure, ownerOf } from '../metrics';
import { type Axis, METRIC, type Point, type Series } from '../model';

/** A check's reference, with its run and time window. */
export interface RunMark {
  run: Run;
  y: number;
  during?: [number, number];
  bound: Point['bound'];
}

const BOUNDS = { about: undefined, atLeast: 'at least', atMost: 'at most' } as const;

/** What one panel is drawn from. */
export class Subject {
  constructor(
    readonly report: Report,
    readonly measure: Measure,
    readonly runs: Run[],
    /** What makes the series, besides the metrics. */
    readonly factors: IndexedFactor[],
  ) {}

  static stacks(type: ChartOptions['type'], { metrics }: Measure): boolean {
    return type ? type === 'stacked' : isBreakdown(metrics[0].name);
  }

  get isStacked(): boolean {
    return Subject.stacks(this.report.chart.type, this.measure);
  }

  get yAxis(): Axis {
    const { title, kind } = this.measure;
    return { title, kind, isLog: this.report.chart.logY && !this.isStacked };
  }

  /** A series for each group of runs and each metric. */
  series(draw: (runs: Run[], metric: string, marks: RunMark[]) => Omit<Series, 'label'>): Series[] {
    const { report } = this;
    const verdicts = verdictsOf(report);
    return groupsOf(this.runs, this.factors).flatMap(({ label: group, settings, runs }) =>
      this.measure.metrics.map(({ name, label }, rank) => {
        const names = namesOfMetric(name);
        const ofMetric = { of: METRIC, heading: '', title: label, phrase: label, rank, names };
        const shared = allFactors(report).filter(({ index }) =>
          runs.every(({ choices }) => choices[index] === runs[0].choices[index]),
        );
        const marks = verdicts
          .filter(({ check }) => check.value.metric === name)
          .flatMap(({ check, marks: all }) =>
            all.map(({ run, value }) => ({
              run: report.runs[run],
              y: value,
              during: check.value.during,
              bound: BOUNDS[check.expect],
            })),
          )
          .filter(({ run }) => runs.includes(run));
        return {
          label: [group, label].filter(Boolean).join(': ') || this.measure.title,
          owner: labelOfOwner(ownerOf(name), report),
          traits: label ? [...settings, ofMetric] : settings,
          names: [...settingsOf(runs[0], shared).flatMap((each) => each.names), ...names],
          ...draw(runs, name, marks),
        };
      }),
    );
  }
}
