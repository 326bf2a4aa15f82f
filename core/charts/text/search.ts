// A search's outcome in words.
import { hasFewSamples } from '../../experiments/percentiles';
import { dimensionOf, type Report, resultsOf, type Run, valueOf } from '../../experiments/result';
import { excessOver, readTarget } from '../../experiments/search';
import { kindOf } from '../../notebook/factor';
import { lastPartOf } from '../../notebook/metrics';
import {
  type Constraint,
  rankOf,
  type Ranking,
  type Search,
  signOfGoal,
  type Target,
} from '../../notebook/resolve/search';
import { quote } from '../../schema/suggest';
import { formatCapacity, formatNumber, formatQuantity, plural } from '../../schema/units';
import { closestOf, type Design, designsOf } from '../figures/designs';
import { allFactors, type IndexedFactor, settingsOf, varyingFactors } from '../figures/factors';
import { estimateOf } from '../figures/intervals';
import { titleOfMetric } from '../figures/metrics';
import { inList, uncapitalised, wordsOfPath } from '../figures/wording';
import { bottleneckOf, describeBottleneck } from './bottleneck';
import { FEW_SAMPLES } from './table';

export function describeStanding({ search }: Run): string {
  if (search === undefined) return '–';
  return search.share === 1
    ? search.standing
    : `${search.standing} (${formatQuantity(search.share, 'share')} run)`;
}

/** What would make the runs report it. */
function remedyFor(metric: string, report: Report): string {
  if (metric === 'stack.cpuUtilisation') return '; give the hierarchy `cores`';
  if (metric === 'stack.unfairness') return '; set `standAlone: true`';
  if (metric.startsWith('breakdown.')) return '; set `record: breakdown`';
  if (!metric.startsWith('stack.'))
    return '; if it is a setting, `sweep` it, over values that have the unit of any bound';
  if (!/(price|dollar)$/i.test(metric)) return '';
  return resultsOf(report).some(({ cost }) => cost?.isRented)
    ? '; what is rented has no price to buy, so use `stack.monthlyCost`'
    : '; give every device a `pricePerGB`, and the last a `capacity`';
}

const phraseOf = ({ runs: [run] }: Design, factors: IndexedFactor[]): string =>
  inList(settingsOf(run, factors).map(({ phrase }) => phrase));

/** The words for the best of a setting's values, and for one that is better still. */
function degreesOf(factor: IndexedFactor, { isOrdered }: Ranking, isLeast: boolean): [string, string] {
  if (!isOrdered) return isLeast ? ['first listed', ''] : ['last listed', ''];
  if (['rate', 'bandwidth', 'time'].includes(kindOf(factor)))
    return isLeast ? ['lowest', 'lower'] : ['highest', 'higher'];
  return isLeast ? ['smallest', 'smaller'] : ['largest', 'larger'];
}

class Teller {
  private readonly designs: Design[];
  private readonly varying: IndexedFactor[];
  /** The constraints on what a run measures. */
  private readonly measured: Constraint[];

  constructor(
    private readonly report: Report,
    private readonly search: Search,
  ) {
    this.designs = designsOf(report, search);
    this.varying = varyingFactors(report, report.runs);
    this.measured = search.constraints.filter(({ setting }) => !setting);
  }

  outcome(): { isFound: boolean; sentences: string[] } {
    const { setting } = this.search.goal;
    const best = this.designs.find(({ standing }) => standing === 'best');
    const answer = !best
      ? this.noAnswer()
      : setting
        ? this.bestSetting(best, setting)
        : this.bestDesign(best);
    return { isFound: best !== undefined, sentences: [...answer, ...this.unjudged(best), ...this.effort()] };
  }

  private bestDesign(best: Design): string[] {
    const { goal } = this.search;
    const targets = new Map([goal, ...this.measured].map((each) => [each.metric, each]));
    const values = [...targets.values()].map(
      (each) => `${titleOfMetric(each.metric, this.report)} ${this.valueOf(each, best)}`,
    );
    return [`Best design: ${this.nameOf(best)}`, values.join('; '), ...this.closeCalls([best])];
  }

