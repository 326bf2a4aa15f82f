import { FLOAT_ZERO } from '../engine/floats';
import { type Continuation, Op, type Request, RequestQueue } from '../engine/request';
import { Bank } from '../engine/resources';
import { NS_PER_SECOND } from '../engine/simulation';
import { bandwidth, bytes, choice, count, number, time } from '../schema/fields';
import { idleWhen, under } from '../schema/idle';
import { defaulted, optional, type Options, options, required } from '../schema/structures';
import { Device, type DeviceContext, deviceKeys, type DeviceModel } from './device';
import { NO_SLOT, Window } from './hdd-window';
import { RealAddresses } from './real-addresses';

const keys = {
  ...deviceKeys,
  capacity: required(
    bytes({ min: 2 ** 20, max: 2 ** 48 }),
    'A small dataset lies on few tracks, and so needs only short seeks.',
  ),
  rpm: required(number(), 'Turns a minute.'),
  bandwidth: required(bandwidth(), 'How fast data passes under the head, at the first addresses.'),
  innerBandwidth: optional(
    bandwidth(),
    'The same at the last addresses, on the shortest tracks. If left out, all tracks are alike.',
  ),
  trackSeek: required(time(), 'The shortest seek.'),
  fullSeek: required(time(), 'The longest. In between, time grows with the root of the distance.'),
  overhead: required(time(), 'What every request spends in the driver and firmware.'),
  queueDepth: defaulted(count({ max: 1024 }), '32', 'How many requests it reorders. 1 is arrival order.'),
  reorder: defaulted(
    choice('order', ['nearest', 'soonest']),
    'nearest',
    'Which request goes next: the `nearest` track, or the `soonest` to come under the head, counting the turn of the platter.',
  ),
  maxWait: idleWhen(
    under('queueDepth', 1),
    defaulted(
      time(),
      '1s',
      'Once a request has waited this long in the drive, all that are there go before any that come later.',
    ),
  ),
  writeCache: required(
    count({ min: 0, max: 1024 }),
    'How many writes it acknowledges before they reach the platter. 0 turns the cache off.',
  ),
};
type HddOptions = Options<typeof keys>;

