import { quantity } from '../../../schema/fields';
import { type Options, required } from '../../../schema/structures';
import { type Quantity, withoutFloatNoise } from '../../../schema/units';
import {
  type AttachedDevice,
  deviceReference,
  type LayerContext,
  warnIfLargerThan,
  type WorkloadFacts,
} from '../declaration';
import { PAGE_BYTES } from '../files';
import { smaller, type Store } from '../stores';

const MAX_BYTES = 2 ** 43;

export const pmKeys = {
  device: required(deviceReference(), 'The persistent memory.'),
  size: required(
    quantity(['bytes', 'share'], { max: MAX_BYTES }),
    "How much of it holds data: bytes, or a share of the workload's footprint.",
  ),
};

export function sizeBytesOf({ kind, value }: Quantity, workload: WorkloadFacts): number {
  const sizeBytes = kind === 'share' ? value * workload.footprintBytes(PAGE_BYTES) : value;
  return Math.min(MAX_BYTES, Math.floor(withoutFloatNoise(sizeBytes)));
}

/** Attaches a layer's persistent memory, with a warning if it cannot be that. */
export function attachPm({ device, size }: Options<typeof pmKeys>, context: LayerContext): AttachedDevice {
  const { simulation, name, workload } = context;
  const pm = context.attach(device);
  if (!pm.isPersistent)
    simulation.warnings.add(`${name} treats its device as persistent, but ${device.name} is not`);
  warnIfLargerThan(device, pm, sizeBytesOf(size, workload), context);
  return pm;
}

export function pmStoreOf(size: Quantity, workload: WorkloadFacts, unitBytes = PAGE_BYTES): Store {
  return { sizeBytes: sizeBytesOf(size, workload), unitBytes };
}

export function smallerPm<O extends { size: Quantity }>(settings: O, scale: number): O {
  return { ...settings, size: smaller(settings.size, scale, PAGE_BYTES) };
}
