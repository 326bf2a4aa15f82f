// How the things that vary in an experiment are named in legends, axes and tables.
import { groupBy } from '../../engine/arrays';
import type { Report, Run } from '../../experiments/result';
import { lastPartOf } from '../../notebook/metrics';
import type { Factor } from '../../notebook/plan';
import { indexOfSetting } from '../../notebook/resolve/chart-settings';

export interface IndexedFactor extends Factor {
  /** Its place in a run's `choices`. */
  index: number;
}

export function allFactors({ factors }: Report): IndexedFactor[] {
  return factors.map((factor, index) => ({ ...factor, index }));
}

/** For each factor that a chart's `where` or `baseline` names: its index, and those of the settings named. */
export function picksOf(report: Report, written: Record<string, string[]> = {}): Map<number, number[]> {
  return new Map(
    allFactors(report)
      .filter(({ path }) => Object.hasOwn(written, path))
      .map(({ path, settings, index }) => [
        index,
        written[path].map((each) => indexOfSetting(settings, each)),
      ]),
  );
}

/** The runs that the chart's `where` keeps. One from an experiment without that factor stays. */
export function shownRuns(report: Report): Run[] {
  const picks = [...picksOf(report, report.chart.where)];
  return report.runs.filter(({ choices }) =>
    picks.every(([factor, allowed]) => choices[factor] < 0 || allowed.includes(choices[factor])),
  );
}

export function varyingFactors(report: Report, runs = shownRuns(report)): IndexedFactor[] {
  return allFactors(report).filter(({ index }) =>
    runs.some(({ choices }) => choices[index] !== runs[0].choices[index]),
  );
}

/** Runs that agree in some factors. */
export interface Group {
  label: string;
  runs: Run[];
}

/** Finished or not, every run counts, so that colours never shift. */
export function groupsOf(runs: Run[], factors: IndexedFactor[]): Group[] {
  const groups = groupBy(runs, ({ choices }) => factors.map(({ index }) => choices[index]).join());
  return [...groups.values()].map((own) => ({ label: describeRun(own[0], factors), runs: own }));
}

/** Whether its settings are quantities of one kind, and so can lie along an axis. */
export function isQuantity({ settings }: Factor): boolean {
  const kinds = new Set(settings.filter(({ value }) => value !== 0).map(({ kind }) => kind));
  return kinds.size === 1 && !kinds.has(undefined);
}

/** `readLatency` as "read latency", and `maxIops` as "max IOPS". */
export function inWords(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, (_, last: string, first: string) => `${last} ${first.toLowerCase()}`)
    .replace(/\b(iops|cpu|nvm|slo|dimm(?=s?\b))(?=s?\b)/g, (initials) => initials.toUpperCase());
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `workload.clients` is "Clients", `workload.size` "Request size", and `cache.size` "Cache size". */
export function titleOf(path: string): string {
  if (path === 'workload.size') return 'Request size';
  return capitalised(inWords(path.replace(/^workload\./, '').replaceAll('.', ' ')));
}

/** A word speaks for itself, but a number needs to say what it counts. */
export function describeRun(run: Run, factors: IndexedFactor[]): string {
  return factors
    .filter(({ index }) => run.choices[index] >= 0)
    .map(({ path, settings, index }) => {
      const { label, value } = settings[run.choices[index]];
      const isClear = value === undefined && label !== 'true' && label !== 'false';
      return isClear ? label : `${lastPartOf(path)} ${label}`;
    })
    .join(', ');
}
