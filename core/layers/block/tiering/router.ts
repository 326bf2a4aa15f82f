import { dataAt, deliver } from '../../../engine/contents/carry';
import type { Layer } from '../../../engine/layer';
import type { Random } from '../../../engine/random';
import { type Continuation, Op, type Request, type RequestPool } from '../../../engine/request';
import type { LayerContext } from '../../shared/declaration';
import type { Sides } from '../../shared/sides';
import type { Heat } from './heat';
import { Mover } from './mover';
import { PlacementLog, SLOTS_FILE } from './placement-log';
import type { TieringContext, TieringPolicy } from './policies/policy';
import { Place, type Segment, type Segments, SUBPAGE_BYTES } from './segments';

export interface RouterParts {
  segments: Segments;
  heat: Heat;
  sides: Sides;
  loads: TieringContext;
  policy: TieringPolicy;
}

/**
 * Sends each request to the tiers that hold its data. A part is what falls in one segment, which is its
 * `subject`. Its children go to one tier each, and on the fast one their `subject` is the slot.
 */
export class Router implements Layer {
  readonly log: PlacementLog;
  readonly mover: Mover;
  private readonly requests: RequestPool;
  private readonly random: Random;
  private readonly onPartDone: Continuation = { resume: (part) => this.finishPart(part) };
  private readonly onFastDone: Continuation = { resume: (io) => this.finish(io, Place.Fast) };
  private readonly onBelowDone: Continuation = { resume: (io) => this.finish(io, Place.Below) };

  constructor(
    private readonly parts: RouterParts,
    migrationRate: number,
    { simulation, name }: LayerContext,
  ) {
    const { segments, sides } = parts;
    this.requests = simulation.requests;
    this.random = simulation.random(`${name} routing`);
    this.log = new PlacementLog(simulation, segments, sides);
    this.mover = new Mover(simulation, segments, sides, this.log, migrationRate, {
      resume: (part) => this.route(part),
    });
  }

  submit(request: Request): void {
    if (request.op === Op.Flush) return this.log.flush(request);
    if (request.op === Op.Delete) return this.delete(request);
    const { segments, heat } = this.parts;
    const { segmentBytes } = segments;
    const endBytes = request.offsetBytes + request.sizeBytes;
    const isWrite = request.op === Op.Write;
    let index = Math.floor(request.offsetBytes / segmentBytes);
    request.pending = 0;
    do {
      const segment = segments.at(request.file, index);
      const part = this.requests.child(request, this.onPartDone);
      part.isObject = false;
      part.subject = segment.id;
      part.offsetBytes = Math.max(request.offsetBytes, segment.homeBytes);
      part.sizeBytes = (Math.min(endBytes, segment.homeBytes + segmentBytes) - part.offsetBytes) | 0;
      request.pending++;
      segment.tenant = request.tenant;
      if (segment.place === Place.Nowhere) this.allocate(segment, part);
      heat.count(segment, isWrite);
      if (isWrite && segment === this.mover.moving) this.mover.blocked.push(part);
      else this.route(part);
    } while (++index * segmentBytes < endBytes);
  }

  private finish(io: Request, tier: Place): void {
    const { segments, loads } = this.parts;
    const part = io.parent as Request;
    const request = part.parent as Request;
    const segment = segments.all[part.subject];
    const isFast = tier === Place.Fast;
    (isFast ? loads.fast : loads.below).traffic.countCompletion(io);
    if (isFast) io.offsetBytes += segment.homeBytes - io.subject * segments.segmentBytes;
    if (io.op === Op.Read) {
      if (isFast) segments.readsInFlight[io.subject]--;
      if (io.data !== null) deliver(request, io.offsetBytes, io.data);
    } else {
      if (segment.subpages !== null) this.invalidateOtherCopy(segment, segment.subpages, io, tier);
      if (--segment.writesInFlight === 0 && segment === this.mover.moving) this.mover.drained();
    }
    this.requests.release(io);
    if (--part.pending === 0) part.complete();
  }

  private finishPart(part: Request): void {
    const request = part.parent as Request;
    this.requests.release(part);
    if (--request.pending === 0) request.complete();
  }

