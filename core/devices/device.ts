import type { Image } from '../engine/contents/image';
import { FLOAT_ZERO } from '../engine/floats';
import { hashKey } from '../engine/key-table';
import type { Layer } from '../engine/layer';
import type { MeterGroup } from '../engine/meters';
import { type Continuation, Op, type Request } from '../engine/request';
import { NS_PER_SECOND, type Simulation } from '../engine/simulation';
import { bytes, type Field, field, flag, withInfo } from '../schema/fields';
import { idleWhen, under } from '../schema/idle';
import type { MeterTable } from '../schema/meters';
import { type Declaration, defaulted, optional, type Options, options } from '../schema/structures';
import { formatQuantity } from '../schema/units';
import { networkKeys } from './network';
import { priceKeys } from './price-keys';

/** A device with its name resolved and its options parsed. */
export interface DeviceSpec {
  name: string;
  model: string;
  options: unknown;
}

/** A key that names a device. The resolver has replaced the name by the time the field is parsed. */
export function deviceReference(): Field<DeviceSpec> {
  const form = 'the name of a device or preset';
  return withInfo(
    field(form, (resolved) => resolved as DeviceSpec),
    { form, refersTo: 'device' },
  );
}

/** What a workload writes on a device again and again. */
export interface LongUse {
  writtenBytes: number;
  /** How much data is only read, for each byte of that. */
  restingRatio?: number;
  /** The written parts that hold data from the start. Each is written in order, or else at random in pieces of `pieceBytes`. */
  ranges: { file: number; offsetBytes: number; sizeBytes: number; pieceBytes?: number }[];
}

export interface DeviceContext {
  simulation: Simulation;
  /** Unique within the hierarchy. */
  name: string;
  meters: MeterGroup;
  /** Set for a steady start, if the model is `wornBy` it. Sizes are those of the miniature. */
  longUse?: LongUse;
  /** The name of the array that it is part of, if any. */
  holder?: string;
  /** Whether the array that it is in has already spread the addresses of a miniature over the real capacity. */
  hasRealAddresses?: boolean;
  /** Puts something in front of it, and of each of its members. */
  watch?(inner: Layer, device: { name: string; spec: DeviceSpec; holder?: string }): Layer;
}

/** The most that a device acknowledges before it is durable. */
export interface WriteCache {
  maxBytes?: number;
  maxWrites?: number;
}

/** What a provider charges for a device. */
export interface Rent {
  /** Without requests. `pricePerMonth` replaces it. Absent if it depends on a size that is not known. */
  monthlyDollars: number | undefined;
  /** If so, the device adds what it has charged to `simulation.charges`. */
  chargesRequests?: boolean;
  /** What a reader could not tell from its keys, such as "for the 4 TB of data". */
  basis?: string;
}

/** Something within a device that reports under a name of its own. Its `meters` go by the options of the whole. */
export type DevicePart = { name: string } & (
  { device: DeviceSpec } | { meters: MeterTable<{ options: unknown }> }
);

export interface DeviceModel<O = unknown> extends Declaration<O> {
  /** What it reports beyond `deviceMeters`. */
  meters?: MeterTable<{ options: O }>;
  parts?(options: O, name: string): DevicePart[];
  /** The request sizes that show the device best, for its profile. */
  typicalSizes?: string[];
  /** For `mode: crash`. Without one, a completed write is durable. */
  writeCache?(options: O): WriteCache | undefined;
  /** For `start: steady`: the room that must turn over before it is as long use leaves it, if writing so much changes it. */
  wornBy?(
    options: O,
    writtenBytes: number,
    restingRatio?: number,
  ): { sizeBytes: number; unitBytes: number; enoughUnits: number } | undefined;
  /** The devices that it is built of, one entry for each. With no price of its own, it costs what they do. */
  members?(options: O): DeviceSpec[];
  /** Undefined if it has none of the model's own prices. */
  rent?(options: O, storedBytes: () => number | undefined): Rent | undefined;
  /** A few words for the hierarchy's picture, such as what is provisioned. */
  summary?(options: O): string;
  create(options: O, context: DeviceContext): Device;
  /** For `mode: crash`, if it is built of other devices: what it shows, from what they kept, in the order attached. */
  recover?(options: O, kept: Image[]): Image;
}

/** The keys of every model. */
export const deviceKeys = {
  capacity: optional(bytes({ min: 2 ** 20, max: 2 ** 48 }), 'Addresses past it wrap round, with a warning.'),
  ...priceKeys,
  persistent: defaulted(flag(), 'true', 'Whether it keeps its data without power.'),
  atomicWrite: idleWhen(
    under('persistent', false),
    defaulted(bytes(), '4KiB', 'What a power cut cannot tear.'),
  ),
  network: optional(options(networkKeys), 'Puts it behind a network, with the keys of that layer.'),
};
export type DeviceOptions = Options<typeof deviceKeys>;

/** Of all its DIMMs, if it has several. */
export function capacityOf(device: DeviceSpec): number | undefined {
  const { capacity, dimms = 1 } = device.options as DeviceOptions & { dimms?: number };
  return capacity && capacity * dimms;
}

