// How the things that vary in an experiment are named in legends, axes and tables.
import { groupBy } from '../../engine/arrays';
import type { Report, Run } from '../../experiments/result';
import type { Factor, Setting } from '../../notebook/plan';
import { indexOfSetting } from '../../notebook/resolve/chart-settings';
import { amountOf, spacedOut, type Words, wordsOfPath } from './wording';

export interface WordedSetting extends Setting {
  /** Where its factor is named beside it, as on an axis. */
  title: string;
  /** Where it must speak for itself: "4 clients". */
  phrase: string;
}

export interface IndexedFactor extends Factor {
  /** Its place in a run's `choices`. */
  index: number;
  title: string;
  settings: WordedSetting[];
}

const SWITCHES = new Map([
  ['true', 'on'],
  ['false', 'off'],
]);

/** A word speaks for itself, but a number needs to say what it counts. */
function wordedSetting(setting: Setting, path: string, words: Words): WordedSetting {
  const { label, value } = setting;
  if (['hierarchy', 'workload', 'experiment'].includes(path))
    return { ...setting, title: label, phrase: label };
  const state = SWITCHES.get(label);
  if (state) return { ...setting, title: state, phrase: `${words.text} ${state}`.trimStart() };
  if (value !== undefined) return { ...setting, title: spacedOut(setting), phrase: amountOf(words, setting) };
  const { title = label } = setting;
  return { ...setting, title, phrase: title };
}

const wordedFactors = new WeakMap<Report, IndexedFactor[]>();

export function allFactors(report: Report): IndexedFactor[] {
  const { factors, layers } = report;
  const known = wordedFactors.get(report);
  if (known) return known;
  const titles = factors.map(({ path }) => wordsOfPath(path, layers).title);
  const worded = factors.map(({ path, settings }, index) => {
    const hasTwin = titles.some((title, i) => i > 1 && i !== index && title === titles[index]);
    const words = wordsOfPath(path, layers, hasTwin);
    return {
      path,
      index,
      title: words.title,
      settings: settings.map((each) => wordedSetting(each, path, words)),
    };
  });
  wordedFactors.set(report, worded);
  return worded;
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

export function describeRun(run: Run, factors: IndexedFactor[]): string {
  return factors.flatMap(({ settings, index }) => settings[run.choices[index]]?.phrase ?? []).join(', ');
}