  /** Data from before the run lies below. A segment whose first use is a write at its start is taken to be new. */
  private allocate(segment: Segment, first: Request): void {
    const { segments, policy } = this.parts;
    const isNew = first.op === Op.Write && first.offsetBytes === segment.homeBytes;
    const isFast = isNew && segments.free > 0 && !this.random.chance(policy.offloadRatio);
    if (isFast) segments.takeSlot(segment);
    segments.settle(segment, isFast ? Place.Fast : Place.Below);
  }

  private route(part: Request): void {
    const segment = this.parts.segments.all[part.subject];
    const { subpages, homeBytes } = segment;
    part.pending = 0;
    if (subpages === null) return this.send(part, segment.place, 0, part.sizeBytes);
    const chosen = this.random.chance(this.parts.policy.offloadRatio) ? Place.Below : Place.Fast;
    const startBytes = (part.offsetBytes - homeBytes) | 0;
    const endBytes = startBytes + part.sizeBytes;
    let runBytes = startBytes;
    let runTier = chosen;
    for (let at = startBytes, next; at < endBytes; at = next) {
      const subpage = (at / SUBPAGE_BYTES) | 0;
      next = Math.min(endBytes, (subpage + 1) * SUBPAGE_BYTES);
      const tier = tierFor(part.op, next - at, subpages[subpage], chosen);
      if (tier !== runTier && at > runBytes) this.send(part, runTier, runBytes - startBytes, at - runBytes);
      if (tier !== runTier) runBytes = at;
      runTier = tier;
    }
    this.send(part, runTier, runBytes - startBytes, endBytes - runBytes);
  }

  private send(part: Request, tier: Place, skippedBytes: number, sizeBytes: number): void {
    const { segments, sides, loads } = this.parts;
    const segment = segments.all[part.subject];
    const request = part.parent as Request;
    const io = this.requests.child(part, tier === Place.Fast ? this.onFastDone : this.onBelowDone);
    part.pending++;
    io.offsetBytes += skippedBytes;
    io.sizeBytes = sizeBytes;
    if (io.op === Op.Write) {
      segment.writesInFlight++;
      if (request.data !== null) io.data = dataAt(request, io.offsetBytes, sizeBytes);
    }
    (tier === Place.Fast ? loads.fast : loads.below).traffic.countArrival();
    if (tier !== Place.Fast) return sides.below.submit(io);
    if (io.op === Op.Read) segments.readsInFlight[segment.slot]++;
    io.subject = segment.slot;
    io.file = SLOTS_FILE;
    io.offsetBytes += segment.slot * segments.segmentBytes - segment.homeBytes;
    sides.device.submit(io);
  }

  /** Only once a write has completed, as until then reads must go to a copy that is whole. */
  private invalidateOtherCopy(segment: Segment, subpages: Uint8Array, write: Request, tier: Place): void {
    const startBytes = (write.offsetBytes - segment.homeBytes) | 0;
    const endBytes = startBytes + write.sizeBytes;
    for (let subpage = (startBytes / SUBPAGE_BYTES) | 0; subpage * SUBPAGE_BYTES < endBytes; subpage++) {
      const isWhole = subpage * SUBPAGE_BYTES >= startBytes && (subpage + 1) * SUBPAGE_BYTES <= endBytes;
      // A write to part of a subpage has lost if a write to all of the other copy finished meanwhile.
      if (!isWhole && !(subpages[subpage] & tier)) continue;
      if ((subpages[subpage] ^ tier) & Place.Fast) this.parts.segments.markUnlogged(segment);
      subpages[subpage] = tier;
      segment.hasStaleCopy = true;
    }
  }

  /** Frees the segments that it covers whole, unless they are in use. */
  private delete(request: Request): void {
    const { segments, sides } = this.parts;
    const end = Math.floor((request.offsetBytes + request.sizeBytes) / segments.segmentBytes);
    for (let index = Math.ceil(request.offsetBytes / segments.segmentBytes); index < end; index++) {
      const segment = segments.find(request.file, index);
      if (segment?.writesInFlight === 0 && !segment.isPlanned) segments.settle(segment, Place.Nowhere);
    }
    request.isObject = false;
    sides.below.submit(request);
  }
}

/** A write to a whole subpage can go to either copy. Anything else needs a valid one, and small writes must agree on which. */
function tierFor(op: Op, sizeBytes: number, valid: Place, chosen: Place): Place {
  if (op === Op.Read) return valid & chosen ? chosen : valid;
  if (sizeBytes === SUBPAGE_BYTES) return chosen;
  return valid === Place.Both ? Place.Fast : valid;
}
