import { Timer } from '../../../engine/simulation';
import type { LayerContext } from '../../shared/declaration';
import { nameInGroup } from './domains';
import { InterferenceAnalyser } from './mechanisms/interference';
import { MIN_INTERVAL_NS } from './mechanisms/interval';
import type { Member } from './mechanisms/member';
import { isBeingProfiled } from './mechanisms/profiler';
import { PublishedEstimator } from './mechanisms/published-slowdown';
import { type Estimator, SlowdownEstimator, type Stage } from './mechanisms/slowdown';
import type { NyxSettings } from './options';
import type { Controller, Interference, Slowdowns } from './policies/policy';
import { reportSlowdowns } from './report';

/** What the controllers of one layer have in common. */
export interface ControllerHost {
  context: LayerContext;
  settings: NyxSettings;
  stage: Stage;
  standardNsPerByte(): number;
}

/** Gives one policy its clients and the mechanisms, and runs it on the simulation's clock. */
export class DomainController implements Controller {
  private estimator: Estimator | undefined;
  private analyser: InterferenceAnalyser | undefined;

  /** `group` is the client that these are to the policy above, if there is one. */
  constructor(
    readonly clients: Member[],
    private readonly group: Member | undefined,
    private readonly host: ControllerHost,
  ) {}

  get nowNs(): number {
    return this.host.context.simulation.nowNs;
  }

  get allowance(): number {
    return this.group?.allowance ?? 1;
  }

  get standardNsPerByte(): number {
    return this.host.standardNsPerByte();
  }

  scaled(intervalNs: number): number {
    return Math.max(MIN_INTERVAL_NS, intervalNs * this.host.settings.timeScale);
  }

  worksInCycles(cycleNs: number): void {
    const { simulation } = this.host.context;
    simulation.cycleNs = Math.max(simulation.cycleNs, cycleNs);
  }

  warnAtEnd(check: () => string[]): void {
    this.host.context.simulation.finalChecks.push(check);
  }

  spawn(routine: Iterable<number>): void {
    const { simulation } = this.host.context;
    const steps = routine[Symbol.iterator]();
    const step = (): void => {
      // A Nyx above wants to know what the stack can serve, not what one tenant is allowed.
      if (isBeingProfiled(simulation)) return;
      const next = steps.next();
      // A sleep of nothing, or of NaN, would stop the clock.
      if (!next.done) timer.start(next.value >= 1 ? next.value : 1);
    };
    const timer = new Timer(simulation, step);
    step();
  }

  slowdowns(): Slowdowns {
    if (this.estimator) return this.estimator;
    const { context, settings, stage } = this.host;
    const Kind = settings.algorithm === 'published' ? PublishedEstimator : SlowdownEstimator;
    this.estimator = new Kind(this.clients, stage, this, settings);
    reportSlowdowns(context, this.clients, this.estimator, this.reportName('estimatedUnfairness'));
    return this.estimator;
  }

  interference(): Interference {
    if (this.analyser) return this.analyser;
    const { context, settings } = this.host;
    const analyser = (this.analyser = new InterferenceAnalyser(this, settings));
    context.simulation.grids.set(`${context.name}.${this.reportName('interference')}`, () => analyser.grid());
    return analyser;
  }

  private reportName(name: string): string {
    return this.group ? nameInGroup(name, this.group.name) : name;
  }
}
