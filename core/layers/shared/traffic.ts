import { FLOAT_ZERO } from '../../engine/floats';
import { Relay } from '../../engine/relay';
import { Op, type Request } from '../../engine/request';
import type { Simulation } from '../../engine/simulation';

/** Counters of the reads and writes that pass one point, like those of Linux's block layer. They only ever grow. */
export class Traffic {
  arrived = 0;
  completed = 0;
  completedBytes = FLOAT_ZERO;
  private pastOccupancyNs = FLOAT_ZERO;
  private changedNs = FLOAT_ZERO;

  constructor(protected readonly simulation: Simulation) {}

  /** The time that all requests together have spent past this point, finished or not. */
  get occupancyNs(): number {
    return this.pastOccupancyNs + (this.arrived - this.completed) * (this.simulation.nowNs - this.changedNs);
  }

  countArrival(): void {
    this.settle();
    this.arrived++;
  }

  countCompletion(request: Request): void {
    this.settle();
    this.completed++;
    this.completedBytes += request.sizeBytes;
  }

  private settle(): void {
    this.pastOccupancyNs = this.occupancyNs;
    this.changedNs = this.simulation.nowNs;
  }
}

/** Counts what goes to a layer or device. */
export class TrafficRelay extends Relay {
  readonly traffic = new Traffic(this.simulation);

  protected enter({ op }: Request): void {
    if (op <= Op.Write) this.traffic.countArrival();
  }

  protected leave(copy: Request): void {
    if (copy.op <= Op.Write) this.traffic.countCompletion(copy);
  }
}

/** What passed a point since a moment. */
export class TrafficWindow {
  startNs = 0;
  private arrived = 0;
  private completed = 0;
  private completedBytes = FLOAT_ZERO;
  private pastOccupancyNs = FLOAT_ZERO;

  constructor(
    private readonly traffic: Traffic,
    private readonly simulation: Simulation,
  ) {}

  restart(): void {
    this.startNs = this.simulation.nowNs;
    this.arrived = this.traffic.arrived;
    this.completed = this.traffic.completed;
    this.completedBytes = this.traffic.completedBytes;
    this.pastOccupancyNs = this.traffic.occupancyNs;
  }

  get elapsedNs(): number {
    return this.simulation.nowNs - this.startNs;
  }

  get arrivals(): number {
    return this.traffic.arrived - this.arrived;
  }

  get requests(): number {
    return this.traffic.completed - this.completed;
  }

  get occupancyNs(): number {
    return this.traffic.occupancyNs - this.pastOccupancyNs;
  }

  get perNs(): number {
    return this.requests / this.elapsedNs;
  }

  get bytesPerNs(): number {
    return (this.traffic.completedBytes - this.completedBytes) / this.elapsedNs;
  }

  /** By Little's law, which does not wait for the slowest requests to finish. NaN if there were none. */
  get latencyNs(): number {
    return this.occupancyNs / this.requests;
  }
}
