// LBICA (Ahmadian et al., DATE 2019), as Wu 2022, §4.5.4, describes it.
import { type Simulation, Timer } from '../../../../engine/simulation';
import { TrafficWindow } from '../../../shared/traffic';
import type { Balancer, BalancerDeclaration, ControlOptions } from './balancer';
import type { Monitor } from './monitor';

class Lbica implements Balancer {
  dataAdmit = true;
  rejectsWrites = false;
  readonly loadAdmit = 1;
  private readonly served: TrafficWindow;
  private readonly device: TrafficWindow;
  private readonly below: TrafficWindow;
  private readonly timer: Timer;

  constructor(
    private readonly options: ControlOptions,
    monitor: Monitor,
    simulation: Simulation,
  ) {
    this.served = new TrafficWindow(monitor, simulation);
    this.device = new TrafficWindow(monitor.watch('device'), simulation);
    this.below = new TrafficWindow(monitor.watch('below'), simulation);
    this.timer = new Timer(simulation, () => this.tick());
    this.timer.start(options.interval);
  }

  private tick(): void {
    this.timer.start(this.options.interval);
    if (this.served.requests < this.options.minRequests) return;
    // A burst is when a request would wait longer at the cache device than below.
    this.rejectsWrites = this.device.latencyNs > this.below.latencyNs;
    this.dataAdmit = !this.rejectsWrites;
    this.served.restart();
    this.device.restart();
    this.below.restart();
  }
}

export const lbica: BalancerDeclaration<ControlOptions> = {
  name: 'lbica',
  title: 'LBICA',
  description:
    'Allocates nothing new while the cache device answers more slowly than the level below, and never offloads a hit (Wu 2022, §4.5.4).',
  create: (options, monitor, simulation) => new Lbica(options, monitor, simulation),
};
