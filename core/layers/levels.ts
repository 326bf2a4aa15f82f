// What each level of a stack is sent, which depends on the layers round it.
import type { Understanding } from '../engine/layer';
import { layerKinds } from './registry';
import type { LayerSpec, WorkloadFacts } from './shared/declaration';

/** What the first of these layers takes besides plain block requests. A device takes nothing more. */
export function understandingOf([top, ...lower]: LayerSpec[]): Understanding {
  const own = (top && layerKinds.get(top.kind).understands) ?? {};
  return own === 'as below' ? understandingOf(lower) : own;
}

export function keepsObjects(above: LayerSpec[]): boolean {
  return !above.some(({ kind }) => layerKinds.get(kind).makesBlocks);
}

/** Whether the first layer that holds the workload's items is one that `packsItems`. */
export function packsItems(layers: LayerSpec[]): boolean {
  const kinds = layers.map(({ kind }) => layerKinds.get(kind));
  return kinds.find((each) => each.packsItems ?? each.isCache)?.packsItems === true;
}

/** The workload as it is seen from under these layers. */
export function factsUnder(above: LayerSpec[], workload: WorkloadFacts): WorkloadFacts {
  if (!workload.asObjects || keepsObjects(above)) return workload;
  const facts: WorkloadFacts = {
    asObjects: false,
    startsSteady: workload.startsSteady,
    tenantNames: workload.tenantNames,
    tenants: workload.tenants,
    footprintBytes: (blockBytes) => workload.footprintBytes(blockBytes),
    initialBytes: (file) => workload.initialBytes(file),
    isUnwritten: (file) => workload.isUnwritten?.(file),
    itemBytes: () => workload.itemBytes(),
    meanRequestBytes: () => workload.meanRequestBytes(),
    initialFiles: () => workload.initialFiles(),
  };
  for (const { kind, options } of above)
    Object.assign(facts, layerKinds.get(kind).filesBelow?.(options, workload));
  return facts;
}

/** Whether one of them must see the requests to come, as Belady's policy does. */
export const needsFuture = (layers: LayerSpec[]): boolean =>
  layers.some(({ kind, options }) => layerKinds.get(kind).needsFuture?.(options));
