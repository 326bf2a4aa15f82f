import { groupBy } from '../../engine/arrays';
import type { Mode } from '../../layers/shared/declaration';
import { choice, deferred, mapped, Rejection, share, text, time } from '../../schema/fields';
import { defaulted, oneOrMore, optional, options, required } from '../../schema/structures';
import { listOf, quote, unknown } from '../../schema/suggest';
import { plural } from '../../schema/units';
import type { Definition } from '../definitions';
import { problemAt } from '../diagnostics';
import { blaming, isEmpty, itemsOf, keyPlaceOf, labelOf, type MapNode, type Node, parseNode } from '../nodes';
import { type Check, type Plan, type Reading, TAKES } from '../plan';
import { indexOfSetting } from './chart-settings';
import {
  checkMeasured,
  checkSeries,
  checkUnit,
  expectedDimension,
  hasDimension,
  metricValue,
} from './metric';
import type { Scope } from './scope';

const interval = mapped(oneOrMore(time({ min: 0 })), (ends): [number, number] => {
  if (ends.length !== 2 || ends[0] >= ends[1])
    throw new Rejection('must be a start and a later end, such as `[2s, 3s]`');
  return [ends[0] / 1e9, ends[1] / 1e9];
});

const combining = choice('way to combine', TAKES);

export const overKeys = {
  metric: optional(text('a metric'), 'If it differs.'),
  where: optional(deferred('a map of paths to values'), 'The settings that differ.'),
  during: optional(interval, 'If it differs.'),
  overTime: optional(combining, 'If it differs.'),
};

export const checkKeys = {
  from: required(text("an experiment's name"), 'Whose runs it looks at.'),
  metric: required(text('a metric'), 'A metric, or `TENANT.METRIC`, `LAYER.METER` or `DEVICE.METER`.'),
  where: optional(
    deferred('a map of paths to values'),
    "Picks runs by `hierarchy`, `workload` or a sweep's path. Repeats are averaged.",
  ),
  during: optional(
    interval,
    'Averages the time series between two times, which count from the start of the warm-up.',
  ),
  overTime: optional(
    combining,
    'How the time series within `during` becomes one value, in place of its mean.',
  ),
  over: optional(options(overKeys), "Makes it a ratio: each run's value is divided by its counterpart's."),
  take: optional(
    combining,
    'How several picked runs become one value. `deviation` is their standard deviation; with `over`, it is divided by that of their counterparts.',
  ),
  reference: required(
    oneOrMore(metricValue),
    'What it should be. A list has a value for each picked run, in order, and then the median error is judged, or with `take: max` the worst.',
  ),
  expect: defaulted(
    choice('expectation', ['about', 'atLeast', 'atMost']),
    'about',
    'Which side of the reference can fail.',
  ),
  judge: defaulted(
    choice('thing to judge', ['value', 'gain']),
    'value',
    '`gain` judges how far a ratio is from 1. Against 1.3, a ratio of 1.15 is then half the gain, not 12% short.',
  ),
  tolerance: defaulted(share({ max: 100 }), '15%', 'As a share of the reference, or of its gain.'),
  source: required(
    text('where the reference comes from'),
    'Such as a paper and its figure, a datasheet, or `Our own target`.',
  ),
  against: defaulted(
    choice('kind of reference', ['measurement', 'words', 'theory']),
    'measurement',
    'What the reference is: a measured number, a number that stands for a claim in `words`, or `theory`, such as a formula, a target or another run.',
  ),
  basis: defaulted(
    choice('basis', ['predicted', 'fitted']),
    'predicted',
    '`fitted` if a parameter or an override was chosen to meet it, or if it follows by arithmetic from ones that were.',
  ),
  scaling: optional(text(), 'How sizes or times differ from those of the source.'),
  miss: optional(
    text(),
    'The likely cause of a known miss. It is still shown as a miss, but does not fail the run.',
  ),
};
const checkOptions = options(checkKeys);