const UNBOUNDED_BYTES = 2 ** 52;
const FILE_ALIGNMENT_BYTES = 2 ** 20;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** How far into a device a file or volume starts. They start as far from each other as can be. */
export function startShareOf(file: number): number {
  const turns = file * GOLDEN_RATIO;
  // Several times quicker than `% 1`.
  return turns - Math.trunc(turns);
}

const REMEMBERED_BITS = 5;

/** Finds where requests start. Its numbers are fields, which are not boxed when a long caller cannot have it inlined. */
export class Locator {
  addressBytes = FLOAT_ZERO;
  /** By a hash of a recent file: that file, and where it starts. File 0 starts at 0, so they begin true. */
  private readonly files = new Int32Array(1 << REMEMBERED_BITS);
  private readonly basesBytes = new Float64Array(1 << REMEMBERED_BITS);

  constructor(private readonly capacityBytes: number) {}

  locate({ file, offsetBytes }: Pick<Request, 'file' | 'offsetBytes'>): void {
    const slot = hashKey(file, 0, 0) >>> (32 - REMEMBERED_BITS);
    if (this.files[slot] !== file) this.remember(slot, file);
    this.addressBytes = this.basesBytes[slot] + offsetBytes;
    if (this.addressBytes >= this.capacityBytes) this.addressBytes %= this.capacityBytes;
  }

  private remember(slot: number, file: number): void {
    this.files[slot] = file;
    this.basesBytes[slot] =
      Math.floor((startShareOf(file) * this.capacityBytes) / FILE_ALIGNMENT_BYTES) * FILE_ALIGNMENT_BYTES;
  }
}

/** The bottom of a stack. A model says when each request finishes; this class keeps the accounts. */
export abstract class Device implements Layer, Continuation {
  readonly capacityBytes: number;
  readonly isPersistent: boolean;
  protected readonly simulation: Simulation;
  protected readonly name: string;
  protected locator: Locator;
  private reads = 0;
  private writes = 0;
  private readBytes = FLOAT_ZERO;
  private writeBytes = FLOAT_ZERO;
  private latencySumNs = FLOAT_ZERO;
  /** An array warns for its members. */
  private mayWarnOfOverflow: boolean;

  constructor(
    { capacity, pricePerGB, persistent }: DeviceOptions,
    { simulation, name, meters, holder }: DeviceContext,
  ) {
    this.simulation = simulation;
    this.name = name;
    this.capacityBytes = capacity ?? UNBOUNDED_BYTES;
    this.locator = new Locator(this.capacityBytes);
    this.isPersistent = persistent;
    this.mayWarnOfOverflow = holder === undefined;
    const requests = (): number => this.reads + this.writes;
    meters.total('reads', 'number', () => this.reads);
    meters.total('writes', 'number', () => this.writes);
    meters.total('bytesRead', 'bytes', () => this.readBytes);
    meters.total('bytesWritten', 'bytes', () => this.writeBytes);
    meters.rate('iops', 'rate', requests);
    meters.rate('bandwidth', 'bandwidth', () => this.readBytes + this.writeBytes);
    meters.ratio('latencyMean', 'time', () => this.latencySumNs / NS_PER_SECOND, requests);
    if (capacity !== undefined) meters.constant('capacity', 'bytes', capacity);
    if (pricePerGB !== undefined) meters.constant('pricePerGB', 'number', pricePerGB);
  }

  submit(request: Request): void {
    request.arrivedNs = this.simulation.nowNs;
    if (request.op === Op.Delete) return this.finishNow(request);
    if (request.offsetBytes + request.sizeBytes > this.capacityBytes && !request.isObject) this.overflow();
    this.serve(request);
  }

  /** Serves a read, write or flush. Must lead to one `simulation.schedule(request, this)`, for when it ends. */
  protected abstract serve(request: Request): void;

  resume(request: Request): void {
    if (request.op === Op.Read) {
      this.reads++;
      this.readBytes += request.sizeBytes;
    } else if (request.op === Op.Write) {
      this.writes++;
      this.writeBytes += request.sizeBytes;
    }
    if (request.op <= Op.Write) this.latencySumNs += this.simulation.nowNs - request.arrivedNs;
    request.complete();
  }

  protected finishNow(request: Request): void {
    request.wakeNs = this.simulation.nowNs;
    this.simulation.schedule(request, this);
  }

  /** Where a request starts on the device. */
  protected addressOf(request: Pick<Request, 'file' | 'offsetBytes'>): number {
    this.locator.locate(request);
    return this.locator.addressBytes;
  }

  private overflow(): void {
    if (!this.mayWarnOfOverflow) return;
    this.mayWarnOfOverflow = false;
    this.simulation.warnings.add(wrappingRound(this.name, this.capacityBytes));
  }
}

export function wrappingRound(name: string, capacityBytes: number): string {
  const capacity = formatQuantity(capacityBytes, 'bytes');
  return `addresses go past the ${capacity} of ${name} and wrap round; raise its \`capacity\``;
}
