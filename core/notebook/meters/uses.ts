// Judges the metrics that a definition names against those that its runs will report.
import { listOf, quote } from '../../schema/suggest';
import { parseQuantity, type Quantity } from '../../schema/units';
import type { Kind } from '../definitions';
import { mapAll, problemAt } from '../diagnostics';
import { type Factor, isQuantity, kindOf } from '../factor';
import { matchesPattern, metricInfo } from '../metrics';
import { keyPlaceOf, leaf, type MapNode, type Node, textOf } from '../nodes';
import type { Plan } from '../plan';
import { impliedX } from '../resolve/chart';
import { hasDimension, unitWanted } from '../resolve/metric';
import type { Scope } from '../resolve/scope';
import { canBound } from '../resolve/search';
import { Catalogue, type KnownMetric } from './catalogue';
import { partsOfName, unknownMetric } from './guess';

/** One place where a definition names a metric. */
interface Use {
  node: Node;
  role: 'x' | 'y' | 'goal' | 'constraint' | 'check';
  isOverTime?: boolean;
  /** What it is compared with. */
  values?: Node[];
}

const at = (node: Node | undefined, key: string): Node | undefined =>
  node?.kind === 'map' ? node.entries.get(key) : undefined;

/** Every value within a node, however deep. */
function leavesOf(node: Node | undefined): Node[] {
  if (node === undefined || node.kind === 'leaf') return node ? [node] : [];
  return (node.kind === 'list' ? node.items : [...node.entries.values()]).flatMap(leavesOf);
}

function usesInChart(keys: Node | undefined, { chart }: Plan): Use[] {
  const isOverTime = impliedX(chart) === 'time';
  return [
    ...leavesOf(at(keys, 'x')).map((node): Use => ({ node, role: 'x' })),
    ...leavesOf(at(keys, 'y')).map((node): Use => ({ node, role: 'y', isOverTime })),
  ].filter(({ node, role }) => textOf(node) !== 'latency' && !(role === 'x' && textOf(node) === 'time'));
}

function usesInSearch(keys: MapNode): Use[] {
  const constraints = at(keys, 'constraints');
  return [
    ...leavesOf(at(keys, 'goal')).map((node): Use => ({ node, role: 'goal' })),
    ...[...(constraints?.kind === 'map' ? constraints.entries : [])].map(([name, bounds]): Use => ({
      node: leaf({ place: keyPlaceOf(bounds) }, name),
      role: 'constraint',
      values: leavesOf(bounds),
    })),
  ];
}

function usesInCheck(keys: MapNode): Use[] {
  const over = at(keys, 'over');
  const values = over ? [] : leavesOf(at(keys, 'reference'));
  return [keys, over].flatMap((own) =>
    leavesOf(at(own, 'metric')).map((node): Use => {
      const isOverTime = (at(own, 'during') ?? at(keys, 'during')) !== undefined;
      return { node, role: 'check', isOverTime, values };
    }),
  );
}

/** Whether a sweep could set it. */
function isSetting(name: string, { runs }: Plan): boolean {
  const { owner, meter } = partsOfName(name);
  const { layers, device } = runs[0].spec.hierarchy;
  const options = owner === 'device' ? device.options : layers.find((layer) => layer.name === owner)?.options;
  return name.startsWith('workload.') || name === 'cores' || Object.hasOwn(options ?? {}, meter);
}

class Judge {
  constructor(
    private readonly plan: Plan,
    private readonly catalogue: Catalogue,
    private readonly scope: Scope,
  ) {}

  judge(use: Use): void {
    const { plan, catalogue } = this;
    const name = textOf(use.node) ?? '';
    const factor = ['y', 'check'].includes(use.role)
      ? undefined
      : plan.factors.find(({ path }) => path === name);
    if (factor) return this.judgeSetting(use, factor);
    const isPattern = use.role === 'y' && name.includes('*') && name.includes('.');
    const matches = catalogue.all.filter((each) =>
      isPattern ? matchesPattern(each.name, name) : each.name === name,
    );
    const known = matches.find(({ lack }) => lack === undefined);
    if (known) return isPattern ? undefined : this.judgeKnown(use, known);
    if (catalogue.isOpen(name)) return;
    const [lacking] = matches;
    const message = lacking ? `${quote(name)} is reported only ${lacking.lack}` : this.whyUnknown(name, use);
    // A name with a dot has always been let through to the run, which shows all else that was asked for.
    if (lacking ?? name.includes('.')) return this.scope.warn(use.node, message);
    throw problemAt(use.node.place, message);
  }

  private whyUnknown(name: string, { role }: Use): string {
    const { plan, catalogue } = this;
    const takesSetting = role === 'goal' || role === 'constraint';
    const swept = takesSetting ? plan.factors.slice(2).map(({ path }) => partsOfName(path)) : [];
    const message = unknownMetric(name, [...swept, ...catalogue.reported]);
    const isSlip = swept.some(
      (each) => message.endsWith(`mean ${quote(each.name)}?`) && each.owner === 'workload',
    );
    return takesSetting && isSetting(name, plan) && !isSlip
      ? `${quote(name)} is not swept; add it to \`sweep\``
      : message;
  }

  private judgeSetting({ node, role, values = [] }: Use, factor: Factor): void {
    const { path, settings } = factor;
    if (role === 'x') return;
    if (isQuantity(factor))
      return this.judgeUnits(values, (given) => canBound(factor, given), unitWanted(path, kindOf(factor)));
    const labels = listOf(
      settings.map(({ label }) => label),
      'and',
    );
    if (role === 'constraint')
      this.scope.warn(node, `${labels} have no order, so ${quote(path)} cannot have a bound`);
    else if (settings.length > 1 && settings.some(({ value }) => value))
      this.scope.warn(node, `${labels} do not have one kind of unit, so they rank as they are listed`);
  }

  private judgeKnown(
    { node, role, isOverTime, values = [] }: Use,
    { name, shape, dimension }: KnownMetric,
  ): void {
    if (metricInfo(name)) return;
    if (shape === 'grid' && role !== 'y')
      return this.scope.warn(node, `${quote(name)} is a table, which only a chart's \`y\` can show`);
    if (isOverTime && shape === 'total')
      this.scope.warn(node, `${quote(name)} is one number for the whole run, and is not recorded over time`);
    this.judgeUnits(values, (given) => hasDimension(given, dimension), unitWanted(name, dimension));
  }

  private judgeUnits(values: Node[], fits: (given: Quantity) => boolean, wanted: string): void {
    for (const value of values) {
      const given = parseQuantity(textOf(value) ?? '');
      if (given && !fits(given)) this.scope.warn(value, `this ${wanted}`);
    }
  }
}

/** Throws `Problems` for a name that could never be a metric, and warns of any other that no run will report. */
export function checkMetricsOf(kind: Kind, keys: MapNode, plan: Plan, scope: Scope): void {
  const uses =
    kind === 'check'
      ? usesInCheck(keys)
      : kind === 'chart'
        ? usesInChart(keys, plan)
        : [...usesInSearch(keys), ...usesInChart(at(keys, 'chart'), plan)];
  const judge = new Judge(plan, Catalogue.of(plan.runs), scope);
  mapAll(uses, (use) => judge.judge(use));
}
