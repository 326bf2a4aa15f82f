import type { Wiring } from '../engine/drivers';
import type { Simulation } from '../engine/simulation';
import { FlowGroup } from './fio/run/flow-group';
import { coveredBytes, type Range } from './footprint';
import { waitsFor } from './spec';
import type { Tenant } from './tenant';

/** Starts each tenant of a timed run when its turn comes, and stops the run when all have ended. */
export class Launcher {
  private readonly waiting: Set<Tenant>;
  private readonly startNs: number;
  private readonly ended = new Set<string>();
  private readonly flows = new Map<number, FlowGroup>();
  /** The jobs that are within their `ramp_time`, and the ramps that are over. */
  readonly ramping = new Set<Tenant>();
  private readonly ramps: Range[] = [];

  constructor(
    private readonly tenants: Tenant[],
    private readonly simulation: Simulation,
    private readonly wiring: Pick<Wiring, 'measurement' | 'top'>,
  ) {
    this.waiting = new Set(tenants);
    this.startNs = simulation.nowNs;
    this.startReady();
  }

  /** How much of the time from `fromNs` on was spent with jobs in their ramps, and none being measured. */
  rampOnlyNs(fromNs: number): number {
    const { nowNs } = this.simulation;
    const lengthOf = (spans: Range[]): number =>
      coveredBytes(
        spans
          .map(([startNs, endNs]) => [Math.max(fromNs, startNs), Math.min(nowNs, endNs)] as Range)
          .filter(([a, b]) => b > a),
      );
    const measured = this.wiring.measurement.tallies
      .filter((_, index) => this.tenants[index].hasStarted)
      .map(({ startNs, endNs }): Range => [startNs, endNs]);
    return this.ramps.length === 0 ? 0 : lengthOf([...measured, ...this.ramps]) - lengthOf(measured);
  }

  private startReady(): void {
    const { simulation } = this;
    for (const tenant of this.waiting) {
      const { tenants, delayNs } = waitsFor(tenant.spec);
      if (!tenants.every((name) => this.ended.has(name))) continue;
      this.waiting.delete(tenant);
      const waitNs = Math.max(delayNs, (tenant.spec.job?.notBeforeNs ?? 0) + this.startNs - simulation.nowNs);
      const tally = this.wiring.measurement.tallies[this.tenants.indexOf(tenant)];
      tally.startNs = simulation.nowNs + waitNs;
      tally.endNs = Infinity;
      simulation.after(waitNs, () => this.start(tenant));
    }
  }

  private start(tenant: Tenant): void {
    const { simulation, wiring, flows } = this;
    const { name, job } = tenant.spec;
    if (this.ended.has(name)) return;
    const flow = job?.submission?.flow;
    if (flow && !flows.has(flow.id)) flows.set(flow.id, new FlowGroup());
    if (job && job.rampNs > 0) this.rampUp(tenant, job.rampNs);
    const index = this.tenants.indexOf(tenant);
    tenant.start(
      { ...wiring, simulation, tenant: index, onEnd: () => this.end(tenant) },
      flow && flows.get(flow.id),
    );
  }

  /** As in fio, a job's results start afresh after its ramp, unless it ended first. */
  private rampUp(tenant: Tenant, rampNs: number): void {
    const { simulation } = this;
    const tally = this.wiring.measurement.tallies[this.tenants.indexOf(tenant)];
    this.ramping.add(tenant);
    simulation.after(rampNs, () => {
      if (this.ended.has(tenant.spec.name)) return;
      this.ramping.delete(tenant);
      this.ramps.push([tally.startNs, simulation.nowNs]);
      tally.restart();
      tally.startNs = simulation.nowNs;
      tenant.jobStream?.restartCounts();
    });
  }

  private end(tenant: Tenant): void {
    const { name, job } = tenant.spec;
    this.wiring.measurement.tallies[this.tenants.indexOf(tenant)].endNs = this.simulation.nowNs;
    tenant.hasEnded = true;
    this.ended.add(name);
    for (const other of job?.ends ? this.tenants : []) {
      const isStopped = { all: true, running: other.hasStarted, group: other.spec.job?.group === job?.group };
      if (!isStopped[job?.ends ?? 'group']) continue;
      other.stop();
      if (other.hasStarted) continue;
      this.waiting.delete(other);
      this.ended.add(other.spec.name);
    }
    if (this.ended.size === this.tenants.length) this.simulation.stop();
    else this.startReady();
  }
}