/** For each factor that `where` names, the indices of the settings that it picks. */
function readWhere(where: Node | undefined, { factors }: Plan): Map<number, number[]> {
  if (where === undefined || isEmpty(where)) return new Map();
  if (where.kind !== 'map')
    throw problemAt(where.place, '`where` maps paths to values, such as `workload.clients: 8`');
  return new Map(
    [...where.entries].map(([path, wanted]) => {
      const index = factors.findIndex((factor) => factor.path === path);
      if (index < 0)
        throw problemAt(
          keyPlaceOf(wanted),
          unknown(
            'path',
            path,
            factors.map((factor) => factor.path),
          ),
        );
      const { settings } = factors[index];
      const labels = settings.map(({ label }) => label);
      const picks = itemsOf(wanted).map((item) => {
        const label = labelOf(item);
        const pick = indexOfSetting(settings, label);
        if (pick < 0) throw problemAt(item.place, unknown(`value of ${quote(path)}:`, label, labels));
        return pick;
      });
      return [index, picks];
    }),
  );
}

/** `at` leads from the check to the reading's keys. */
function checkReading({ metric, during, overTime }: Reading, mode: Mode, at: string[]): void {
  checkMeasured(metric, mode, [...at, 'metric']);
  if (overTime && !during)
    throw new Rejection('needs `during`, such as `[2s, 3s]`', [...at, 'overTime'], true);
  if (!during) return;
  if (mode === 'hits')
    throw new Rejection('`mode: hits` has no clock; remove `during`', [...at, 'during'], true);
  checkSeries(metric, [...at, 'metric']);
}

/** `planOf` gives an experiment's plan, or throws its problems. */
export function resolveCheck(
  definition: Definition,
  scope: Scope,
  planOf: (experiment: Definition) => Plan,
): { plan: Plan; check: Check } {
  const keys = scope.definitions.keysOf(definition);
  const { from, metric, over, reference, take, during, overTime, ...judging } = parseNode(
    checkOptions,
    keys,
    'check',
  );
  const nodeAt = (key: string): Node => keys.entries.get(key) as Node;
  const plan = planOf(scope.definitions.lookUp('experiment', nodeAt('from')));
  const value: Reading = { metric, during, overTime };
  const divisor: Reading | undefined = over && {
    metric: over.metric ?? metric,
    during: over.during ?? during,
    overTime: over.overTime ?? overTime,
  };
  blaming(keys, 'check', () => {
    checkReading(value, plan.mode, []);
    if (divisor) checkReading(divisor, plan.mode, ['over']);
    for (const [index, each] of reference.entries()) {
      if (!over) checkUnit(metric, each, ['reference', index]);
      else if (!hasDimension(each, 'number'))
        throw new Rejection('a ratio has no unit', ['reference', index]);
      if (judging.judge !== 'gain') continue;
      if (!over) throw new Rejection('a gain is over something; add `over`', ['judge'], true);
      if (each.value === 1)
        throw new Rejection('a ratio of 1 is no gain; use `judge: value`', ['reference', index]);
    }
  });

  const runsByPoint = groupBy(plan.runs.keys(), (index) => plan.runs[index].choices.join());
  const where = [...readWhere(keys.entries.get('where'), plan)];
  const picked = [...runsByPoint.values()].filter(([first]) =>
    where.every(([factor, picks]) => picks.includes(plan.runs[first].choices[factor])),
  );
  const changes = readWhere(over && (nodeAt('over') as MapNode).entries.get('where'), plan);
  const points = picked.map((runs) => {
    const counterpart = plan.runs[runs[0]].choices.map(
      (choice, factor) => changes.get(factor)?.[0] ?? choice,
    );
    return { runs, overRuns: over && runsByPoint.get(counterpart.join()) };
  });

  if (reference.length > 1 && reference.length !== points.length) {
    throw problemAt(
      nodeAt('reference').place,
      `a list of references needs one value for each of the ${plural(points.length, 'picked run')}`,
    );
  }
  if (reference.length === 1 && points.length > 1 && take === undefined) {
    const open = plan.factors.filter(
      (_, factor) => new Set(picked.map(([first]) => plan.runs[first].choices[factor])).size > 1,
    );
    throw problemAt(
      definition.place,
      `this picks ${plural(points.length, 'run')} of ${quote(from)}; fix ${listOf(
        open.map(({ path }) => path),
        'and',
      )} in \`where\`, or add \`take\``,
    );
  }
  const [{ kind }] = reference;
  const check: Check = {
    name: definition.name,
    value,
    over: divisor,
    points,
    take,
    references: reference.map((each) => each.value),
    kind: kind === 'number' && !over ? (expectedDimension(metric) ?? kind) : kind,
    ...judging,
  };
  return { plan, check };
}
