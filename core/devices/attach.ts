import type { Layer } from '../engine/layer';
import type { Device, DeviceContext, DeviceModel, DeviceOptions, DeviceSpec } from './device';
import { Network } from './network';

export type AttachedDevice = Pick<Device, 'submit' | 'capacityBytes' | 'isPersistent'>;

export const nameOfLink = (device: string): string => `${device} network`;

/** What a device goes by in results: its own name, unless that is taken. `user` is the layer that attaches it. */
export function takeName({ name }: DeviceSpec, user: string | undefined, taken: Set<string>): string {
  while (taken.has(name)) name = `${name} (${user ?? 'device'})`;
  taken.add(name);
  return name;
}

/** Makes a device as its user sees it: behind its `network`, if it has one, and whatever watches it. */
export function attachDevice(
  model: DeviceModel,
  spec: DeviceSpec,
  context: Omit<DeviceContext, 'meters'>,
): AttachedDevice {
  const { simulation, name, holder } = context;
  const { network } = spec.options as DeviceOptions;
  const made = model.create(spec.options, { ...context, meters: simulation.meters.of('devices', name) });
  const linkName = nameOfLink(name);
  const reached: Layer = network
    ? new Network(network, made, simulation, linkName, simulation.meters.of('devices', linkName))
    : made;
  const front = context.watch?.(reached, { name, spec, holder }) ?? reached;
  const { capacityBytes, isPersistent } = made;
  return front === made ? made : { capacityBytes, isPersistent, submit: (request) => front.submit(request) };
}
