import { type Continuation, Op, type Request, RequestQueue } from '../engine/request';
import { Bank } from '../engine/resources';
import { NS_PER_SECOND } from '../engine/simulation';
import { bandwidth, bytes, count, number, time } from '../schema/fields';
import { idleWhen, under } from '../schema/idle';
import { defaulted, type Options, options, required } from '../schema/structures';
import { Device, type DeviceContext, deviceKeys, type DeviceModel } from './device';
import { RealAddresses } from './real-addresses';

const keys = {
  ...deviceKeys,
  capacity: required(
    bytes({ min: 2 ** 20, max: 2 ** 48 }),
    'A small dataset lies on few tracks, and so needs only short seeks.',
  ),
  rpm: required(number(), 'Turns a minute.'),
  bandwidth: required(bandwidth(), 'How fast data passes under the head.'),
  trackSeek: required(time(), 'The shortest seek.'),
  fullSeek: required(time(), 'The longest. In between, time grows with the root of the distance.'),
  overhead: required(time(), 'What every request spends in the driver and firmware.'),
  queueDepth: defaulted(
    count({ max: 1024 }),
    '32',
    'How many requests it reorders, nearest first. 1 is arrival order.',
  ),
  maxWait: idleWhen(
    under('queueDepth', 1),
    defaulted(
      time(),
      '1s',
      'Requests that have waited this long in the drive go before all others, wherever they are.',
    ),
  ),
  writeCache: required(
    count({ min: 0, max: 1024 }),
    'How many writes it acknowledges before they reach the platter. 0 turns the cache off.',
  ),
};
type HddOptions = Options<typeof keys>;

/** Requests that wait for the head, in arrival order, with their addresses beside them for a quick search. */
class Window {
  readonly addresses: Float64Array;
  /** When the drive took each. It knows nothing of the wait before that. */
  readonly takenNs: Float64Array;
  readonly requests: Request[] = [];
  length = 0;

  constructor(
    readonly limit: number,
    private readonly clock: { readonly nowNs: number },
  ) {
    this.addresses = new Float64Array(limit);
    this.takenNs = new Float64Array(limit);
  }

  add(request: Request, addressBytes: number): void {
    this.addresses[this.length] = addressBytes;
    this.takenNs[this.length] = this.clock.nowNs;
    this.requests[this.length++] = request;
  }

  /** How many have waited longer than that. They are the first so many. */
  olderThan(waitNs: number): number {
    let count = 0;
    while (count < this.length && this.clock.nowNs - this.takenNs[count] > waitNs) count++;
    return count;
  }

  /** Among the first `count`. */
  nearest(headBytes: number, count: number): number {
    const { addresses } = this;
    let best = 0;
    let least = Infinity;
    for (let index = 0; index < count; index++) {
      const distance = Math.abs(addresses[index] - headBytes);
      best = distance < least ? index : best;
      least = Math.min(distance, least);
    }
    return best;
  }

  take(index: number): Request {
    const { addresses, takenNs, requests } = this;
    const request = requests[index];
    for (this.length--; index < this.length; index++) {
      addresses[index] = addresses[index + 1];
      takenNs[index] = takenNs[index + 1];
      requests[index] = requests[index + 1];
    }
    return request;
  }
}

class Hdd extends Device {
  private readonly arm = new Bank(1);
  private readonly turnNs: number;
  private readonly nsPerByte: number;
  /** Requests that the drive has not taken yet. */
  private readonly outside = new RequestQueue();
  private readonly queued: Window;
  /** Copies of writes that have been acknowledged. */
  private readonly cached: Window;
  /** How many of the oldest in `queued` are served, nearest first, before any other. */
  private overdue = 0;
  /** Null unless sizes are scaled. */
  private readonly real: RealAddresses | null;
  /** How many cached writes have reached the platter. */
  private destaged = 0;
  private isBusy = false;
  private headBytes = 0;
  /** When the head passed there, if it was reading and so has read on; otherwise -1. */
  private readingSinceNs = -1;
  private readonly onMediaDone: Continuation = { resume: (request) => this.leaveMedia(request) };

  constructor(
    private readonly settings: HddOptions,
    context: DeviceContext,
  ) {
    super(settings, context);
    this.turnNs = (60 * NS_PER_SECOND) / settings.rpm;
    this.nsPerByte = NS_PER_SECOND / settings.bandwidth;
    this.queued = new Window(settings.queueDepth, this.simulation);
    this.cached = new Window(settings.writeCache, this.simulation);
    const { scale } = this.simulation;
    this.real =
      scale > 1
        ? new RealAddresses(scale, this.capacityBytes, this.simulation.random(`device ${this.name}`))
        : null;
    context.meters.utilisation([this.arm]);
    context.meters.reservoir(
      'dirty',
      Infinity,
      () => this.cached.length,
      () => this.destaged,
    );
  }