  private bestSetting(best: Design, ranking: Ranking): string[] {
    const { goal, constraints } = this.search;
    const factor = allFactors(this.report)[ranking.factor];
    const [{ choices, hierarchy }] = best.runs;
    const [superlative, comparative] = degreesOf(factor, ranking, goal.direction === 'minimise');
    const keeps =
      constraints.length > 0 ? ` keeps ${inList(constraints.map((each) => this.boundOf(each)))}` : '';
    const values = [...new Set(this.measured.map(({ metric }) => metric))].map((metric) =>
      this.valueOf({ metric }, best),
    );
    const gives = values.length > 0 ? `, which gives ${inList(values)}` : '';
    if (ranking.absentFrom.includes(choices[0]))
      return [
        `No ${goal.metric.split('.')[0]} is needed${keeps && `: ${hierarchy} alone${keeps}`}${gives}`,
        ...this.closeCalls([best]),
      ];

    const { title, phrase, label, kind } = factor.settings[choices[factor.index]];
    const words = this.labelOf(goal);
    const isCount = ranking.isOrdered && phrase.startsWith(`${label} `);
    const subject = isCount ? `${kind === 'share' ? 'share' : 'number'} of ${words}` : words;
    const value =
      kind === 'share' && lastPartOf(goal.metric) === 'size' ? `${title} of the footprint` : title;
    const others = this.varying.filter(({ index }) => index !== factor.index);
    const rest = others.length > 0 ? `, with ${phraseOf(best, others)}` : '';
    const better = this.designs.filter(({ cost }) => cost < best.cost);
    const next = closestOf(better.filter(({ cost }) => better.every((each) => each.cost <= cost)));
    const isEdge =
      comparative !== '' && this.designs.every((each) => this.plannedCost(each, ranking) >= best.cost);
    return [
      `The ${superlative} ${subject}${keeps && ` that${keeps}`} is ${value}${rest}${gives}`,
      ...this.equals(best, others),
      ...(next?.missed.some(({ setting }) => !setting) ? this.shortfall(next, best, factor, ranking) : []),
      ...(isEdge && keeps ? [`Nothing ${comparative} was tried, so widen the sweep to find the limit`] : []),
      ...(ranking.isOrdered ? this.relapses(best, factor, others) : []),
      ...this.closeCalls(next ? [best, next] : [best]),
    ];
  }

  /** Naming one policy, say, must not suggest that the others fail. */
  private equals(best: Design, others: IndexedFactor[]): string[] {
    const tied = this.designs.filter(
      ({ standing, cost, missed }) => standing === 'beaten' && cost === best.cost && missed.length === 0,
    );
    const proven = tied.filter(({ runs }) => runs[0].search?.share === 1);
    if (proven.length === 0) return [];
    const more = proven.length > 1 ? `, and in ${plural(proven.length - 1, 'other design')}` : '';
    return [`That value also does with ${phraseOf(proven[0], others)}${more}`];
  }

  /** How the next better value fails. The true limit may lie anywhere between the two. */
  private shortfall(
    next: Design,
    best: Design,
    factor: IndexedFactor,
    { isOrdered, absentFrom }: Ranking,
  ): string[] {
    const areNeighbours =
      kindOf(factor) === 'number' && Number.isInteger(best.cost) && best.cost - next.cost === 1;
    const hasGap = isOrdered && !areNeighbours && !absentFrom.includes(next.runs[0].choices[0]);
    return [
      `With ${this.nameOf(next)}, ${this.missesOf(next)}`,
      ...(hasGap ? ['Nothing between the two was tried'] : []),
    ];
  }

  /** A reader takes every value past the answer to be safe, unless told otherwise. */
  private relapses(best: Design, { index, settings }: IndexedFactor, others: IndexedFactor[]): string[] {
    const [{ choices }] = best.runs;
    const failing = this.designs
      .filter(({ runs: [run] }) => others.every((other) => run.choices[other.index] === choices[other.index]))
      .filter(
        ({ cost, standing, missed }) =>
          cost > best.cost && standing === 'infeasible' && missed.some(({ setting }) => !setting),
      )
      .sort((a, b) => a.cost - b.cost)
      .map(({ runs: [run] }) => settings[run.choices[index]].title);
    const side = this.search.goal.direction === 'minimise' ? 'above' : 'below';
    return failing.length > 0
      ? [
          `Not every value ${side} the answer will do: ${inList(failing)} ${failing.length > 1 ? 'fail' : 'fails'}`,
        ]
      : [];
  }

