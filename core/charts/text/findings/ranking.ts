// Which stack, device or policy is best, where one clearly is.
import { groupBy } from '../../../engine/arrays';
import type { Report } from '../../../experiments/result';
import { describeRun, type IndexedFactor, isQuantity } from '../../figures/factors';
import { inList } from '../../figures/wording';
import {
  alikeIn,
  byCost,
  factorsOf,
  type Finding,
  gainOf,
  isAhead,
  isTrusted,
  nameOfMetric,
  nameOfPoint,
  type Point,
  settingAt,
} from './points';

const MOST_WINNERS = 3;

/** The alternatives under one load and at one size. */
interface Contest {
  first: Point;
  /** The runner-up, or whichever the first is not clearly ahead of. */
  second: Point;
  isClear: boolean;
}

/** Something to choose, as a load or an amount is not. */
const isChoice = (factor: IndexedFactor): boolean =>
  !/^workload(\.|$)/.test(factor.path) && !isQuantity(factor);

/** Undefined if a run that cannot be trusted might be the best. */
function contestOf(entrants: Point[]): Contest | undefined {
  const [first, ...rest] = entrants.toSorted(byCost);
  if (rest.length === 0 || !isTrusted(first)) return undefined;
  const rivals = rest.filter((other) => !isAhead(first, other));
  return rivals.every(isTrusted)
    ? { first, second: rivals[0] ?? rest[0], isClear: rivals.length === 0 }
    : undefined;
}

/** "with 1 to 8 clients", "at 1 GiB and 4 GiB", or "in 3 of 12 cases". */
function whereWon(won: Point[], cases: number, conditions: IndexedFactor[]): string {
  if (won.length === cases) return 'in every case';
  if (won.length === 1 && conditions.length > 1) return `with ${describeRun(won[0].run, conditions)}`;
  const [factor] = conditions;
  const places = won.map(({ run }) => run.choices[factor.index]);
  const values = factor.settings.map(({ value = NaN }) => value);
  const isRange =
    won.length > 2 &&
    places.at(-1) === places[0] + won.length - 1 &&
    values.slice(1).every((value, i) => value > values[i]);
  if (conditions.length > 1 || (won.length > 3 && !isRange)) return `in ${won.length} of ${cases} cases`;
  const labels = won.map((point) => settingAt(point, factor));
  const list = isRange ? `${labels[0]} to ${labels.at(-1)}` : inList(labels);
  if (!isQuantity(factor)) return `on ${list}`;
  const { title, phrase, kind } = factor.settings[places[places.length - 1]];
  return kind === 'bytes' ? `at ${list}` : `with ${phrase.replace(title, list)}`;
}

/** Who leads one metric in each case: a setting of the loads and the amounts. */
export class Ranking {
  private readonly choices: IndexedFactor[];
  private readonly conditions: IndexedFactor[];
  private readonly layers: Set<string>;
  /** The entrants of each. */
  private readonly cases: Point[][];
  /** Those that know the future, and so do not enter. */
  private readonly bounds: Point[];
  private readonly contests: Contest[];
  /** Each clear winner's contests, from the one with the most. */
  private readonly wins: Contest[][];

  constructor(
    report: Report,
    private readonly metric: string,
    points: Point[],
  ) {
    const factors = factorsOf(report);
    this.choices = factors.filter(isChoice);
    this.conditions = factors.filter((factor) => !isChoice(factor));
    this.layers = new Set(points.flatMap(({ result }) => Object.keys(result.layers)));
    const foreseeing = new Set(report.foreseeing);
    const isBound = ({ run }: Point): boolean => foreseeing.has(run.choices.join());
    this.bounds = points.filter(isBound);
    const designs = points.filter((point) => !isBound(point));
    this.cases = alikeIn(designs, this.conditions).map((own) =>
      [...groupBy(own, (point) => this.nameOf(point)).values()].map(([one]) => one),
    );
    this.contests = this.cases.flatMap((entrants) => contestOf(entrants) ?? []);
    const clear = this.contests.filter(({ isClear }) => isClear);
    this.wins = [...groupBy(clear, ({ first }) => this.nameOf(first)).values()].sort(
      (a, b) => b.length - a.length,
    );
  }

  get winners(): string[] {
    return this.wins.map(([{ first }]) => this.nameOf(first));
  }

  findings(): Finding[] {
    const text = this.wins.length === 0 ? this.tie() : this.wins.length <= MOST_WINNERS && this.victory();
    const among = this.bounds.length > 0 ? ' among real policies' : '';
    return text ? [{ kind: 'best', text: `For ${nameOfMetric(this.metric)}${among}, ${text}.` }] : [];
  }

  private tie(): string | undefined {
    const { contests, cases } = this;
    if (cases.every((entrants) => entrants.length < 2)) return undefined;
    if (contests.length < cases.length) return 'no best can be named while the runs have warnings';
    if (cases.length > 1) return 'the best two are too close to call in every case';
    const { first, second } = contests[0];
    return `${this.nameOf(first)} (${first.shown}) and ${this.nameOf(second)} (${second.shown}) are too close to call`;
  }

  private victory(): string {
    const { wins, winners, conditions } = this;
    const lead = ({ first, second }: Contest): number => (second.isOverloaded ? 0 : gainOf(first, second));
    const [{ first, second }] = wins[0].toSorted((a, b) => lead(b) - lead(a));
    const gap = second.isOverloaded
      ? `${first.shown}, while ${this.nameOf(second)} cannot keep up`
      : `${first.shown}, against ${second.shown} for ${this.nameOf(second)}`;
    const [bound] = alikeIn([first, ...this.bounds], conditions)[0]
      .slice(1)
      .filter(isTrusted)
      .sort(byCost);
    const margin = bound ? `${gap} (${this.nameOf(bound)}, which knows the future, has ${bound.shown})` : gap;
    if (this.cases.length === 1) return `${winners[0]} is best: ${margin}`;
    const wheres = wins.map((own) =>
      whereWon(
        own.map((contest) => contest.first),
        this.cases.length,
        conditions,
      ),
    );
    const others = winners.slice(1).map((name, i) => ` ${name} is best ${wheres[i + 1]}`);
    const widest = wins[0].length > 1 ? `, and by most ${whereWon([first], Infinity, conditions)}` : '';
    const rest = wins.flat().length < this.cases.length ? ['. Elsewhere none is clearly ahead'] : [];
    return [`${winners[0]} is best ${wheres[0]}${widest}: ${margin}`, ...others].join(';') + rest.join('');
  }

  /** A sweep of a layer's key leaves a hierarchy without that layer unchanged, and so is no part of its name. */
  private nameOf(point: Point): string {
    const applies = ({ path }: IndexedFactor): boolean => {
      const [owner] = path.split('.');
      return !this.layers.has(owner) || Object.hasOwn(point.result.layers, owner);
    };
    return nameOfPoint(point, this.choices.filter(applies));
  }
}
