import { keepsObjects, needsFuture } from '../../layers/levels';
import { layerKinds } from '../../layers/registry';
import { Rejection } from '../../schema/fields';
import { type Options, options } from '../../schema/structures';
import { quote } from '../../schema/suggest';
import { formatNumber } from '../../schema/units';
import { isFinite, isOpenLoop, streamsOf, tracesOf, type WorkloadSpec } from '../../workloads/spec';
import type { Definition } from '../definitions';
import { mapAll, problemAt } from '../diagnostics';
import { Catalogue } from '../meters/catalogue';
import {
  atMostOne,
  blaming,
  isEmpty,
  itemsOf,
  keyPlaceOf,
  type MapNode,
  type Node,
  parseNode,
} from '../nodes';
import { setPath } from '../overrides';
import type { Plan } from '../plan';
import type { RunSpec } from '../run-spec';
import { cachePairsOf } from './cache-pairs';
import { checkChart, recordsDrawn } from './chart';
import { experimentKeys, MAX_RUNS, seed } from './experiment-keys';
import { type HierarchySpec, readStackReference, resolveStack, setInStack, type Stack } from './hierarchy';
import type { Scope } from './scope';
import { searchAxes, searchOf } from './search';
import { isWatchedOverTime, startOf } from './start';
import { crossProduct, paramOf, readSweep, settingOf, stacksWithout, type SweptKey } from './sweep';
import { resolveWorkload } from './workload';

export { experimentKeys };

const DEFAULT_LENGTH = { timed: { ns: 1e9 }, hits: { requests: 1_000_000 }, crash: { requests: 100 } };

const experimentOptions = options(experimentKeys);
type Settings = Options<typeof experimentKeys>;

/** Whether each request is one object: as the workload says, or else as its trace or a layer's size implies. */
export function areObjects(workload: WorkloadSpec, layers: HierarchySpec['layers']): boolean {
  const chosen = workload.tenants.find((tenant) => tenant.as)?.as;
  if (chosen !== undefined) return chosen === 'objects';
  return (
    streamsOf(workload).some((stream) => stream.kind === 'trace' && !stream.hasAddresses) ||
    layers.some(({ kind, options }) => layerKinds.get(kind).impliesObjects?.(options))
  );
}

/** What `record` lists, and what the chart needs. */
function recordsOf({ record = [], chart }: Settings): RunSpec['record'] {
  const wanted = [...record, ...recordsDrawn(chart)];
  return (['breakdown', 'latencies', 'requests'] as const).filter((kind) => wanted.includes(kind));
}

/** Resolves the runs of one experiment, each distinct hierarchy and workload once. */
class Planner {
  private readonly hierarchies = new Map<string, { stack: Stack; spec: HierarchySpec }>();
  private readonly workloads = new Map<string, WorkloadSpec>();

  constructor(
    private readonly keys: MapNode,
    private readonly settings: Settings,
    private readonly sweep: SweptKey[],
    private readonly scope: Scope,
    private readonly isOverTime: boolean,
  ) {}

