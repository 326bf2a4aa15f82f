import type { AttachedDevice } from '../../devices/attach';
import type { DeviceSpec } from '../../devices/device';
import type { UntimedLayer } from '../../engine/batch';
import type { Image } from '../../engine/contents/image';
import type { Layer, Understanding } from '../../engine/layer';
import type { MeterGroup } from '../../engine/meters';
import type { Simulation } from '../../engine/simulation';
import type { Future } from '../../eviction/future';
import type { MeterTable } from '../../schema/meters';
import type { Declaration } from '../../schema/structures';
import { quote } from '../../schema/suggest';
import { formatQuantity } from '../../schema/units';
import type { TenantSpec, WorkloadSpec } from '../../workloads/spec';
import type { LayerPreset } from './presets';
import type { Store } from './stores';

export { deviceReference } from '../../devices/device';
export type { AttachedDevice };

/** `profile` is what running a workload by itself does. */
export type Mode = 'timed' | 'hits' | 'crash' | 'profile';

/** A layer of a hierarchy, with its options parsed. */
export interface LayerSpec {
  kind: string;
  name: string;
  options: unknown;
}

/** What sizing a layer may need to know. Policies never see it. */
export interface WorkloadFacts {
  /** Whether each request is one object, rather than a range of blocks. */
  asObjects: boolean;
  startsSteady?: boolean;
  /** Empty unless the workload has `tenants`. */
  tenantNames: string[];
  /** By a request's `tenant`. There is always at least one. */
  tenants: TenantSpec[];
  /** Set where objects' ids are numbers below its length: each one's hash. */
  denseHashes?: Int32Array;
  /** The bytes in the distinct objects, or blocks of this size, that the workload touches. */
  footprintBytes(blockBytes: number): number;
  /** A file's length when the run starts: -1 if it does not exist, and Infinity where a trace does not say. */
  initialBytes(file: number): number;
  /** Whether a fio job's file starts allocated but unwritten. Undefined for any other workload's. */
  isUnwritten?(file: number): boolean | undefined;
  /** The distance between neighbouring items of a generated workload, or else the size of the first request. */
  itemBytes(): number;
  /** The mean size of the first few thousand reads and writes. */
  meanRequestBytes(): number;
  /** The files that are known to exist at the start. A trace's are not. */
  initialFiles(): { file: number; sizeBytes: number }[];
}

export interface UntimedContext {
  simulation: Simulation;
  /** Unique within the hierarchy. */
  name: string;
  meters: MeterGroup;
  /** Where the top cache reports each tenant's hits. Empty for other layers. */
  tenantMeters: MeterGroup[];
  workload: WorkloadFacts;
  /** For a layer that `needsFuture`. */
  future?: Future;
}

/** What decides which meters a layer has in a run. */
export interface LayerInRun<O = unknown> {
  options: O;
  mode: Mode;
  /** Whether the requests that arrive here are objects. */
  asObjects: boolean;
  /** Whether the level below is the device that the stack ends in. */
  isLowest: boolean;
  /** For a meter that is kept for each tenant, just that one. */
  tenants: TenantSpec[];
}

/** What a layer declares for the layers below it to see, so that none needs to know another's name. */
export interface LayerTraits {
  /** Which part of the kernel it is. Only the top part pays for the system call. */
  kernelPart?: 'file system' | 'file cache' | 'block driver';
  /** Whether it keeps each tenant's data apart, and at most its `cacheSize` of that. */
  cachesEachTenant?: boolean;
}

export interface LayerContext extends UntimedContext {
  below: Layer;
  belowUnderstands: Understanding;
  /** The device that the stack ends in. */
  bottom: Omit<AttachedDevice, 'submit'>;
  /** Whether `below` is that device. */
  isLowest: boolean;
  /** The kinds of the layers above, top first. */
  above: string[];
  /** The same with their options; none if left out. */
  aboveSpecs?: LayerSpec[];
  /** What those layers declare of themselves; nothing if left out. */
  aboveTraits?: LayerTraits[];
  /** Builds a device for this layer's own use. */
  attach(device: DeviceSpec): AttachedDevice;
  /** A new copy of the stack below, in a simulation of its own, for a layer to measure before the run. */
  rehearse(): { simulation: Simulation; below: Layer };
}

