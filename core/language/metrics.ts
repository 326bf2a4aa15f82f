// The metrics and meters that an experiment will have, while it is still being written.
import { Catalogue, type KnownMetric } from '../notebook/meters/catalogue';
import type { MeteredRun } from '../notebook/meters/stack';
import { lastPartOf } from '../notebook/metrics';
import { type MapNode, type Node, textOf } from '../notebook/nodes';
import { areObjects } from '../notebook/resolve/experiment';
import { readStackReference, resolveStack, setInStack, type Stack } from '../notebook/resolve/hierarchy';
import type { Scope } from '../notebook/resolve/scope';
import { resolveWorkload } from '../notebook/resolve/workload';
import { QUANTITY_KINDS } from '../schema/fields';
import { parseQuantity } from '../schema/units';
import type { WorkloadSpec } from '../workloads/spec';
import { listed, spelt, tried } from './paths';
import type { Value } from './slot';

const NO_WORKLOAD: WorkloadSpec = { tenants: [], warnings: [] };

/** The stack with each swept value by itself. Of a list of quantities, the ends will do. */
function variantsOf(stack: Stack, sweep: Node | undefined): Stack[] {
  const paths = [...(sweep?.kind === 'map' ? sweep.entries : [])].map(([path, list]) => {
    const all = spelt(list).filter((value) => value.kind !== 'leaf' || value.value !== null);
    const isEnd = (_: Node, i: number): boolean => i === 0 || i === all.length - 1;
    return {
      path,
      values: all.every((value) => parseQuantity(textOf(value) ?? '')) ? all.filter(isEnd) : all,
    };
  });
  const set = (base: Stack, path: string, value?: Node): Stack =>
    (value && tried(() => setInStack(base, path, value)).at(0)) ?? base;
  // A layer may lack a key that only the sweep gives it.
  const first = paths.reduce((base, { path, values }) => set(base, path, values.at(0)), stack);
  return [
    first,
    ...paths.flatMap(({ path, values }) => values.slice(1).map((value) => set(first, path, value))),
  ];
}

function runsOf({ entries }: MapNode, scope: Scope): MeteredRun[] {
  const { definitions } = scope;
  const hierarchies = listed(entries.get('on'))
    .flatMap((node) => tried(() => readStackReference(node, scope)))
    .flatMap((stack) => {
      const swept = variantsOf(stack, entries.get('sweep')).flatMap((each) =>
        tried(() => resolveStack(each, scope)),
      );
      return swept.length > 0 ? swept : tried(() => resolveStack(stack, scope));
    });
  const workloads = listed(entries.get('run')).flatMap((node) =>
    tried(() => resolveWorkload(definitions.keysOf(definitions.lookUp('workload', node)), scope)),
  );
  const written = textOf(entries.get('mode'))?.toLowerCase();
  return hierarchies.flatMap((hierarchy) =>
    (workloads.length > 0 ? workloads : [NO_WORKLOAD]).map((workload): MeteredRun => ({
      hierarchy,
      workload,
      mode: written === 'hits' || written === 'crash' ? written : 'timed',
      asObjects: areObjects(workload, hierarchy.layers),
      standAlone: /^(true|yes|on)$/i.test(textOf(entries.get('standAlone')) ?? ''),
      // A chart that draws it asks for it.
      record: ['breakdown'],
    })),
  );
}

/** The workload's metrics first. */
export function metricsOf(experiments: MapNode[], scope: Scope): KnownMetric[] {
  return new Catalogue(experiments.flatMap((each) => runsOf(each, scope))).reported;
}

export function valueOfMetric({
  name,
  owner,
  label,
  description,
  dimension,
  shape,
  doubt,
}: KnownMetric): Value {
  const { name: kind, example } = QUANTITY_KINDS[dimension];
  const facts = [
    shape === 'grid'
      ? 'It is a table, for a chart.'
      : `It is ${kind}${dimension === 'number' ? '' : `, such as \`${example}\``}.`,
    shape === 'series' && 'It is also kept over time.',
    doubt && `It is reported only ${doubt}.`,
  ];
  // An owner's name is the user's text, and stays out of the Markdown.
  const title = owner === 'breakdown' ? 'Time per request' : label;
  return { text: name, meaning: `**${title}**. ${description}\n\n${facts.filter(Boolean).join(' ')}` };
}

/** The side that a bound on it usually has. */
export function usualSideOf({ name, dimension }: KnownMetric): 'atMost' | 'atLeast' {
  const isWanted =
    dimension === 'bandwidth' || dimension === 'rate' || /hit|lifetime|throughput/i.test(lastPartOf(name));
  return isWanted ? 'atLeast' : 'atMost';
}