  spec(base: Stack, workloadOf: Definition, picks: number[]): RunSpec {
    const { settings } = this;
    const { mode, warmup, duration, requests } = settings;
    const changes = this.sweep.map(({ path, values }, i) => ({
      path,
      value: values[picks[i]],
      id: `${i}:${picks[i]}`,
    }));
    const forWorkload = changes.filter(({ path }) => path.startsWith('workload.'));
    const forStack = changes.filter((change) => change.path !== 'seed' && !forWorkload.includes(change));

    const workloadId = JSON.stringify([workloadOf.name, forWorkload.map(({ id }) => id)]);
    const workloadKeys = (): MapNode =>
      forWorkload.reduce(
        (keys, { path, value }) => setPath(keys, path.split('.').slice(1), value),
        this.scope.definitions.keysOf(workloadOf),
      );
    const workload = remembered(this.workloads, workloadId, () =>
      resolveWorkload(workloadKeys(), this.scope),
    );

    const { stack, spec: hierarchy } = remembered(
      this.hierarchies,
      JSON.stringify([base.name, forStack.map(({ id }) => id)]),
      () => {
        const changed = forStack.reduce(
          (each, { path, value }) => setInStack(each, path, value) ?? each,
          base,
        );
        return { stack: changed, spec: resolveStack(changed, this.scope) };
      },
    );

    const asObjects = areObjects(workload, hierarchy.layers);
    this.checkLayers(stack, hierarchy, workload, asObjects);
    if (mode === 'hits') this.checkUntimed(workload, workloadOf.name);

    const given =
      duration !== undefined ? { ns: duration } : requests !== undefined ? { requests } : undefined;
    const length = given ?? (isFinite(workload, mode !== 'hits') ? undefined : DEFAULT_LENGTH[mode]);
    const asked = {
      ...settings,
      hasWarmup: this.keys.entries.has('warmup'),
      hasLength: given !== undefined,
      isOverTime: this.isOverTime,
    };
    const seedNode = changes.find(({ path }) => path === 'seed')?.value;
    return {
      hierarchy,
      workload,
      asObjects,
      mode,
      ...blaming(this.keys, 'experiment', () => startOf(asked, { mode, workload, hierarchy })),
      warmup,
      length,
      maxMemory: settings.maxMemory,
      maxTime: settings.maxTime,
      seed: seedNode ? parseNode(seed, seedNode, 'seed') : settings.seed,
      ...(mode !== 'hits' && {
        record: recordsOf(settings),
        standAlone: settings.standAlone,
        points: settings.points,
      }),
      ...(mode === 'crash' && { cuts: settings.cuts }),
    };
  }

  private checkLayers(
    stack: Stack,
    hierarchy: HierarchySpec,
    workload: WorkloadSpec,
    asObjects: boolean,
  ): void {
    const { mode } = this.settings;
    for (const [index, { kind, options }] of hierarchy.layers.entries()) {
      const declaration = layerKinds.get(kind);
      blaming(stack.layers[index].keys, kind, () => {
        if (mode === 'hits' && !declaration.createUntimed)
          throw new Rejection('needs timing, so it cannot run in `mode: hits`');
        if (mode === 'crash' && !declaration.recover)
          throw new Rejection('has no recovery, so it cannot run in `mode: crash`');
        declaration.validate?.(options, {
          mode,
          asObjects: asObjects && keepsObjects(hierarchy.layers.slice(0, index)),
          workload,
        });
      });
    }
  }

  private checkUntimed(workload: WorkloadSpec, workloadName: string): void {
    const { warmup, duration } = this.settings;
    const closed = workload.tenants.flatMap(({ phases }) => phases).filter((phase) => !isOpenLoop(phase));
    if (closed.length === 0) return;
    const spans = closed.flatMap(({ length, stream }) => [
      length,
      stream.kind === 'generated' ? stream.drift?.every : undefined,
    ]);
    if (spans.some((each) => each && 'ns' in each)) {
      const { place } = this.keys.entries.get('mode') ?? this.keys;
      throw problemAt(
        place,
        `\`mode: hits\` has no clock, but ${quote(workloadName)} changes with time; give it a \`rate\`, or count its phases and drift in requests`,
      );
    }
    const [key, remedy] =
      duration !== undefined
        ? ['duration', 'requests: 1M']
        : 'ns' in warmup
          ? ['warmup', 'warmup: 100k requests']
          : [];
    const node = this.keys.entries.get(key ?? '');
    if (node) {
      throw problemAt(
        node.place,
        `\`mode: hits\` has no clock, and ${quote(workloadName)} has no arrival times; count instead, as in \`${remedy}\``,
      );
    }
  }
}

function remembered<T>(memory: Map<string, T>, key: string, make: () => T): T {
  if (!memory.has(key)) memory.set(key, make());
  return memory.get(key) as T;
}

/** The name of another kind of definition, among an experiment's keys, is one of two likely slips. */
function checkIsOneDefinition({ entries }: MapNode): void {
  for (const [kind, key] of [
    ['workload', 'run'],
    ['hierarchy', 'on'],
    ['device', 'on'],
  ]) {
    const node = entries.get(kind);
    if (node === undefined) continue;
    const remedy = entries.has(key)
      ? 'put `---` between two definitions'
      : `it names its ${kind} with ${quote(key)}`;
    throw problemAt(keyPlaceOf(node), `an experiment has no key ${quote(kind)}; ${remedy}`);
  }
}

