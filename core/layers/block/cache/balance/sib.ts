// SIB (Kim et al., 2018), as Wu 2022, §4.5.4, adapts it to a general cache. The thesis gives its two
// phases and no settings, so those here are assumed.
import { type Simulation, Timer } from '../../../../engine/simulation';
import { share, time } from '../../../../schema/fields';
import { defaulted, type Options } from '../../../../schema/structures';
import { TrafficWindow } from '../../../shared/traffic';
import type { Balancer, BalancerDeclaration, ControlOptions } from './balancer';
import type { Monitor } from './monitor';

export const sibKeys = {
  training: defaulted(
    time(),
    '1s',
    "How long SIB offloads nothing, to learn the cache device's peak. Assumed.",
  ),
  saturation: defaulted(
    share(),
    '95%',
    'SIB offloads while the cache device is above this share of its peak. Assumed.',
  ),
  retrainAt: defaulted(
    share(),
    '10%',
    'SIB trains again when the share of writes or of hits has moved this far. At 100% it keeps its first peak. Assumed.',
  ),
};
type SibOptions = Options<typeof sibKeys> & ControlOptions;

/** The peak and the mix are taken over this many measurements, so that noise sets neither. */
const MEASUREMENTS_PER_WINDOW = 10;

/** What SIB knows a workload by: its shares of writes and of hits in the latest window. */
class Mix {
  writeShare = 0;
  hitShare = 0;
  private arrived = 0;
  private writes = 0;
  private lookups = 0;
  private hits = 0;

  constructor(private readonly monitor: Monitor) {}

  endWindow(): void {
    const { arrived, writes, lookups, hits } = this.monitor;
    this.writeShare = (writes - this.writes) / (arrived - this.arrived);
    this.hitShare = (hits - this.hits) / (lookups - this.lookups);
    this.arrived = arrived;
    this.writes = writes;
    this.lookups = lookups;
    this.hits = hits;
  }
}

class Sib implements Balancer {
  loadAdmit = 1;
  restarts = 0;
  private trainingEndsNs: number;
  private isTraining = true;
  private peakBytesPerNs = 0;
  private trainedWriteShare = 0;
  private trainedHitShare = 0;
  private measurements = 0;
  private readonly mix: Mix;
  private readonly served: TrafficWindow;
  /** The cache device's work in the current measurement, and in the current window. */
  private readonly device: TrafficWindow;
  private readonly window: TrafficWindow;
  private readonly timer: Timer;

  constructor(
    readonly dataAdmit: boolean,
    private readonly options: SibOptions,
    monitor: Monitor,
    private readonly simulation: Simulation,
  ) {
    const device = monitor.watch('device');
    this.served = new TrafficWindow(monitor, simulation);
    this.device = new TrafficWindow(device, simulation);
    this.window = new TrafficWindow(device, simulation);
    this.mix = new Mix(monitor);
    this.trainingEndsNs = options.training;
    this.timer = new Timer(simulation, () => this.tick());
    this.timer.start(options.interval);
  }

  private tick(): void {
    this.timer.start(this.options.interval);
    if (this.served.requests < this.options.minRequests) return;
    if (!this.isTraining) this.infer();
    this.served.restart();
    this.device.restart();
    if (++this.measurements % MEASUREMENTS_PER_WINDOW !== 0) return;
    this.mix.endWindow();
    if (this.isTraining) this.train();
    else if (this.hasWorkloadChanged()) this.startTraining();
    this.window.restart();
  }

  private startTraining(): void {
    this.restarts++;
    this.isTraining = true;
    this.loadAdmit = 1;
    this.peakBytesPerNs = 0;
    this.trainingEndsNs = this.simulation.nowNs + this.options.training;
  }

  private train(): void {
    this.peakBytesPerNs = Math.max(this.peakBytesPerNs, this.window.bytesPerNs);
    this.trainedWriteShare = this.mix.writeShare;
    this.trainedHitShare = this.mix.hitShare;
    this.isTraining = this.simulation.nowNs < this.trainingEndsNs;
  }

  private infer(): void {
    const { saturation, step } = this.options;
    const isSaturated = this.device.bytesPerNs > saturation * this.peakBytesPerNs;
    this.loadAdmit = Math.min(1, Math.max(0, this.loadAdmit + (isSaturated ? -step : step)));
  }

  private hasWorkloadChanged(): boolean {
    const { writeShare, hitShare } = this.mix;
    return (
      Math.max(Math.abs(writeShare - this.trainedWriteShare), Math.abs(hitShare - this.trainedHitShare)) >
      this.options.retrainAt
    );
  }
}

export const sibPlus: BalancerDeclaration<SibOptions> = {
  name: 'sib+',
  title: 'SIB+',
  description:
    "Learns the cache device's peak throughput, and offloads hits while it is near that (Wu 2022, §4.5.4). " +
    'It admits no read miss, so only writes fill the cache.',
  create: (options, monitor, simulation) => new Sib(false, options, monitor, simulation),
};

export const sibPlusPlus: BalancerDeclaration<SibOptions> = {
  name: 'sib++',
  title: 'SIB++',
  description: 'The same, but it admits read misses.',
  create: (options, monitor, simulation) => new Sib(true, options, monitor, simulation),
};
