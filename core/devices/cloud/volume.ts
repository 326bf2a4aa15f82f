// A cloud's block volume. What sets its speed is no hardware, but the limits that it is sold with.
import { type Continuation, Op, type Request } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { Device, type DeviceContext, type DeviceModel } from '../device';
import { burstOf } from './burst';
import { type Instance, instanceIn } from './instance';
import { Latency } from './latency';
import { formatRate, type Limit, limitOf, reportLimits } from './limit';
import { volumeMeters } from './meters';
import { OperationCounter } from './operations';
import { chargeRequests } from './tariff';
import { type VolumeOptions, volumeOptions, volumeRent } from './volume-options';

function iopsLimit(settings: VolumeOptions, { simulation, name }: DeviceContext): Limit | null {
  const { iops, burstIops, burstTime, burstCredits } = settings;
  if (iops === undefined) return null;
  const burst = burstOf(iops, burstIops, burstTime);
  return limitOf(simulation, name, {
    measure: 'operations',
    rate: iops,
    burst: burst && { ...burst, credit: burstCredits ?? burst.credit },
  });
}

function bandwidthLimit(settings: VolumeOptions, { simulation, name }: DeviceContext): Limit | null {
  const { bandwidth, burstBandwidth, burstTime } = settings;
  if (bandwidth === undefined) return null;
  const burst = burstOf(bandwidth, burstBandwidth, burstTime);
  return limitOf(simulation, name, { measure: 'bytes', rate: bandwidth, burst });
}

class Volume extends Device {
  private readonly iops: Limit | null;
  private readonly bandwidth: Limit | null;
  private readonly instance: Instance | null;
  private readonly counter: OperationCounter;
  private readonly latency: Latency;
  private readonly nsPerByte: number;
  /** By operation, as the provider counts them. */
  private readonly operations = new Float64Array(2);
  /** The instance sees a request only once the volume's own limits have let it through. */
  private readonly afterOwnLimits: Continuation = { resume: (request) => this.send(request) };

  constructor(settings: VolumeOptions, context: DeviceContext) {
    super(settings, context);
    const { simulation, name, meters } = context;
    this.iops = iopsLimit(settings, context);
    this.bandwidth = bandwidthLimit(settings, context);
    this.instance = instanceIn(simulation);
    this.counter = new OperationCounter(settings.operationSize, settings.merges);
    this.latency = new Latency(settings, simulation.random(`device ${name}`));
    this.nsPerByte = NS_PER_SECOND / settings.transferRate;
    meters.rate('countedIops', 'rate', () => this.operations[Op.Read] + this.operations[Op.Write]);
    reportLimits(meters, [this.iops, this.bandwidth]);
    chargeRequests(context, settings.pricePerMillion, this.operations);
  }

  protected serve(request: Request): void {
    // A write is replicated before it completes, so a flush has nothing to do.
    if (request.op === Op.Flush) return this.finishNow(request);
    const { simulation, iops, bandwidth } = this;
    request.pending = this.counter.count(request);
    request.wakeNs = simulation.nowNs;
    if (iops !== null) request.wakeNs = iops.admit(request.pending);
    if (bandwidth !== null) request.wakeNs = Math.max(request.wakeNs, bandwidth.admit(request.sizeBytes));
    if (request.wakeNs > simulation.nowNs) simulation.schedule(request, this.afterOwnLimits);
    else this.send(request);
  }

  private send(request: Request): void {
    const { simulation, instance } = this;
    const op = request.op === Op.Read ? Op.Read : Op.Write;
    this.operations[op] += request.pending;
    request.wakeNs = Math.max(simulation.nowNs, request.arrivedNs + request.sizeBytes * this.nsPerByte);
    if (instance !== null) instance.holdForVolume(request, request.pending);
    request.wakeNs += this.latency.drawNs(op);
    simulation.schedule(request, this);
  }
}

export const volume: DeviceModel<VolumeOptions> = {
  name: 'volume',
  description:
    "A cloud's block volume. Requests wait for its limits on operations and bytes, and for those of the " +
    "hierarchy's `instance`, and then take their latency.",
  options: volumeOptions,
  meters: volumeMeters,
  typicalSizes: ['16KiB', '256KiB'],
  rent: volumeRent,
  summary: ({ iops, bandwidth }) =>
    [iops && formatRate(iops, 'operations'), bandwidth && formatRate(bandwidth, 'bytes')]
      .filter(Boolean)
      .join(', '),
  create: (settings, context) => new Volume(settings, context),
};
