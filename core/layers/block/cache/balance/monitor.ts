import type { Histogram } from '../../../../engine/histogram';
import { Op, type Request } from '../../../../engine/request';
import type { Simulation } from '../../../../engine/simulation';
import type { Directory } from '../../../../eviction/directory';
import type { Lookups } from '../../../shared/hit-counts';
import type { Sides } from '../../../shared/sides';
import { Traffic, TrafficRelay } from '../../../shared/traffic';

/** All that a balancer may know: counters that a real cache could keep. Its own are of the cache's requests. */
export class Monitor extends Traffic {
  writes = 0;
  /** Filled with latencies once a balancer supplies it. */
  latenciesNs: Histogram | null = null;

  constructor(
    simulation: Simulation,
    private readonly contents: { directory: Directory; lookups: Lookups },
    private readonly sides: Sides,
  ) {
    super(simulation);
  }

  get hits(): number {
    return this.contents.lookups.all.hits;
  }

  get lookups(): number {
    return this.contents.lookups.total;
  }

  /** Whether the cache has ever had to evict. */
  get hasFilled(): boolean {
    return this.contents.directory.evictions > 0;
  }

  /** Starts counting what the cache sends to one side. Only the balancers that ask pay for it. */
  watch(side: 'device' | 'below'): Traffic {
    const gauge = new TrafficRelay(this.simulation, this.sides[side]);
    this.sides[side] = gauge;
    return gauge.traffic;
  }

  recordArrival(request: Request): void {
    request.arrivedNs = this.simulation.nowNs;
    if (request.op === Op.Write) this.writes++;
    this.countArrival();
  }

  recordCompletion(request: Request): void {
    this.countCompletion(request);
    this.latenciesNs?.add(this.simulation.nowNs - request.arrivedNs);
  }
}
