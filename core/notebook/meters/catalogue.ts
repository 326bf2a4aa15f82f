// Every metric and meter that some runs can report, by the name that a notebook writes.
import { groupBy } from '../../engine/arrays';
import { layerKinds } from '../../layers/registry';
import { whenTimed } from '../../layers/shared/meters';
import { tracesOf } from '../../workloads/spec';
import { CRASH_METRICS, type MetricInfo, METRICS } from '../metrics';
import { SERIES_METRICS } from '../resolve/metric';
import { metersOfRun, type OwnedMeter } from './of-run';
import type { MeteredRun } from './stack';

/** A metric of the whole workload has an empty `owner`. */
export interface KnownMetric extends OwnedMeter {
  name: string;
}

/** Runs on one hierarchy mostly differ in nothing that a meter depends on, as in a sweep of `workload.clients`. */
function distinct(runs: MeteredRun[]): MeteredRun[] {
  const factsOf = ({ workload, mode, asObjects, record, standAlone }: MeteredRun): string => {
    const tenants = workload.tenants.map(({ name, slo }) => [name, slo]);
    return JSON.stringify([
      mode,
      asObjects,
      record,
      standAlone,
      tenants,
      tracesOf(workload).map(({ hasTtls }) => hasTtls),
    ]);
  };
  return [...groupBy(runs, ({ hierarchy }) => hierarchy).values()].flatMap((own) =>
    [...groupBy(own, factsOf).values()].map(([first]) => first),
  );
}

export class Catalogue {
  private static readonly made = new WeakMap<object, Catalogue>();
  private readonly byName = new Map<string, KnownMetric>();
  /** A plugin's layer that declares no meters may report any, for itself or for a tenant. */
  private readonly openOwners = new Set<string>();

  constructor(runs: MeteredRun[]) {
    const modes = new Set(runs.map(({ mode }) => mode));
    const isTimed = !modes.has('hits');
    const tenants = new Set(runs.flatMap(({ workload }) => workload.tenants.map(({ name }) => name)));
    const ownMetrics = (owner: string, table: Record<string, MetricInfo>, lack?: string): OwnedMeter[] =>
      Object.entries(table).map(([meter, { needsTiming, ...info }]) => ({
        ...info,
        owner,
        meter,
        shape: SERIES_METRICS.includes(meter) ? 'series' : 'total',
        lack: lack ?? (needsTiming && !isTimed ? whenTimed.words : undefined),
      }));
    this.add(ownMetrics('', METRICS));
    this.add(ownMetrics('', CRASH_METRICS, modes.has('crash') ? undefined : 'in `mode: crash`'));
    for (const run of distinct(runs)) {
      this.add(metersOfRun(run));
      const open = run.hierarchy.layers.filter(({ kind }) => layerKinds.get(kind).meters === undefined);
      for (const { name } of open.length > 0 ? [...open, ...run.workload.tenants] : [])
        this.openOwners.add(name);
    }
    for (const tenant of tenants) this.add(ownMetrics(tenant, METRICS));
  }

  /** Made once for a plan's runs, however many definitions read them. */
  static of(runs: { spec: MeteredRun }[]): Catalogue {
    const catalogue = Catalogue.made.get(runs) ?? new Catalogue(runs.map(({ spec }) => spec));
    Catalogue.made.set(runs, catalogue);
    return catalogue;
  }

  /** Also those that no run reports, each with the reason. */
  get all(): KnownMetric[] {
    return [...this.byName.values()];
  }

  get reported(): KnownMetric[] {
    return this.all.filter(({ lack }) => lack === undefined);
  }

  /** What charts and tables call each meter, by its name without its owner. */
  get meterLabels(): Record<string, string> {
    const meters = this.reported.filter(
      ({ owner, meter }) => owner !== '' && owner !== 'breakdown' && !Object.hasOwn(METRICS, meter),
    );
    return Object.fromEntries(meters.map(({ meter, label }) => [meter, label]));
  }

  mayReport(name: string): boolean {
    const known = this.byName.get(name);
    return (known !== undefined && known.lack === undefined) || this.isOpen(name);
  }

  /** Whether only a run can tell if there is such a meter. */
  isOpen(name: string): boolean {
    return [...this.openOwners].some((owner) => name.startsWith(`${owner}.`) || name.startsWith('*'));
  }

  private add(meters: OwnedMeter[]): void {
    for (const each of meters) {
      const name = each.owner === '' ? each.meter : `${each.owner}.${each.meter}`;
      const known = this.byName.get(name);
      if (!known || (known.lack !== undefined && each.lack === undefined))
        this.byName.set(name, { ...each, name });
    }
  }
}
