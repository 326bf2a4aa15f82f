import type { DeviceOptions, DeviceSpec } from '../devices/device';
import { sum } from '../engine/statistics';
import { infoOf } from '../schema/fields';
import type { Quantity } from '../schema/units';
import { layerKinds } from './registry';
import type { LayerSpec } from './shared/declaration';

const DEFAULT_BLOCK_BYTES = 4096;

/** So much of a device. Size and price are absent where they are not known. */
export interface Part {
  /** Absent for the device at the bottom. */
  layer?: string;
  device: DeviceSpec;
  sizeBytes?: number;
  dollars?: number;
}

function partOf(device: DeviceSpec, sizeBytes: number | undefined, layer?: string): Part {
  const { pricePerGB } = device.options as DeviceOptions;
  const isPriced = sizeBytes !== undefined && pricePerGB !== undefined;
  return { layer, device, sizeBytes, dollars: isPriced ? (sizeBytes / 1e9) * pricePerGB : undefined };
}

/**
 * What a hierarchy is made of, top first. A layer uses `size` or `share` of its `device`, and `xSize` of
 * its device `x`; the bottom device counts whole. Without `footprintBytes`, a share has no size.
 */
export function partsOf(
  { layers, device: bottom }: { layers: LayerSpec[]; device: DeviceSpec },
  footprintBytes?: (blockBytes: number) => number,
): Part[] {
  const upper = layers.flatMap(({ kind, name, options }) => {
    const settings = options as Record<string, unknown> & { block?: number; share?: number };
    const bytesOf = (size: number | Quantity | undefined): number | undefined => {
      if (typeof size !== 'object') return size;
      if (size.kind !== 'share') return size.kind === 'bytes' ? size.value : undefined;
      return footprintBytes && size.value * footprintBytes(settings.block ?? DEFAULT_BLOCK_BYTES);
    };
    const shared = settings.share === undefined ? undefined : { kind: 'share', value: settings.share };
    return Object.entries(infoOf(layerKinds.get(kind).options).shape ?? {}).flatMap(([key, field]) => {
      if (infoOf(field).refersTo !== 'device' || settings[key] === undefined) return [];
      const size = key === 'device' ? (settings.size ?? shared) : settings[`${key}Size`];
      return [partOf(settings[key] as DeviceSpec, bytesOf(size as number | Quantity | undefined), name)];
    });
  });
  const { capacity, dimms = 1 } = bottom.options as DeviceOptions & { dimms?: number };
  return [...upper, partOf(bottom, capacity && capacity * dimms)];
}

/** Undefined unless every part has a price. */
export function priceOf(parts: Part[]): number | undefined {
  const prices = parts.flatMap(({ dollars }) => dollars ?? []);
  return prices.length === parts.length ? sum(prices) : undefined;
}
