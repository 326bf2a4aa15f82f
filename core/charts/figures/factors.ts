// How the things that vary in an experiment are named in legends, axes and tables.
import { groupBy } from '../../engine/arrays';
import type { Report, Run } from '../../experiments/result';
import type { Factor, Setting } from '../../notebook/plan';
import { indexOfSetting, namesFor } from '../../notebook/resolve/chart-settings';
import type { Trait } from './model';
import { lookUp, namesGiven, rankOf } from './names';
import { amountOf, spacedOut, verbatim, type Words, wordsOfPath } from './wording';

export { isQuantity } from '../../notebook/factor';

export type WordedSetting = Setting & Trait;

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
function wordsOfSetting(setting: Setting, path: string, words: Words): [title: string, phrase: string] {
  const { label, value, title = label } = setting;
  if (['hierarchy', 'workload', 'experiment'].includes(path)) return [label, label];
  const state = SWITCHES.get(label);
  if (state) return [state, `${words.text} ${state}`.trimStart()];
  return value === undefined ? [title, title] : [spacedOut(setting), amountOf(words, setting)];
}

function wordedFactor(
  { chart }: Report,
  { path, settings }: Factor,
  usual: Words,
): Omit<IndexedFactor, 'index'> {
  const given = namesGiven(chart);
  const label = lookUp(chart.labels, [path]);
  const words = label === undefined ? usual : verbatim(label);
  const worded = settings.map((setting, index) => {
    const names = namesFor(given, path, setting);
    const own = lookUp(chart.labels, names);
    const [title, phrase] = own === undefined ? wordsOfSetting(setting, path, words) : [own, own];
    return {
      ...setting,
      of: path,
      heading: words.title,
      title,
      phrase,
      names,
      rank: rankOf(chart, names, index),
    };
  });
  return { path, title: words.title, settings: worded };
}

const wordedFactors = new WeakMap<Report, IndexedFactor[]>();

export function allFactors(report: Report): IndexedFactor[] {
  const { factors, layers } = report;
  const known = wordedFactors.get(report);
  if (known) return known;
  const titles = factors.map(({ path }) => wordsOfPath(path, layers).title);
  const worded = factors.map((factor, index) => {
    const hasTwin = titles.some((title, i) => i > 1 && i !== index && title === titles[index]);
    return { ...wordedFactor(report, factor, wordsOfPath(factor.path, layers, hasTwin)), index };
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
  settings: WordedSetting[];
  runs: Run[];
}

/** Finished or not, every run counts, so that colours never shift. */
export function groupsOf(runs: Run[], factors: IndexedFactor[]): Group[] {
  const groups = groupBy(runs, ({ choices }) => factors.map(({ index }) => choices[index]).join());
  const rankIn = ({ settings, index }: IndexedFactor, [run]: Run[]): number =>
    settings[run.choices[index]]?.rank ?? 0;
  const isReordered = factors.some(({ settings }) =>
    settings.some(({ rank }, i) => i > 0 && rank < settings[i - 1].rank),
  );
  const byRank = (a: Run[], b: Run[]): number =>
    factors.map((each) => rankIn(each, a) - rankIn(each, b)).find(Boolean) ?? 0;
  return [...groups.values()]
    .sort((a, b) => (isReordered ? byRank(a, b) : 0))
    .map((own) => ({
      label: describeRun(own[0], factors),
      settings: settingsOf(own[0], factors),
      runs: own,
    }));
}

export const settingsOf = ({ choices }: Run, factors: IndexedFactor[]): WordedSetting[] =>
  factors.flatMap(({ settings, index }) => settings[choices[index]] ?? []);

export function describeRun(run: Run, factors: IndexedFactor[]): string {
  return settingsOf(run, factors)
    .map(({ phrase }) => phrase)
    .join(', ');
}
