// Splitting: the static baseline of Wu 2022, §4.2.
import { dataAt, deliver } from '../../../engine/contents/carry';
import type { Image } from '../../../engine/contents/image';
import type { Layer } from '../../../engine/layer';
import { mix32 } from '../../../engine/random';
import { type Continuation, Op, type Request, type RequestPool } from '../../../engine/request';
import { bytes, share } from '../../../schema/fields';
import { idleWhen, onObjects } from '../../../schema/idle';
import { defaulted, type Options, options, required } from '../../../schema/structures';
import { reportModel } from '../../shared/analytic-model';
import {
  deviceReference,
  type LayerContext,
  type LayerDeclaration,
  type Survivors,
} from '../../shared/declaration';
import { HitCounts } from '../../shared/hit-counts';
import { splitMeters } from './meters';
import { Stripes } from './stripes';

const keys = {
  device: required(deviceReference(), 'The faster of the two sides.'),
  share: required(share(), 'How much of the data lies on it. The rest is below.'),
  stripe: idleWhen(
    onObjects,
    defaulted(
      bytes({ min: 4096, max: 2 ** 30 }),
      '64KiB',
      'The unit that is dealt out, unless requests are objects.',
    ),
  ),
};
type SplitOptions = Options<typeof keys>;

class Split implements Layer, Continuation {
  private readonly requests: RequestPool;
  private readonly device: Layer;
  private readonly below: Layer;
  private readonly stripes: Stripes;
  private readonly stripeBytes: number;
  /** Generated objects are numbered in a row. Other ids are often aligned addresses, which an even deal would keep on one side. */
  private readonly scattersIds: boolean;
  /** A hit is a piece that the fast side serves. */
  private readonly counts = new HitCounts();

  constructor(settings: SplitOptions, context: LayerContext) {
    const { counts } = this;
    this.requests = context.simulation.requests;
    this.device = context.attach(settings.device);
    this.below = context.below;
    this.stripes = new Stripes(settings.share);
    this.stripeBytes = settings.stripe;
    this.scattersIds = context.workload.tenants.some(({ phases }) => phases[0].stream.kind !== 'generated');
    context.meters.ratio(
      'fastShare',
      'share',
      () => counts.hitBytes,
      () => counts.hitBytes + counts.missBytes,
    );
    reportModel('splitting', settings.device, counts, () => counts.hits + counts.misses, context);
  }

  submit(request: Request): void {
    // Trimming the fast side too would free nothing, as each stripe keeps its place.
    if (request.op === Op.Delete && !request.isObject) return this.below.submit(request);
    if (request.op === Op.Flush) {
      request.pending = 2;
      this.device.submit(this.requests.child(request, this));
      this.below.submit(this.requests.child(request, this));
    } else if (request.isObject) {
      const id = request.idLow ^ request.idHigh;
      this.send(request, this.stripes.isFast(request.file, (this.scattersIds ? mix32(id) : id) >>> 0));
    } else {
      this.cut(request);
    }
  }

  resume(piece: Request): void {
    const request = piece.parent as Request;
    if (request.op === Op.Read) deliver(request, request.offsetBytes + piece.skippedBytes, piece.data);
    this.requests.release(piece);
    if (--request.pending === 0) request.complete();
  }

  /** Makes one piece of each run of stripes on one side. */
  private cut(request: Request): void {
    const { stripes, stripeBytes } = this;
    const { file } = request;
    const endBytes = request.offsetBytes + request.sizeBytes;
    let startBytes = request.offsetBytes;
    request.pending = 0;
    do {
      const first = Math.floor(startBytes / stripeBytes);
      const isFast = stripes.isFast(file, first);
      let next = first + 1;
      while (next * stripeBytes < endBytes && stripes.isFast(file, next) === isFast) next++;
      const piece = this.requests.child(request, this);
      piece.skippedBytes = (startBytes - request.offsetBytes) | 0;
      piece.sizeBytes = (Math.min(endBytes, next * stripeBytes) - startBytes) | 0;
      piece.offsetBytes = startBytes - (isFast ? (first - stripes.fastBefore(file, first)) * stripeBytes : 0);
      if (request.data !== null) piece.data = dataAt(request, startBytes, piece.sizeBytes);
      startBytes = next * stripeBytes;
      request.pending++;
      this.send(piece, isFast);
    } while (startBytes < endBytes);
  }

  private send(request: Request, isFast: boolean): void {
    if (request.op <= Op.Write) this.counts.add(isFast, request.sizeBytes);
    (isFast ? this.device : this.below).submit(request);
  }
}

function recover(
  { share: fastShare, stripe }: SplitOptions,
  { below, devices: [fast], workload }: Survivors,
): Image {
  const stripes = new Stripes(fastShare);
  for (const { file, offsetBytes, sizeBytes } of fast.extents()) {
    for (let at = offsetBytes, length; at < offsetBytes + sizeBytes; at += length) {
      const place = Math.floor(at / stripe);
      const shiftBytes = workload.asObjects ? 0 : (stripes.stripeAt(file, place) - place) * stripe;
      length = Math.min(offsetBytes + sizeBytes, (place + 1) * stripe) - at;
      below.write(file, at + shiftBytes, fast.read(file, at, length));
    }
  }
  return below;
}

export const split: LayerDeclaration<SplitOptions> = {
  name: 'split',
  description:
    'Keeps a fixed share of the data on a faster device and the rest below, and never moves any (Wu 2022, §4.2).',
  options: options(keys),
  meters: splitMeters,
  create: (settings, context) => new Split(settings, context),
  recover,
};
