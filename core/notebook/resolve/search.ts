// An experiment's `goal` and `constraints`.
import type { Mode } from '../../layers/shared/declaration';
import { field, isMap, parseWith, Rejection, share, text } from '../../schema/fields';
import { type IdleRule, idleWhen } from '../../schema/idle';
import { defaulted, optional, type Options, options } from '../../schema/structures';
import { listOf, quote } from '../../schema/suggest';
import { parseQuantity, type Quantity } from '../../schema/units';
import { type Factor, isQuantity, kindOf } from '../factor';
import { type ChartOptions, impliedX } from './chart';
import { checkMeasured, checkUnit, hasDimension, metricValue } from './metric';

/** A swept setting that a search reads in place of a metric. */
export interface Ranking {
  /** Its place among the experiment's factors. */
  factor: number;
  /** Whether its values are quantities of one kind. If not, they rank as they are listed. */
  isOrdered: boolean;
  /** The indices of the hierarchies that have no such layer. They rank below every value. */
  absentFrom: number[];
}

export interface Target {
  /** A metric, a meter or a sweep's path. */
  metric: string;
  setting?: Ranking;
}

export interface Constraint extends Target {
  side: 'atMost' | 'atLeast';
  bound: number;
}

export interface Search {
  goal: Target & { direction: 'minimise' | 'maximise' };
  constraints: Constraint[];
  /** The shares of its warm-up and length that a design is run for in turn. The last is 1. */
  stages: number[];
  margin: number;
}

const DEFAULT_SCREEN = 0.05;
/** Each stage of screening is this many times longer than the one before. */
const STAGE_FACTOR = 4;
const SPELLINGS = new Map([
  ['minimize', 'minimise'],
  ['maximize', 'maximise'],
]);

export const goalKeys = {
  minimise: optional(
    text('a swept setting or a metric'),
    'A swept setting such as `cache.size`, or a metric or meter such as `stack.price`. Values with no order rank as they are listed.',
  ),
  maximise: optional(text('a swept setting or a metric'), 'The same, such as `workload.rate` or `iops`.'),
};

/** For `goal: cache.size` and `goal: minimise cache.size`. */
function lackOfDirection(written: string): Rejection {
  const [, start = '', name] = /^(?:(min|max)\w*:?\s+)?(.*)$/is.exec(written) ?? [];
  const ways = Object.keys(goalKeys).filter((way) => way.startsWith(start.toLowerCase()));
  return new Rejection(
    `needs a map: ${quote(written)} could be ${listOf(ways.map((way) => `{ ${way}: ${name} }`))}`,
  );
}

const goal = field('`{minimise: NAME}` or `{maximise: NAME}`', (input): Search['goal'] => {
  if (typeof input === 'string') throw lackOfDirection(input);
  const respelt = isMap(input)
    ? Object.fromEntries(Object.entries(input).map(([key, value]) => [SPELLINGS.get(key) ?? key, value]))
    : input;
  const { minimise, maximise } = parseWith(options(goalKeys), respelt);
  const metric = minimise ?? maximise;
  if (metric === undefined || (minimise !== undefined && maximise !== undefined))
    throw new Rejection('needs either `minimise` or `maximise`');
  return { metric, direction: minimise === undefined ? 'maximise' : 'minimise' };
});

export const boundKeys = {
  atMost: optional(metricValue, 'The highest value allowed.'),
  atLeast: optional(metricValue, 'The lowest.'),
};

/** For `latencyP99: 5ms` and `latencyP99: under 5ms`. */
function lackOfSide(metric: string, written: string): Rejection | undefined {
  const [, below, above, value] =
    /^(?:(<=?|≤|under|below|at most)|(>=?|≥|over|above|at least))?\s*(.*)$/is.exec(written) ?? [];
  const sides = below ? ['atMost'] : above ? ['atLeast'] : Object.keys(boundKeys);
  const guesses = listOf(sides.map((side) => `{ ${side}: ${value} }`));
  return (
    parseQuantity(value) && new Rejection(`needs a map: ${quote(written)} could be ${guesses}`, [metric])
  );
}

/** A constraint as it is written. */
type Bound = Pick<Constraint, 'metric' | 'side'> & { given: Quantity };

const constraints = field('a map of metrics to `{atMost: …}` or `{atLeast: …}`', (input): Bound[] => {
  if (!isMap(input)) throw new Rejection('must map metrics to bounds, as in `latencyP99: {atMost: 500us}`');
  return Object.entries(input).flatMap(([metric, written]) => {
    const lack = typeof written === 'string' && lackOfSide(metric, written);
    if (lack) throw lack;
    const bounds = parseWith(options(boundKeys), written, metric);
    return (['atMost', 'atLeast'] as const).flatMap((side) => {
      const given = bounds[side];
      if (given === undefined) return [];
      checkUnit(metric, given, [metric, side]);
      return [{ metric, side, given }];
    });
  });
});

const withoutGoal: IdleRule<{ search?: Search }> = ({ options: { search } }) => !search && 'without a `goal`';
const withoutScreening: IdleRule<{ search?: Search }> = ({ options: { search } }) =>
  search?.stages.length === 1 && 'where `screen` leaves no short runs';