  protected serve(request: Request): void {
    this.outside.push(request);
    this.advance();
  }

  /** Takes in what it has room for, and keeps the head at work. */
  private advance(): void {
    const { outside, queued, cached } = this;
    while (outside.first !== null && this.canTake(outside.first)) this.take(outside.shift() as Request);
    if (this.isBusy) return;
    // Cached writes wait for an idle moment, unless they fill the cache.
    const isWritesTurn = cached.length > 0 && (queued.length === 0 || cached.length === cached.limit);
    if (isWritesTurn) return this.reachMedia(cached, cached.nearest(this.headBytes, cached.length));
    if (queued.length === 0) return;
    if (this.overdue === 0) this.overdue = queued.olderThan(this.settings.maxWait);
    const candidates = this.overdue > 0 ? this.overdue-- : queued.length;
    this.reachMedia(queued, queued.nearest(this.headBytes, candidates));
  }

  private canTake({ op }: Request): boolean {
    const { queued, cached } = this;
    if (op === Op.Flush) return !this.isBusy && queued.length + cached.length === 0;
    return op === Op.Write && cached.limit > 0 ? cached.length < cached.limit : queued.length < queued.limit;
  }

  private take(request: Request): void {
    if (request.op === Op.Read || (request.op === Op.Write && this.cached.limit === 0)) {
      return this.queued.add(request, this.placeOf(request));
    }
    if (request.op === Op.Write) {
      const copy = this.simulation.requests.child(request, this.onMediaDone);
      copy.parent = null;
      this.cached.add(copy, this.placeOf(request));
    }
    request.wakeNs = this.simulation.nowNs + this.settings.overhead;
    this.simulation.schedule(request, this);
  }

  private placeOf(request: Request): number {
    if (this.real === null) return this.addressOf(request);
    const { offsetBytes, sizeBytes, op } = request;
    return this.real.of(this.addressOf(request) - offsetBytes, offsetBytes, sizeBytes, op === Op.Write);
  }

  private reachMedia(window: Window, index: number): void {
    const { turnNs, nsPerByte, settings } = this;
    const { nowNs } = this.simulation;
    const addressBytes = window.addresses[index];
    const request = window.take(index);
    const transferNs = request.sizeBytes * nsPerByte;
    const distanceBytes = Math.abs(addressBytes - this.headBytes);
    let endNs = this.readingSinceNs + transferNs;
    if (request.op !== Op.Read || distanceBytes > 0 || this.readingSinceNs < 0) {
      const isSameTrack = distanceBytes * nsPerByte < turnNs;
      const seekNs = isSameTrack
        ? 0
        : settings.trackSeek +
          (settings.fullSeek - settings.trackSeek) * Math.sqrt(distanceBytes / this.capacityBytes);
      // Addresses spiral past the head at the transfer rate. The nanosecond keeps rounding from costing a turn.
      const turns = (addressBytes * nsPerByte - (nowNs + seekNs) + 1) / turnNs;
      endNs = nowNs + seekNs + (turns - Math.floor(turns)) * turnNs - 1 + transferNs;
    }
    this.isBusy = true;
    this.headBytes = addressBytes + request.sizeBytes;
    this.readingSinceNs = request.op === Op.Read ? endNs : -1;
    request.wakeNs = this.arm.serve(0, nowNs, Math.max(0, endNs - nowNs));
    this.simulation.schedule(request, this.onMediaDone);
  }

  private leaveMedia(request: Request): void {
    this.isBusy = false;
    if (request.owner === this.onMediaDone) {
      this.destaged++;
      this.simulation.requests.release(request);
    } else {
      request.wakeNs += this.settings.overhead;
      this.simulation.schedule(request, this);
    }
    this.advance();
  }
}

export const hdd: DeviceModel<HddOptions> = {
  name: 'hdd',
  description:
    'One head that seeks, waits for the platter to turn and reads ahead, behind a reordering queue and a write cache.',
  options: options(keys),
  typicalSizes: ['4KiB', '64KiB', '1MiB'],
  writeCache: ({ writeCache }) => ({ maxWrites: writeCache }),
  create: (settings, context) => new Hdd(settings, context),
};
