// The keys of each kind of definition, from the declarations, with the names that this notebook has.
import type { Dimension } from '../engine/meters';
import { type Definitions, type Kind, KINDS, opens } from '../notebook/definitions';
import type { KnownMetric } from '../notebook/meters/catalogue';
import { labelOf, type MapNode, type Node } from '../notebook/nodes';
import { chartKeys } from '../notebook/resolve/chart';
import { checkKeys, overKeys } from '../notebook/resolve/check';
import { experimentKeys } from '../notebook/resolve/experiment';
import { hierarchyKeys } from '../notebook/resolve/hierarchy';
import { redrawKeys } from '../notebook/resolve/redraw';
import { Scope } from '../notebook/resolve/scope';
import { boundKeys, goalKeys } from '../notebook/resolve/search';
import { QUANTITY_KINDS } from '../schema/fields';
import { namingSlots } from './chart-names';
import { INSTANCE_SLOT } from './instance';
import { metricsOf, usualSideOf, valueOfMetric } from './metrics';
import { Parts, plainKey } from './parts';
import { listed, overridePaths, spelt, sweepPaths } from './paths';
import { asScalar, escaped } from './scalars';
import { type Key, keysOf, type Slot, type Value, valuesFrom } from './slot';
import { MEANINGS, snippetOf } from './snippets';

const isNumber = ({ shape }: KnownMetric): boolean => shape !== 'grid';

const kindOf = (map?: MapNode): Kind | undefined => KINDS.find((kind) => map && opens(kind, map));

/** The keys that are quickest to fill in with their braces there already. */
const SEARCH_SNIPPETS = new Map([
  ['goal', 'goal: { minimise: $1 }'],
  ['constraints', 'constraints: { $1 }'],
]);

/** The keys of a bound, with values of the right kind to start from. */
function boundSlot(dimension?: Dimension): Slot {
  const value: Slot = { values: () => valuesFrom(dimension ? [QUANTITY_KINDS[dimension].example] : []) };
  return { keys: () => keysOf(boundKeys, {}, { atMost: value, atLeast: value }) };
}

/** The device in `DEVICE.METER` or in `breakdown.DEVICE`. */
const deviceIn = (metric: string): string =>
  metric.startsWith('breakdown.')
    ? metric.slice('breakdown.'.length)
    : metric.slice(0, Math.max(0, metric.lastIndexOf('.')));

export class Grammar {
  private readonly parts: Parts;
  private readonly scope: Scope;
  private readonly known = new Map<string, KnownMetric[]>();
  readonly root: Slot = { keys: (map) => this.definitionKeys(map) };

  /** `meters` are the `OWNER.METER` names that runs have shown to exist. */
  constructor(
    readonly definitions: Definitions,
    private readonly meters: string[] = [],
    folder = '',
  ) {
    this.scope = new Scope(definitions, folder);
    this.parts = new Parts(definitions);
  }

  private definitionKeys(map?: MapNode): Key[] {
    const kind = kindOf(map);
    const opener = (each: Kind): Key => ({
      ...(each === 'plugin'
        ? plainKey(each, 'a path', MEANINGS[each], { isFile: true })
        : plainKey(each, 'a name', MEANINGS[each], { names: [each] })),
      snippet: snippetOf(each, this.definitions),
    });
    if (!kind || !map) return KINDS.map(opener);
    const own = this.keysOfKind(kind, map);
    const extension =
      own.some(({ name }) => name === 'extends') || kind === 'device' || kind === 'plugin'
        ? []
        : [this.parts.extendsKey(kind)];
    return [opener(kind), ...own, ...extension];
  }

  private keysOfKind(kind: Kind, map: MapNode): Key[] {
    const { parts } = this;
    const all = parts.inherited(kind, map);
    const sources = listed(all.entries.get('from')).map((node) => parts.inherited('experiment', node));
    const from = parts.nameSlot('experiment');
    switch (kind) {
      case 'plugin':
        return [];
      case 'device':
        return parts.device.keys?.(map) ?? [];
      case 'workload':
        return parts.workload('workload').keys?.(map) ?? [];
      case 'hierarchy':
        return [
          ...keysOf(hierarchyKeys, parts.device, { layers: parts.layer, instance: INSTANCE_SLOT }),
          ...overridePaths(parts, map),
        ];
      case 'experiment':
        return keysOf(experimentKeys, parts.device, {
          run: parts.nameSlot('workload'),
          on: this.stackName(),
          goal: this.goal(all),
          constraints: this.constraints(all),
          sweep: { keys: () => sweepPaths(parts, all) },
          chart: { keys: (chart) => keysOf(chartKeys, parts.device, this.chartSlots([all], chart)) },
        }).map((key) => ({ ...key, snippet: SEARCH_SNIPPETS.get(key.name) }));
      case 'chart':
        return keysOf(redrawKeys, parts.device, {
          ...this.chartSlots(sources, all),
          from,
        });
      case 'check': {
        const special = {
          from,
          metric: this.metric(sources, isNumber),
          where: { keys: () => this.factors(sources) },
        };
        return keysOf(checkKeys, parts.device, {
          ...special,
          over: { keys: () => keysOf(overKeys, parts.device, special) },
        });
      }
    }
  }