export const searchKeys = {
  goal: optional(goal, 'Makes the sweep a search for its best design.'),
  constraints: optional(
    constraints,
    'What a design must meet to count: bounds on metrics, meters or swept settings.',
  ),
  screen: idleWhen(
    withoutGoal,
    optional(
      share({ min: 0.0001 }),
      'The share of the warm-up and length that a search first gives each design. `100%` tries them all in full. If left out it is 5%, ' +
        'but 100% where the goal is a setting, or the workload is a trace or ends by itself.',
    ),
  ),
  margin: idleWhen(
    [withoutGoal, withoutScreening],
    defaulted(
      share({ max: 100 }),
      '25%',
      'How far a short run must fall behind a constraint, or the best design, to be ruled out.',
    ),
  ),
};

/** What a search needs to know of its experiment. */
export interface Searched {
  mode: Mode;
  factors: Factor[];
  /** The indices of the hierarchies that a sweep's path does not reach. */
  absentFrom(path: string): number[];
  /** Whether each run has a length to shorten. */
  hasLengths: boolean;
  hasTraces: boolean;
}

function rankingOf(path: string, searched: Searched): Ranking | undefined {
  const factor = searched.factors.findIndex((each) => each.path === path);
  if (factor < 0) return undefined;
  return { factor, isOrdered: isQuantity(searched.factors[factor]), absentFrom: searched.absentFrom(path) };
}

/** Whether a swept setting's values can be compared with this bound. */
export function canBound(factor: Factor, given: Quantity): boolean {
  return isQuantity(factor) && hasDimension(given, kindOf(factor));
}

/**
 * The start of a trace need not be like the rest. And "the smallest that will do" is a claim about every smaller one,
 * which a short run could get wrong.
 */
function stagesOf(screen: number | undefined, { setting }: Target, searched: Searched): number[] {
  const mayScreen = setting === undefined && searched.hasLengths && !searched.hasTraces;
  const stages: number[] = [];
  for (let stage = screen ?? (mayScreen ? DEFAULT_SCREEN : 1); stage * 2 <= 1; stage *= STAGE_FACTOR)
    stages.push(stage);
  if (stages.length > 0 && !searched.hasLengths)
    throw new Rejection(
      '`screen` shortens the runs, so it needs their `requests` or `duration`; remove it',
      ['screen'],
      true,
    );
  return [...stages, 1];
}

/** Throws a `Rejection`, with a path from the experiment. */
export function searchOf(settings: Options<typeof searchKeys>, searched: Searched): Search | undefined {
  const { goal: wanted, constraints: bounds = [], screen, margin } = settings;
  if (wanted === undefined) {
    if (bounds.length > 0)
      throw new Rejection('`constraints` need a `goal` beside them, such as `{minimise: stack.price}`', [
        'constraints',
      ]);
    return undefined;
  }
  checkMeasured(wanted.metric, searched.mode, ['goal']);
  const own = { ...wanted, setting: rankingOf(wanted.metric, searched) };
  const limits = bounds.map(({ metric, side, given }): Constraint => {
    checkMeasured(metric, searched.mode, ['constraints', metric]);
    const ranking = rankingOf(metric, searched);
    const setting = ranking && canBound(searched.factors[ranking.factor], given) ? ranking : undefined;
    return { metric, side, bound: given.value, setting };
  });
  return { goal: own, constraints: limits, stages: stagesOf(screen, own, searched), margin };
}

/** 1 if less of the goal is better, and -1 if more is. */
export const signOfGoal = ({ direction }: Search['goal']): number => (direction === 'minimise' ? 1 : -1);

/** Where a run's choices put it in a ranking. */
export function rankOf(
  { factor, isOrdered, absentFrom }: Ranking,
  factors: Factor[],
  choices: number[],
): number {
  if (absentFrom.includes(choices[0])) return isOrdered ? 0 : -1;
  return isOrdered ? (factors[factor].settings[choices[factor]].value ?? 0) : choices[factor];
}

export const MONTHLY_COST = 'stack.monthlyCost';
/** Only a stack that is charged for requests has this, and the cost of those. */
export const MONTHLY_FIXED_COST = 'stack.monthlyFixedCost';
export const MONTHLY_COSTS = [MONTHLY_COST, MONTHLY_FIXED_COST, 'stack.monthlyRequestCost'];
export const PRICES = ['stack.price', 'stack.layerPrice', MONTHLY_COST, MONTHLY_FIXED_COST];

/**
 * Unless the chart has axes of its own: what the search measures against the setting that it names, or else price
 * against performance.
 */
export function searchAxes(
  { goal: wanted, constraints: bounds }: Search,
  isReported: (metric: string) => boolean,
  chart: ChartOptions = {},
): ChartOptions {
  const targets = [wanted, ...bounds];
  const named = [...new Set(targets.filter(({ setting }) => !setting).map(({ metric }) => metric))].filter(
    isReported,
  );
  const along = targets.find(({ setting }) => setting)?.metric;
  if (impliedX(chart) !== undefined) return {};
  if (along !== undefined && !chart.facet?.includes(along))
    return { x: along, y: named.length > 0 ? named : undefined };
  const x = named.find((each) => PRICES.includes(each)) ?? named[1];
  const y = named.find((each) => each !== x);
  return { ...(x && { x }), ...(y && { y: [y] }) };
}
