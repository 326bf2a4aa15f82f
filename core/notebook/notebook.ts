import { withPlace } from '../schema/input-error';
import { type Definition, Definitions, type Kind } from './definitions';
import { type Diagnostic, errorAt, inOrder, Problems } from './diagnostics';
import { readDocument, type ReadDocument } from './file/read';
import { IdleKeys } from './idle-keys';
import { Catalogue } from './meters/catalogue';
import { checkMetricsOf } from './meters/uses';
import { blaming } from './nodes';
import type { Plan } from './plan';
import { blamePlugin } from './plugins/modules';
import { type Plugin, withPlugins } from './plugins/plugins';
import { withKnownNames } from './resolve/chart-names';
import { checkChartSettings } from './resolve/chart-settings';
import { resolveCheck } from './resolve/check';
import { resolveDevice } from './resolve/device';
import { experimentKeys, planExperiment } from './resolve/experiment';
import { type HierarchySpec, readStack, resolveStack } from './resolve/hierarchy';
import { resolvePlugin } from './resolve/plugin';
import { planDeviceProfile, planWorkloadProfile } from './resolve/profiles';
import { planRedraw } from './resolve/redraw';
import { Scope } from './resolve/scope';
import { worded } from './resolve/titles';
import { resolveWorkload } from './resolve/workload';
import { withSlipNamed } from './slips';
import { parseCell } from './yaml';

export interface Resolved extends Pick<Definition, 'kind' | 'name' | 'place'> {
  /** Its own errors, and those of whatever it depends on. */
  errors: Diagnostic[];
  /** What running it means: an experiment's or a chart's runs, a check's experiment, or a device's or workload's profile. */
  plan?: Plan;
  /** A hierarchy's layers and devices. */
  stack?: HierarchySpec;
}

export interface Notebook {
  cells: Omit<ReadDocument['cells'][number], 'layout'>[];
  /** Where its relative paths start. */
  folder: string;
  definitions: Resolved[];
  plugins: Plugin[];
  /** Damage to the file itself. */
  fileDiagnostics: Diagnostic[];
  /** Everything that is wrong, in order. */
  diagnostics: Diagnostic[];
}

/** Plans each definition once, since checks join the plans of their experiments. */
class Resolver {
  readonly idleKeys: IdleKeys;
  private readonly plans = new Map<Definition, Plan>();

  constructor(
    private readonly scope: Scope,
    private readonly allowsPlugins: boolean,
  ) {
    this.idleKeys = new IdleKeys(scope.written);
  }

  resolve(definition: Definition): Resolved {
    const { kind, name, place } = definition;
    const { scope } = this;
    try {
      const stack = kind === 'hierarchy' ? resolveStack(readStack(definition, scope), scope) : undefined;
      return { kind, name, place, errors: [], plan: this.plan(definition), stack };
    } catch (error) {
      if (error instanceof Problems) return { kind, name, place, errors: error.diagnostics };
      const blamed = blamePlugin(
        error,
        scope.plugins.map(({ source }) => source),
      );
      if (blamed === undefined) throw error;
      return { kind, name, place, errors: [errorAt(place, withPlace(blamed))] };
    }
  }

  private plan(definition: Definition): Plan | undefined {
    const { scope } = this;
    switch (definition.kind) {
      case 'experiment':
        return this.experiment(definition);
      case 'device':
        return planDeviceProfile(definition, resolveDevice(definition, scope), scope);
      case 'workload':
        return planWorkloadProfile(
          definition,
          resolveWorkload(scope.definitions.keysOf(definition), scope),
          scope,
        );
      case 'plugin':
        return void resolvePlugin(definition, scope, this.allowsPlugins);
      case 'hierarchy':
        return undefined;
      case 'chart':
        return this.withMetrics(
          definition,
          planRedraw(definition, scope, (experiment) => this.experiment(experiment)),
        );
      case 'check': {
        const { plan, check } = resolveCheck(definition, scope, (experiment) => this.experiment(experiment));
        this.withMetrics(definition, plan).checks.push(check);
        return plan;
      }
    }
  }

  /** Judges the metrics that the definition names, and gives the plan the labels of its meters. */
  private withMetrics(definition: Definition, plan: Plan): Plan {
    checkMetricsOf(definition.kind, this.scope.definitions.keysOf(definition), plan, this.scope);
    plan.meterLabels ??= Catalogue.of(plan.runs).meterLabels;
    return plan;
  }

  private experiment(definition: Definition): Plan {
    const keys = this.scope.definitions.keysOf(definition);
    const plan =
      this.plans.get(definition) ??
      withKnownNames(worded(planExperiment(definition, this.scope)), keys.entries.get('chart'), this.scope);
    blaming(keys, 'chart', () => checkChartSettings(plan));
    if (!this.plans.has(definition))
      this.idleKeys.judgeExperiment(this.withMetrics(definition, plan), keys, experimentKeys);
    this.plans.set(definition, plan);
    return plan;
  }
}

export interface LoadOptions {
  /** Whether to run the programs that its `plugin` definitions name. */
  allowPlugins?: boolean;
}

/** Reads a notebook's file and resolves every definition. Its paths are relative to `folder`. */
export function loadNotebook(
  bytes: Uint8Array,
  folder: string,
  { allowPlugins = false }: LoadOptions = {},
): Notebook {
  const { cells, diagnostics: fileDiagnostics } = readDocument(bytes);
  // Cells that were cut wrongly, or are in a later language, would only give misleading errors.
  const isReadable = fileDiagnostics.every(({ severity }) => severity !== 'error');
  const parts = cells.flatMap(({ kind, text, line }) =>
    kind === 'code' && isReadable ? parseCell(text, line) : [],
  );
  const scope = new Scope(new Definitions(parts), folder);
  const resolver = new Resolver(scope, allowPlugins);
  const definitions: Resolved[] = [];
  const resolveIf = (test: (kind: Kind) => boolean): void => {
    for (const [index, definition] of scope.definitions.all.entries())
      if (test(definition.kind)) definitions[index] ??= resolver.resolve(definition);
  };
  resolveIf((kind) => kind === 'plugin');
  withPlugins(scope.plugins, () => {
    // Charts go last, since they show the marks of checks that may come after them.
    resolveIf((kind) => kind !== 'chart');
    resolveIf((kind) => kind === 'chart');
  });
  const named = (diagnostic: Diagnostic): Diagnostic => {
    const { line } = diagnostic.place;
    const cell = cells.findLast((each) => each.line <= line);
    return withSlipNamed(diagnostic, cell?.text.split('\n')[line - cell.line]);
  };
  for (const definition of definitions) definition.errors = definition.errors.map(named);
  const errors = definitions.flatMap((definition) => definition.errors);
  return {
    cells: cells.map(({ kind, text, line }) => ({ kind, text, line })),
    folder,
    definitions,
    plugins: scope.plugins,
    fileDiagnostics,
    diagnostics: inOrder([
      ...fileDiagnostics,
      ...scope.definitions.strayErrors.map(named),
      ...errors,
      ...scope.warnings,
      // An experiment that cannot be read may be the one that uses a key.
      ...(errors.length + scope.definitions.strayErrors.length > 0 ? [] : resolver.idleKeys.warnings()),
    ]),
  };
}