  private stackName(): Slot {
    const values = (): Value[] => [
      ...valuesFrom(this.definitions.names('hierarchy')),
      ...(this.parts.device.values?.() ?? []),
    ];
    return { names: ['hierarchy', 'device'], values };
  }

  /** What varies in some experiments, each with the values that it takes. */
  private factors(experiments: MapNode[], from?: Node): Key[] {
    const factors = new Map<string, { key: Key; values: Node[] }>();
    const add = (key: Key, list: Node | undefined): void =>
      void factors.set(key.name, {
        key,
        values: [...(factors.get(key.name)?.values ?? []), ...spelt(list)],
      });
    for (const experiment of experiments) {
      const { entries } = experiment;
      add({ name: 'hierarchy', slot: this.stackName() }, entries.get('on'));
      add({ name: 'workload', slot: this.parts.nameSlot('workload') }, entries.get('run'));
      const sweep = entries.get('sweep');
      const paths = sweep?.kind === 'map' ? sweepPaths(this.parts, experiment) : [];
      for (const [name, list] of sweep?.kind === 'map' ? sweep.entries : [])
        add(paths.find((path) => path.name === name) ?? { name, slot: {} }, list);
    }
    if (from) add({ name: 'experiment', slot: this.parts.nameSlot('experiment') }, from);
    return [...factors.values()].map(({ key, values }) => ({
      ...key,
      snippet: undefined,
      slot: {
        ...key.slot,
        takesRanges: false,
        values: () => valuesFrom(values.map((value) => labelOf(value, true))),
      },
    }));
  }

  /** Worked out once for the experiments at these places. */
  private metricsOf(experiments: MapNode[]): KnownMetric[] {
    const id = JSON.stringify(experiments.map(({ place }) => place));
    const known = this.known.get(id) ?? metricsOf(experiments, this.scope);
    this.known.set(id, known);
    return known;
  }

  private metric(
    experiments: MapNode[],
    fits: (metric: KnownMetric) => boolean,
    first: () => Value[] = () => [],
  ): Slot {
    const values = (): Value[] => {
      const known = this.metricsOf(experiments);
      const ofRuns = this.meters.filter((meter) => !known.some(({ name }) => name === meter));
      return [...first(), ...known.filter(fits).map(valueOfMetric), ...valuesFrom(ofRuns)];
    };
    return { names: ['device'], nameIn: deviceIn, values };
  }

  /** The paths that its sweep has. */
  private sweptIn(experiment: MapNode): Key[] {
    return this.factors([experiment]).filter(({ name }) => !['hierarchy', 'workload', 'seed'].includes(name));
  }

  /** With no sweep yet, the settings that people ask about are offered, and a quick fix then sweeps the one chosen. */
  private goal(experiment: MapNode): Slot {
    const settings = (): Value[] => {
      const swept = this.sweptIn(experiment);
      const isLikely = ({ name }: Key): boolean =>
        /^(?!workload\.size)[^.]+\.(size|clients|rate)$/.test(name);
      return (swept.length > 0 ? swept : sweepPaths(this.parts, experiment).filter(isLikely)).map(
        ({ name, info }) => ({
          text: name,
          meaning: `A setting. ${info?.description ?? ''}`,
        }),
      );
    };
    const target = this.metric([experiment], isNumber, settings);
    return { keys: () => keysOf(goalKeys, this.parts.device, { minimise: target, maximise: target }) };
  }

  private constraints(experiment: MapNode): Slot {
    const bounded = (name: string, side: string): string => `${escaped(asScalar(name))}: { ${side}: $1 }`;
    const keys = (): Key[] => [
      ...this.metricsOf([experiment])
        .filter(isNumber)
        .map((metric) => ({
          name: metric.name,
          note: valueOfMetric(metric).meaning,
          slot: boundSlot(metric.dimension),
          snippet: bounded(metric.name, usualSideOf(metric)),
        })),
      ...this.sweptIn(experiment)
        .filter(({ info }) => info?.kinds)
        .map((key) => ({ ...key, slot: boundSlot(), snippet: bounded(key.name, 'atMost') })),
    ];
    return { keys, otherKey: boundSlot(), names: ['device'], nameIn: deviceIn };
  }

  private chartSlots(experiments: MapNode[], chart?: MapNode): Record<string, Slot> {
    const settings = { keys: () => this.factors(experiments, chart?.entries.get('from')) };
    const paths = (): string[] => settings.keys().map(({ name }) => name);
    return {
      x: this.metric(experiments, isNumber, () => valuesFrom([...paths(), 'time', 'latency'])),
      y: this.metric(
        experiments,
        () => true,
        () => [
          { text: '*.bandwidth', meaning: 'A series for each tenant.' },
          { text: 'breakdown.*', meaning: "Where each request's time went." },
          { text: 'latency', meaning: 'Single requests, over time.' },
        ],
      ),
      facet: { values: () => valuesFrom([...paths(), 'none']) },
      where: settings,
      baseline: settings,
      ...namingSlots(chart, settings.keys, () => this.metricsOf(experiments).map(valueOfMetric)),
    };
  }
}
