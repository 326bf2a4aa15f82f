// The names in a chart's `labels`, `order`, `colours`, `dashes` and `markers`.
import { quote, unknown } from '../../schema/suggest';
import { lastPartOf, metricInfo } from '../metrics';
import { itemsOf, keyPlaceOf, type Node, textOf } from '../nodes';
import type { Plan } from '../plan';
import { NAMING_KEYS, type NamingKey, namesUnder } from './chart-look';
import { namesFor } from './chart-settings';
import type { Scope } from './scope';

/** What the legend calls the marks of checks. */
export const MARK_NAMES = ['reference', 'at least', 'at most'];

/** What a metric can be named by, the most exact first: `web.bandwidth`, `web`, `bandwidth`. */
export function namesOfMetric(metric: string): string[] {
  if (metric.startsWith('breakdown.')) return [metric, metric.slice('breakdown.'.length)];
  const dot = metric.lastIndexOf('.');
  return dot < 0 ? [metric] : [metric, metric.slice(0, dot), lastPartOf(metric)];
}

/** The names that are known to be in the chart before it has run. */
function knownNames({ chart, factors, runs }: Plan, key: NamingKey): string[] {
  const drawn = (chart.y ?? []).flat();
  const values = factors.flatMap(({ settings }) => settings.map(({ label }) => label));
  const owners = drawn.some((name) => name.includes('*'))
    ? runs.flatMap(({ spec: { workload, hierarchy } }) => [
        ...workload.tenants,
        ...hierarchy.layers,
        hierarchy.device,
      ])
    : [];
  const others = key === 'labels' ? [...factors.map(({ path }) => path), chart.x ?? '', ...MARK_NAMES] : [];
  const names = [...values, ...drawn.flatMap(namesOfMetric), ...owners.map(({ name }) => name), ...others];
  return [...new Set(names)].filter((name) => name !== '' && name !== '*');
}

function problemWith(name: string, key: NamingKey, plan: Plan): string | undefined {
  const { chart, factors, search } = plan;
  const known = knownNames(plan, key);
  const isSetting = factors.some(({ path, settings }) =>
    settings.some((each) => namesFor([name], path, each).length > 0),
  );
  if (isSetting || known.includes(name)) return undefined;
  const factor = factors.find(({ path }) => name.startsWith(`${path}=`));
  if (factor)
    return unknown(
      'value',
      name.slice(factor.path.length + 1),
      factor.settings.map(({ label }) => label),
    );
  if (factors.some(({ path }) => path === name))
    return `${quote(key)} takes the values of ${quote(name)}, such as ${quote(factors.find(({ path }) => path === name)?.settings[0].label ?? '')}, and not the path`;
  // Only the results tell what a pattern or a search draws, and which metrics there are to label.
  const isOpen = search !== undefined || (chart.y ?? []).flat().some((each) => each.includes('*'));
  const isMetric =
    key === 'labels'
      ? metricInfo(lastPartOf(name)) !== undefined
      : chart.y === undefined && metricInfo(name) !== undefined;
  return isOpen || isMetric ? undefined : unknown('name', name, known);
}

/** Warns of each name that matches nothing, and gives the plan without it. `keys` are the chart's. */
export function withKnownNames(plan: Plan, keys: Node | undefined, scope: Scope): Plan {
  let { chart } = plan;
  for (const key of NAMING_KEYS) {
    const node = keys?.kind === 'map' ? keys.entries.get(key) : undefined;
    if (node === undefined) continue;
    const problems = new Map(namesUnder(chart, key).map((name) => [name, problemWith(name, key, plan)]));
    const written =
      node.kind === 'map'
        ? [...node.entries]
        : itemsOf(node).map((item) => [textOf(item) ?? '', item] as const);
    for (const [name, at] of written) {
      const problem = problems.get(name);
      if (problem) scope.warn(node.kind === 'map' ? { ...at, place: keyPlaceOf(at) } : at, problem);
    }
    const given = chart[key] ?? [];
    const kept = Array.isArray(given)
      ? given.filter((name) => !problems.get(name))
      : Object.fromEntries(Object.entries(given).filter(([name]) => !problems.get(name)));
    if (problems.size > 0) chart = { ...chart, [key]: kept };
  }
  return { ...plan, chart };
}