/** Repeats count up from each swept seed, and so can run into the next. */
function warnOfSharedSeeds({ entries }: MapNode, runs: Plan['runs'], scope: Scope): void {
  const node = entries.get('repeat');
  if (node === undefined) return;
  const firstSeeds = new Map<number, unknown>();
  for (const { seed, params } of runs) {
    if (firstSeeds.has(seed) && firstSeeds.get(seed) !== params.seed) {
      const remedy = 'sweep seeds that are further apart, or use `repeat` alone';
      return scope.warn(node, `the repeats of two swept seeds both use seed ${seed}; ${remedy}`);
    }
    firstSeeds.set(seed, params.seed);
  }
}

export function planExperiment(definition: Definition, scope: Scope): Plan {
  const keys = scope.definitions.keysOf(definition);
  checkIsOneDefinition(keys);
  const settings = parseNode(experimentOptions, keys, 'experiment');
  const { mode, repeat } = settings;
  atMostOne(keys, ['duration', 'requests']);
  const [run, on] = ['run', 'on'].map((key) => itemsOf(keys.entries.get(key) as Node));
  const workloads = mapAll(run, (node) => scope.definitions.lookUp('workload', node));
  const stacks = mapAll(on, (node) => readStackReference(node, scope));
  const sweepNode = keys.entries.get('sweep');
  const sweep = readSweep(sweepNode, stacks);
  const factors = [
    { path: 'hierarchy', settings: stacks.map(({ name }) => ({ label: name })) },
    { path: 'workload', settings: workloads.map(({ name }) => ({ label: name })) },
    ...sweep.map(({ path, values }) => ({ path, settings: values.map(settingOf) })),
  ];
  const counts = factors.map((factor) => factor.settings.length);
  const total = counts.reduce((product, each) => product * each, repeat);
  if (total > MAX_RUNS) {
    const place = sweepNode && !isEmpty(sweepNode) ? keyPlaceOf(sweepNode) : definition.place;
    throw problemAt(
      place,
      `this makes ${formatNumber(total)} runs, past the limit of ${formatNumber(MAX_RUNS)} for one experiment; sweep fewer values, or split it`,
    );
  }
  blaming(keys, 'chart', () =>
    checkChart(
      settings.chart ?? {},
      factors.map(({ path }) => path),
      mode,
    ),
  );

  const planner = new Planner(
    keys,
    settings,
    sweep,
    scope,
    isWatchedOverTime(definition, settings.chart, scope),
  );
  const runs = crossProduct(counts).flatMap((choices) => {
    const [stack, workload, picks] = [stacks[choices[0]], workloads[choices[1]], choices.slice(2)];
    const spec = planner.spec(stack, workload, picks);
    const params = Object.fromEntries(sweep.map(({ path, values }, i) => [path, paramOf(values[picks[i]])]));
    return Array.from({ length: repeat }, (_, i) => {
      const identity = {
        hierarchy: stack.name,
        workload: workload.name,
        seed: spec.seed + i,
        params,
        choices,
      };
      return { ...identity, spec: { ...spec, seed: identity.seed } };
    });
  });
  const search = blaming(keys, 'experiment', () =>
    searchOf(settings, {
      mode,
      factors,
      absentFrom: (path) => stacksWithout(path, stacks),
      hasLengths: runs.every(({ spec }) => spec.length !== undefined),
      hasTraces: runs.some(({ spec }) => tracesOf(spec.workload).length > 0),
    }),
  );
  warnOfSharedSeeds(keys, runs, scope);
  const chart = {
    ...(search && searchAxes(search, (name) => Catalogue.of(runs).mayReport(name), settings.chart)),
    ...settings.chart,
  };
  return {
    name: definition.name,
    mode,
    factors,
    chart,
    runs,
    checks: [],
    search,
    cachePairs: cachePairsOf(runs),
    foreseeing: runs
      .filter(({ spec }) => needsFuture(spec.hierarchy.layers))
      .map(({ choices }) => choices.join()),
  };
}