  private noAnswer(): string[] {
    const { report, search } = this;
    const results = resultsOf(report);
    if (results.length === 0) return ['no design could be run'];
    const absent = [search.goal, ...search.constraints].find(
      ({ metric, setting }) => !setting && results.every((result) => valueOf(result, metric) === undefined),
    );
    if (absent) return [`no design reports ${quote(absent.metric)}${remedyFor(absent.metric, report)}`];
    const closest = closestOf(this.designs);
    const { result, search: stage } = closest?.runs[0] ?? {};
    if (!closest || !result || !stage) return ['no design meets the constraints'];
    const misses = closest.missed.map(
      (each) =>
        `${this.labelOf(each)} is ${this.valueOf(each, closest)}, ${each.side === 'atMost' ? 'above' : 'below'} the ${this.amountOf(each, each.bound)} asked for`,
    );
    const short = stage.share < 1 ? ` in a ${formatQuantity(stage.share, 'share')} run` : '';
    const bottleneck = bottleneckOf(result);
    const { misses: missed, missRatio } = result.metrics;
    const isColdTrace =
      result.start !== 'steady' && result.traces.length > 0 && missed > 0 && report.mode !== 'crash';
    return [
      'no design meets the constraints',
      `The closest is ${this.nameOf(closest)}: ${misses.join(', and ')}${short}`,
      ...(bottleneck?.isSaturated ? [`Its bottleneck is ${describeBottleneck(bottleneck)}`] : []),
      ...(isColdTrace
        ? [
            `Its cache misses ${formatQuantity(missRatio, 'share')} of lookups, first uses included; for a cache that is already warm, set \`start: steady\``,
          ]
        : []),
    ];
  }

  /** Where a bound lies within a value's confidence interval, another seed may give another answer. */
  private closeCalls(designs: Design[]): string[] {
    return designs.flatMap((design) => {
      const close = this.measured.find((each) => {
        const { low, high } = estimateOf(this.report, design.runs, each.metric);
        return (
          low !== undefined &&
          high !== undefined &&
          excessOver(each, Math.max(0, low)) > 0 !== excessOver(each, high) > 0
        );
      });
      return close
        ? [
            `With ${this.nameOf(design)} it is too close to call: the bound on ${this.labelOf(close)} is within its 95% interval`,
          ]
        : [];
    });
  }

  /** Those that failed, or lack a metric, and that the goal does not rule out. */
  private unjudged(best: Design | undefined): string[] {
    const { setting } = this.search.goal;
    const open = this.designs.filter(
      (design) =>
        design.standing === 'unmeasured' &&
        !(best && (setting ? this.plannedCost(design, setting) : design.cost) >= best.cost),
    );
    if (open.length === 0 || open.length === this.designs.length) return [];
    const more = open.length > 1 ? `, and ${plural(open.length - 1, 'other design')},` : '';
    return [`A better answer may be hidden, since ${this.nameOf(open[0])}${more} could not be judged`];
  }

  private effort(): string[] {
    const { runs, simulatedRequests = 0 } = this.report;
    const inFull = runs.filter((run) => run.search?.share === 1).length;
    return this.search.stages.length > 1
      ? [
          `${inFull} of ${runs.length} runs ${inFull === 1 ? 'was' : 'were'} made in full, and ${formatNumber(simulatedRequests)} requests simulated`,
        ]
      : [];
  }

  /** Unlike its `cost`, this is known of a design that failed. */
  private plannedCost({ runs: [{ choices }] }: Design, ranking: Ranking): number {
    return rankOf(ranking, this.report.factors, choices) * signOfGoal(this.search.goal);
  }

  /** Without a setting that its hierarchy has no layer for. */
  private nameOf(design: Design): string {
    const [run] = design.runs;
    const { factor = -1, absentFrom = [] } = this.search.goal.setting ?? {};
    const own = this.varying.filter(({ index }) => index !== factor || !absentFrom.includes(run.choices[0]));
    return phraseOf(design, own) || run.hierarchy;
  }

  private labelOf({ metric, setting }: Target): string {
    return setting
      ? wordsOfPath(metric, this.report.layers).text
      : uncapitalised(titleOfMetric(metric, this.report));
  }

  private amountOf({ metric, setting }: Target, value: number): string {
    const kind = setting ? kindOf(this.report.factors[setting.factor]) : dimensionOf(this.report, metric);
    return kind === 'bytes' && setting ? formatCapacity(value) : formatQuantity(value, kind);
  }

  private valueOf(target: Target, { runs }: Design): string {
    const value = this.amountOf(target, readTarget(target, runs, this.report));
    return hasFewSamples(runs, target.metric) ? value + FEW_SAMPLES : value;
  }

  private boundOf(constraint: Constraint): string {
    const side = constraint.side === 'atMost' ? 'at or under' : 'at or above';
    return `${this.labelOf(constraint)} ${side} ${this.amountOf(constraint, constraint.bound)}`;
  }

  private missesOf(design: Design): string {
    return inList(design.missed.map((each) => `${this.labelOf(each)} is ${this.valueOf(each, design)}`));
  }
}

/** What the search found, or came closest to. Nothing until it is over. */
export function searchOutcome(report: Report): { isFound: boolean; text: string } | undefined {
  if (report.search === undefined || report.status !== 'finished') return undefined;
  const { isFound, sentences } = new Teller(report, report.search).outcome();
  return { isFound, text: sentences.join('. ') + (isFound || sentences.length > 1 ? '.' : '') };
}
