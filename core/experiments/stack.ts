import { attachDevice, takeName } from '../devices/attach';
import { INSTANCE, startInstance } from '../devices/cloud/instance';
import type { DeviceSpec } from '../devices/device';
import { deviceModels } from '../devices/registry';
import type { UntimedLayer } from '../engine/batch';
import type { Layer } from '../engine/layer';
import { Simulation } from '../engine/simulation';
import { Future } from '../eviction/future';
import { factsUnder, understandingOf } from '../layers/levels';
import { layerKinds } from '../layers/registry';
import type { AttachedDevice, LayerSpec, UntimedContext } from '../layers/shared/declaration';
import type { HierarchySpec } from '../notebook/resolve/hierarchy';
import type { StackContext } from './run-context';

export interface BuiltDevice {
  name: string;
  spec: DeviceSpec;
  /** The name of the layer that attached it, or the array that it is in; absent at the bottom. */
  user?: string;
  /** The name of that array. */
  holder?: string;
}

/** Puts something in front of each part of a stack as it is built, from the bottom up. */
export interface Instrument {
  device?(inner: Layer, device: BuiltDevice): Layer;
  layer?(inner: Layer, name: string): Layer;
}

export function layerContext(
  layer: LayerSpec,
  layers: LayerSpec[],
  { simulation, workload, futures }: StackContext,
): UntimedContext {
  const { name } = layer;
  const { meters } = simulation;
  const isTopCache = layers.find(({ kind }) => layerKinds.get(kind).isCache)?.name === name;
  const tenantMeters = isTopCache ? workload.tenantNames.map((tenant) => meters.of('tenants', tenant)) : [];
  return {
    simulation,
    name,
    workload: factsUnder(layers.slice(0, layers.indexOf(layer)), workload),
    meters: meters.of('layers', name),
    tenantMeters,
    future: futures.get(name),
  };
}

/** Builds a hierarchy from the bottom up to a layer, and returns that. Each mention of a device is a device of its own. */
export function buildStack(
  hierarchy: HierarchySpec,
  context: StackContext,
  instruments: Instrument[] = [],
  topIndex = 0,
): Layer {
  const { layers, device, cores, instance } = hierarchy;
  const { simulation, workload } = context;
  if (cores !== undefined) simulation.limitCores(cores);
  const taken = new Set([...layers.map(({ name }) => name), ...workload.tenantNames]);
  if (instance !== undefined) {
    startInstance(instance, simulation);
    taken.add(INSTANCE);
  }
  const attach = (spec: DeviceSpec, user?: string): AttachedDevice => {
    const name = takeName(spec, user, taken);
    return attachDevice(deviceModels.get(spec.model), spec, {
      simulation,
      name,
      longUse: context.miniature?.longUseOf(spec, user),
      watch: (made, device) =>
        instruments.reduce((inner, each) => each.device?.(inner, { ...device, user }) ?? inner, made),
    });
  };
  const rehearse = (index: number): { simulation: Simulation; below: Layer } => {
    const own = new Simulation(simulation.seed, simulation.scale);
    own.isLongUsed = context.miniature !== undefined;
    const futures = new Map([...context.futures.keys()].map((name) => [name, new Future(false)]));
    return {
      simulation: own,
      below: buildStack(hierarchy, { simulation: own, workload, futures }, [], index + 1),
    };
  };
  const bottom = attach(device);
  return layers.reduceRight<Layer>((below, layer, index) => {
    if (index < topIndex) return below;
    const made = layerKinds.get(layer.kind).create(layer.options, {
      ...layerContext(layer, layers, context),
      below,
      bottom,
      isLowest: index === layers.length - 1,
      above: layers.slice(0, index).map(({ kind }) => kind),
      aboveSpecs: layers.slice(0, index),
      aboveTraits: layers.slice(0, index).map(({ kind }) => layerKinds.get(kind)),
      belowUnderstands: understandingOf(layers.slice(index + 1)),
      attach: (spec) => attach(spec, layer.name),
      rehearse: () => rehearse(index),
    });
    return instruments.reduce((inner, each) => each.layer?.(inner, layer.name) ?? inner, made);
  }, bottom);
}

/** The same for `mode: hits`; null for a bare device. */
export function buildUntimedStack({ layers }: HierarchySpec, context: StackContext): UntimedLayer | null {
  return layers.reduceRight<UntimedLayer | null>(
    (below, layer) =>
      layerKinds
        .get(layer.kind)
        .createUntimed?.(layer.options, layerContext(layer, layers, context), below) ?? below,
    null,
  );
}