/** All that is left after a power cut. Recovery may change these images, and return one of them. */
export interface Survivors {
  /** What the level below shows after its own recovery. */
  below: Image;
  /** In the order attached. A volatile one is blank. */
  devices: Image[];
  workload: WorkloadFacts;
  above: LayerContext['above'];
}

export interface LayerDeclaration<O = unknown> extends Declaration<O>, LayerTraits {
  /** Real systems' settings. The options must then have `preset: presetKey(presets)`. */
  presets?: readonly LayerPreset[];
  /** All that it reports. If left out, a notebook cannot know them before a run, and takes any name on trust. */
  meters?: MeterTable<LayerInRun<O>>;
  /** Whether it counts hits and misses. */
  isCache?: boolean;
  /** Whether it sends ranges of blocks down, even when it is sent objects. */
  makesBlocks?: boolean;
  /** Whether it writes to the end of a log, so that what a workload overwrites is not overwritten below. */
  onlyAppends?: boolean;
  /** Whether it packs small items into pages, and lays out its own long use, so that one read for each page warms the stack. */
  packsItems?: boolean;
  /** What the layers below find at the start, if it keeps the workload's data in files of its own. */
  filesBelow?(options: O, workload: WorkloadFacts): Partial<WorkloadFacts>;
  /** `as below` for a layer that passes on whatever it is sent. */
  understands?: Understanding | 'as below';
  /** Throws a `Rejection` if the options, with the sweep applied, cannot serve this run. */
  validate?(options: O, run: { mode: Mode; asObjects: boolean; workload: WorkloadSpec }): void;
  /** Whether the options only make sense if each request is one object. */
  impliesObjects?(options: O): boolean;
  /** Whether the run must first be rehearsed, for the layer to record its lookups. */
  needsFuture?(options: O): boolean;
  /** For `start: steady`: the room that it fills with data. */
  stores?(options: O, workload: WorkloadFacts): Store[];
  /** The same layer for so many times less data. What it does by the clock to make room happens as much sooner. */
  smaller?(options: O, scale: number): O;
  /** What it takes of its `device` beyond a `size` of so many bytes, which is paid for too. */
  extraBytes?(options: O, sizeBytes: number): number;
  /** A few words for the hierarchy's picture. */
  summary?(options: O): string;
  create(options: O, context: LayerContext): Layer;
  /** The layer for `mode: hits`, if it has a meaning there. `below` is null above the device. */
  createUntimed?(options: O, context: UntimedContext, below: UntimedLayer | null): UntimedLayer;
  /** For `mode: crash`: what a reader above sees once the layer has recovered. */
  recover?(options: O, survivors: Survivors): Image;
}

/** The first of 16 volumes in the level below that a layer can keep for itself. No workload or other layer uses them. */
export const volumeUnder = (above: LayerContext['above']): number => 2 ** 30 + 16 * above.length;

/** What rounding may add to a miniature's size. */
const ROUNDING = 1.001;

/** For a layer that uses `sizeBytes` of a device that it attached. */
export function warnIfLargerThan(
  spec: DeviceSpec,
  { capacityBytes }: AttachedDevice,
  sizeBytes: number,
  { simulation, name }: UntimedContext,
): void {
  if (sizeBytes * simulation.scale > capacityBytes * (simulation.scale > 1 ? ROUNDING : 1))
    simulation.warnings.add(
      `${name} is larger than its device ${quote(spec.name)}, which holds ${formatQuantity(capacityBytes, 'bytes')}; ` +
        "raise the device's `capacity` or `dimms`",
    );
}
