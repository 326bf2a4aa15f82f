// A `chart` definition: the runs of some experiments, drawn anew.
import { text } from '../../schema/fields';
import { oneOrMore, options, required } from '../../schema/structures';
import { quote } from '../../schema/suggest';
import type { Definition } from '../definitions';
import { mapAll, problemAt } from '../diagnostics';
import { blaming, itemsOf, type Node, parseNode } from '../nodes';
import type { Check, Factor, Plan } from '../plan';
import { chartKeys, type ChartOptions, checkChart, recordsDrawn } from './chart';
import { withKnownNames } from './chart-names';
import { checkChartSettings, indexOfSetting } from './chart-settings';
import type { Scope } from './scope';
import { worded } from './titles';

export const redrawKeys = {
  from: required(oneOrMore(text("an experiment's name")), 'Whose runs to draw. They are not run again.'),
  ...chartKeys,
};
const redrawOptions = options(redrawKeys);

/** A run's choice in a factor that its own experiment does not have. */
const NOT_SET = -1;

function unionOf(plans: Plan[]): Factor[] {
  const factors = new Map<string, Factor>();
  for (const { path, settings } of plans.flatMap((plan) => plan.factors)) {
    const known = factors.get(path)?.settings ?? [];
    const added = settings.filter(({ label }) => indexOfSetting(known, label) < 0);
    factors.set(path, { path, settings: [...known, ...added] });
  }
  return [...factors.values()];
}

function shifted(check: Check, by: number): Check {
  const shift = (runs: number[]): number[] => runs.map((run) => run + by);
  const points = check.points.map(({ runs, overRuns }) => ({
    runs: shift(runs),
    overRuns: overRuns && shift(overRuns),
  }));
  return { ...check, points };
}

function isNamed(path: string, { x, facet = [], where = {}, baseline = {} }: ChartOptions): boolean {
  return x === path || facet.includes(path) || path in where || path in baseline;
}

function combine(name: string, plans: Plan[], chart: ChartOptions): Plan {
  const factors = unionOf(plans);
  const byPlan = plans.map((plan) =>
    plan.runs.map((run) => ({
      ...run,
      choices: factors.map(({ path, settings }) => {
        const own = plan.factors.findIndex((factor) => factor.path === path);
        return own < 0
          ? NOT_SET
          : indexOfSetting(settings, plan.factors[own].settings[run.choices[own]].label);
      }),
    })),
  );
  // The experiment's name only lengthens the legend, unless nothing else tells the runs apart.
  const points = byPlan.flatMap((runs) => [...new Set(runs.map(({ choices }) => choices.join()))]);
  if (new Set(points).size < points.length || isNamed('experiment', chart)) {
    factors.push({ path: 'experiment', settings: plans.map((plan) => ({ label: plan.name })) });
    for (const [index, runs] of byPlan.entries()) for (const { choices } of runs) choices.push(index);
  }
  const checks = plans.flatMap((plan, index) =>
    plan.checks.map((check) => shifted(check, byPlan.slice(0, index).flat().length)),
  );
  const mode = plans.some((plan) => plan.mode === 'timed') ? 'timed' : plans[0].mode;
  return { name, mode, factors, chart, checks, runs: byPlan.flat(), search: plans[0].search };
}

/** `planOf` gives an experiment's plan, with its checks, or throws its problems. */
export function planRedraw(
  definition: Definition,
  scope: Scope,
  planOf: (experiment: Definition) => Plan,
): Plan {
  const keys = scope.definitions.keysOf(definition);
  const chart = parseNode(redrawOptions, keys, 'chart');
  const sources = itemsOf(keys.entries.get('from') as Node);
  const plans = mapAll(sources, (node) => planOf(scope.definitions.lookUp('experiment', node)));
  const needs = recordsDrawn(chart);
  for (const [index, { name, mode, runs, search }] of plans.entries()) {
    const { place } = sources[index];
    if (search && plans.length > 1)
      throw problemAt(place, `${quote(name)} is a search, so chart it by itself`);
    if ((mode === 'hits') !== (plans[0].mode === 'hits'))
      throw problemAt(
        place,
        `${quote(name)} and ${quote(plans[0].name)} differ in \`mode\`; chart them apart`,
      );
    const missing = needs.find((need) => !runs[0].spec.record?.includes(need));
    if (missing) throw problemAt(place, `${quote(name)} does not keep this; give it \`record: ${missing}\``);
  }
  const plan = worded(combine(definition.name, [...new Set(plans)], chart));
  blaming(keys, 'chart', () => {
    const paths = plan.factors.map(({ path }) => path);
    checkChart(chart, paths, plan.mode, []);
    checkChartSettings(plan, []);
  });
  return withKnownNames(plan, keys, scope);
}
