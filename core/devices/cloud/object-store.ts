// A service such as Amazon S3. Every read is a GET and every write a PUT, on a connection of its own.
import { type Continuation, Op, type Request } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { bandwidth, bytes, count, mapped, rate } from '../../schema/fields';
import { idleWhen, lacking } from '../../schema/idle';
import { defaulted, optional, type Options, options, readWrite, required } from '../../schema/structures';
import { formatCapacity } from '../../schema/units';
import { Device, type DeviceContext, deviceKeys, type DeviceModel, type Rent } from '../device';
import { type Instance, instanceIn } from './instance';
import { Latency, latencyKeys } from './latency';
import { type Limit, limitOf, reportLimits } from './limit';
import { requestCostMeter } from './meters';
import {
  chargeFor,
  chargeRequests,
  chargesRequests,
  checkNotBought,
  GIB,
  monthlyPrice,
  requestPriceKeys,
} from './tariff';

/** Transfers take turns on the link in pieces of this size, so that a large object does not hold up small ones. */
const PIECE_BYTES = 2 ** 20;

const keys = {
  ...deviceKeys,
  capacity: optional(
    bytes({ min: 2 ** 20, max: 2 ** 52 }),
    "What it holds, and is paid for. If left out, the workload's data.",
  ),
  ...latencyKeys,
  connectionRate: required(readWrite(bandwidth()), "How fast one request's bytes move."),
  headStart: defaulted(bytes({ min: 0 }), '0B', 'So many of them come before it is held to that rate.'),
  headStartRate: idleWhen(
    lacking('headStart'),
    defaulted(bandwidth(), '625MB/s', 'How fast those move. Assumed: 5 Gb/s.'),
  ),
  bandwidth: optional(bandwidth(), "The client's link, which all connections share, in each direction."),
  maxIops: optional(readWrite(rate()), 'The most requests a second to each prefix. Others wait.'),
  prefixes: idleWhen(
    lacking('maxIops'),
    defaulted(count(), '1', 'How many the keys are spread over, evenly.'),
  ),
  pricePerGiBMonth: monthlyPrice(bytes({ min: 0 }), 'In dollars, for what it holds.'),
  ...requestPriceKeys,
};
type StoreOptions = Options<typeof keys>;

const DIRECTIONS = ['read', 'write'] as const;

class ObjectStore extends Device {
  /** These four are by operation. */
  private readonly gates: (Limit | null)[];
  private readonly links: (Limit | null)[];
  private readonly nsPerByte: Float64Array;
  private readonly served = new Float64Array(2);
  private readonly instance: Instance | null;
  private readonly latency: Latency;
  private readonly headBytes: number;
  private readonly headNsPerByte: number;
  private readonly nextPiece: Continuation = { resume: (request) => this.transfer(request) };

  constructor(settings: StoreOptions, context: DeviceContext) {
    super(settings, context);
    const { simulation, name, meters } = context;
    const { maxIops, prefixes, bandwidth: link, connectionRate } = settings;
    this.gates = DIRECTIONS.map((of) =>
      maxIops ? limitOf(simulation, name, { measure: 'operations', rate: maxIops[of] * prefixes, of }) : null,
    );
    this.links = DIRECTIONS.map(() =>
      link ? limitOf(simulation, name, { measure: 'bytes', rate: link, of: 'link' }) : null,
    );
    this.nsPerByte = Float64Array.from(DIRECTIONS, (each) => NS_PER_SECOND / connectionRate[each]);
    this.instance = instanceIn(simulation);
    this.latency = new Latency(settings, simulation.random(`device ${name}`));
    this.headBytes = settings.headStart;
    this.headNsPerByte = NS_PER_SECOND / settings.headStartRate;
    reportLimits(meters, [...this.gates, ...this.links]);
    chargeRequests(context, settings.pricePerMillion, this.served);
  }

  protected serve(request: Request): void {
    // A PUT that has completed is durable.
    if (request.op === Op.Flush) return this.finishNow(request);
    const op = request.op === Op.Read ? Op.Read : Op.Write;
    const gate = this.gates[op];
    request.pending = 0;
    request.wakeNs = (gate === null ? this.simulation.nowNs : gate.admit(1)) + this.latency.drawNs(op);
    this.simulation.schedule(request, this.nextPiece);
  }

  /** Moves the next piece. `pending` counts those before it. */
  private transfer(request: Request): void {
    const { simulation, instance } = this;
    const op = request.op === Op.Read ? Op.Read : Op.Write;
    const link = this.links[op];
    const doneBytes = request.pending++ * PIECE_BYTES;
    const pieceBytes = Math.min(PIECE_BYTES, request.sizeBytes - doneBytes);
    const earlyBytes = Math.max(0, Math.min(pieceBytes, this.headBytes - doneBytes));
    request.wakeNs =
      simulation.nowNs + earlyBytes * this.headNsPerByte + (pieceBytes - earlyBytes) * this.nsPerByte[op];
    if (link !== null) request.wakeNs = Math.max(request.wakeNs, link.admit(pieceBytes));
    if (instance !== null) instance.holdForNetwork(request, pieceBytes);
    const isLast = doneBytes + pieceBytes >= request.sizeBytes;
    if (isLast) this.served[op]++;
    simulation.schedule(request, isLast ? this : this.nextPiece);
  }
}

function rent(settings: StoreOptions, storedBytes: () => number | undefined): Rent | undefined {
  const { pricePerGiBMonth, pricePerMillion, capacity } = settings;
  if (!(pricePerGiBMonth ?? pricePerMillion)) return undefined;
  const heldBytes = pricePerGiBMonth ? (capacity ?? storedBytes()) : 0;
  return {
    monthlyDollars: heldBytes && chargeFor(pricePerGiBMonth, heldBytes, GIB),
    chargesRequests: chargesRequests(pricePerMillion),
    basis: heldBytes && capacity === undefined ? `for the ${formatCapacity(heldBytes)} in use` : undefined,
  };
}

export const objectStore: DeviceModel<StoreOptions> = {
  name: 'object-store',
  description:
    'A service such as Amazon S3. A request waits for the limit on requests and for its first byte, and ' +
    'then moves at the speed of one connection, over a link that all share.',
  options: mapped(options(keys), (settings) => {
    checkNotBought(settings);
    return settings;
  }),
  meters: requestCostMeter,
  typicalSizes: ['64KiB', '1MiB', '8MiB'],
  rent,
  create: (settings, context) => new ObjectStore(settings, context),
};
