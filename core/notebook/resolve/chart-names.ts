// The names in a chart's `labels`, `order`, `colours`, `dashes` and `markers`.
import { quote, unknown } from '../../schema/suggest';
import { Catalogue } from '../meters/catalogue';
import { matchesPattern } from '../metrics';
import { itemsOf, keyPlaceOf, type Node, textOf } from '../nodes';
import type { Plan } from '../plan';
import { MARK_NAMES, NAMING_KEYS, type NamingKey, namesOfMetric, namesUnder } from './chart-look';
import { namesFor } from './chart-settings';
import type { Scope } from './scope';

/** What a key could name in this chart, the likeliest first. A label can also be for a metric that only its table or its reader picks. */
function knownNames({ chart, factors, runs }: Plan, key: NamingKey): string[] {
  const metrics = Catalogue.of(runs).reported.map(({ name }) => name);
  const patterns = (chart.y ?? []).flat();
  const drawn = [
    ...patterns,
    ...metrics.filter((name) => patterns.some((each) => matchesPattern(name, each))),
  ];
  const values = factors.flatMap(({ settings }) => settings.map(({ label }) => label));
  const labelled = [...factors.map(({ path }) => path), ...MARK_NAMES, ...metrics.flatMap(namesOfMetric)];
  return [...new Set([...values, ...drawn.flatMap(namesOfMetric), ...(key === 'labels' ? labelled : [])])];
}

function problemWith(name: string, key: NamingKey, plan: Plan): string | undefined {
  const { chart, factors, runs, search } = plan;
  const known = knownNames(plan, key);
  const isValue = factors.some(({ path, settings }) =>
    settings.some((each) => namesFor([name], path, each).length > 0),
  );
  if (isValue || known.includes(name)) return undefined;
  const factor = factors.find(({ path }) => name === path || name.startsWith(`${path}=`));
  if (factor) {
    const values = factor.settings.map(({ label }) => label);
    return name === factor.path
      ? `${quote(key)} takes the values of ${quote(name)}, such as ${quote(values[0])}, and not the path`
      : unknown('value', name.slice(factor.path.length + 1), values);
  }
  // Only the results tell what a search draws, or a plugin reports. `idleLooks` then judges these.
  const catalogue = Catalogue.of(runs);
  const isOpen = [name, ...(chart.y ?? []).flat()].some((each) => catalogue.isOpen(each));
  const isUsual = chart.y === undefined && catalogue.mayReport(name);
  return search || isOpen || isUsual
    ? undefined
    : unknown(
        'name',
        name,
        known.filter((each) => !each.includes('*')),
      );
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