class Hdd extends Device {
  private readonly arm = new Bank(1);
  private readonly turnNs: number;
  private readonly nsPerByte: number;
  /** The share of the area within the outermost track that a byte takes. 0 if all tracks are alike. */
  private readonly areaPerByte: number;
  /** Requests that the drive has not taken yet. */
  private readonly outside = new RequestQueue();
  private readonly queued: Window;
  /** Copies of writes that have been acknowledged. */
  private readonly cached: Window;
  /** What is left of the first so many arrivals in `queued` is served before any other. */
  private overdue = 0;
  /** Null unless sizes are scaled. */
  private readonly real: RealAddresses | null;
  /** How many cached writes have reached the platter. */
  private destaged = 0;
  private isBusy = false;
  private headBytes = FLOAT_ZERO;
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
    const innerRadius = (settings.innerBandwidth ?? settings.bandwidth) / settings.bandwidth;
    this.areaPerByte = (1 - innerRadius ** 2) / this.capacityBytes;
    this.queued = new Window(settings.queueDepth, this.simulation);
    this.cached = new Window(settings.writeCache, this.simulation);
    const { scale } = this.simulation;
    this.real =
      scale > 1 && !context.hasRealAddresses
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
    if (isWritesTurn) return this.reachMedia(cached, this.next(cached, cached.arrivals));
    if (queued.length === 0) return;
    // A group of only the late ones would be small, and so scattered that a deep queue was slower than a shallow one.
    const oldestRank = queued.ranks[queued.oldest];
    if (oldestRank >= this.overdue && queued.hasWaited(this.settings.maxWait)) this.overdue = queued.arrivals;
    this.reachMedia(queued, this.next(queued, oldestRank < this.overdue ? this.overdue : queued.arrivals));
  }

  /** The slot to serve next, among the first `arrivals` that the window ever had. Of equals, it is the oldest. */
  private next(window: Window, arrivals: number): number {
    if (this.settings.reorder === 'nearest') return this.nearest(window, arrivals);
    // What follows on has been read ahead, though it has passed the head.
    const sequel = this.sequelIn(window, arrivals);
    return sequel === NO_SLOT ? this.soonest(window, arrivals) : sequel;
  }

  private nearest({ oldest, newer, ranks, addresses }: Window, arrivals: number): number {
    const { headBytes } = this;
    let best = NO_SLOT;
    let leastBytes = Infinity;
    for (let slot = oldest; slot !== NO_SLOT && ranks[slot] < arrivals; slot = newer[slot]) {
      const distanceBytes = Math.abs(addresses[slot] - headBytes);
      if (distanceBytes >= leastBytes) continue;
      best = slot;
      leastBytes = distanceBytes;
    }
    return best;
  }

  /** The oldest that starts where the head is, or `NO_SLOT`. A sector's list runs from its newest. */
  private sequelIn(window: Window, arrivals: number): number {
    const { firstInSector, nextInSector, ranks, addresses } = window;
    let best = NO_SLOT;
    for (
      let slot = firstInSector[this.sectorOf(window, this.headBytes)];
      slot !== NO_SLOT;
      slot = nextInSector[slot]
    )
      if (addresses[slot] === this.headBytes && ranks[slot] < arrivals) best = slot;
    return best;
  }

  /** It looks at the sectors as they come round, until they come later than the best so far. */
  private soonest({ firstInSector, nextInSector, ranks, addresses }: Window, arrivals: number): number {
    const sectors = firstInSector.length;
    const sectorNs = this.turnNs / sectors;
    // One sector more at each end is far more than rounding can move an address by.
    const passed = Math.floor(this.simulation.nowNs / sectorNs) - 1;
    let best = NO_SLOT;
    let leastNs = Infinity;
    for (let ahead = 0; ahead < sectors && (ahead - 3) * sectorNs < leastNs; ahead++) {
      for (
        let slot = firstInSector[(passed + ahead) & (sectors - 1)];
        slot !== NO_SLOT;
        slot = nextInSector[slot]
      ) {
        if (ranks[slot] >= arrivals) continue;
        const delayNs = this.positioningNs(addresses[slot]);
        if (delayNs > leastNs || (delayNs === leastNs && ranks[slot] > ranks[best])) continue;
        best = slot;
        leastNs = delayNs;
      }
    }
    return best;
  }

  /** In which of the window's parts of each turn an address comes under the head. */
  private sectorOf({ firstInSector: { length: sectors } }: Window, addressBytes: number): number {
    return Math.floor((this.spiralNs(addressBytes) / this.turnNs) * sectors) & (sectors - 1);
  }

  /** How long it takes to read from the first address to this one. A track's length, and so its rate, goes with its radius. */
  private spiralNs(addressBytes: number): number {
    const radius = Math.sqrt(1 - this.areaPerByte * Math.min(addressBytes, this.capacityBytes));
    return (2 * addressBytes * this.nsPerByte) / (1 + radius);
  }

  /** The seek to an address, and the wait for it to come round. */
  private positioningNs(addressBytes: number): number {
    const { turnNs, settings } = this;
    const distanceBytes = Math.abs(addressBytes - this.headBytes);
    const isSameTrack = distanceBytes * this.nsPerByte < turnNs;
    const seekNs = isSameTrack
      ? 0
      : settings.trackSeek +
        (settings.fullSeek - settings.trackSeek) * Math.sqrt(distanceBytes / this.capacityBytes);
    // The nanosecond keeps rounding from costing a turn.
    const turns = (this.spiralNs(addressBytes) - (this.simulation.nowNs + seekNs) + 1) / turnNs;
    return seekNs + (turns - Math.floor(turns)) * turnNs - 1;
  }

  private canTake({ op }: Request): boolean {
    const { queued, cached } = this;
    if (op === Op.Flush) return !this.isBusy && queued.length + cached.length === 0;
    return op === Op.Write && cached.limit > 0 ? cached.length < cached.limit : queued.length < queued.limit;
  }

  private take(request: Request): void {
    if (request.op === Op.Read || (request.op === Op.Write && this.cached.limit === 0)) {
      return this.enter(this.queued, request);
    }
    if (request.op === Op.Write) {
      const copy = this.simulation.requests.child(request, this.onMediaDone);
      copy.parent = null;
      this.enter(this.cached, copy);
    }
    request.wakeNs = this.simulation.nowNs + this.settings.overhead;
    this.simulation.schedule(request, this);
  }

  private enter(window: Window, request: Request): void {
    const { offsetBytes, sizeBytes, op } = request;
    const ownBytes = this.addressOf(request);
    const addressBytes =
      this.real === null
        ? ownBytes
        : this.real.of(ownBytes - offsetBytes, offsetBytes, sizeBytes, op === Op.Write);
    window.addresses[window.add(request, this.sectorOf(window, addressBytes))] = addressBytes;
  }

  private reachMedia(window: Window, slot: number): void {
    const { nowNs } = this.simulation;
    const addressBytes = window.addresses[slot];
    const request = window.take(slot);
    const transferNs = this.spiralNs(addressBytes + request.sizeBytes) - this.spiralNs(addressBytes);
    const isReadAhead = request.op === Op.Read && addressBytes === this.headBytes && this.readingSinceNs >= 0;
    const endNs = (isReadAhead ? this.readingSinceNs : nowNs + this.positioningNs(addressBytes)) + transferNs;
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
