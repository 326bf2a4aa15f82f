// The meters that one run will report, from the declarations of its parts. Nothing is built.
import { nameOfLink, takeName } from '../../devices/attach';
import { INSTANCE } from '../../devices/cloud/instance';
import { instanceMeters } from '../../devices/cloud/meters';
import type { DeviceOptions, DeviceSpec } from '../../devices/device';
import { deviceMeters, networkMeters } from '../../devices/meters';
import { deviceModels } from '../../devices/registry';
import { keepsObjects } from '../../layers/levels';
import { monthlyCostOf, type Part, partsOf, priceOf } from '../../layers/price';
import { layerKinds } from '../../layers/registry';
import { whenTimed } from '../../layers/shared/meters';
import type { MeterDeclaration, MeterTable } from '../../schema/meters';
import { breakdownMeters, type MeteredRun, stackMeters, standAloneMeters } from './stack';

export interface OwnedMeter extends Pick<MeterDeclaration, 'label' | 'dimension' | 'description' | 'shape'> {
  owner: string;
  /** Without its owner. */
  meter: string;
  /** If the run does not report it, the words that end "it is reported only …". */
  lack?: string;
  /** The same, if only the run can tell. */
  doubt?: string;
}

/** Whether a price is known does not depend on how large the data is. */
const ANY_FOOTPRINT = (): number => 2 ** 30;

function ownedBy<C>(owner: string, table: MeterTable<C>, context: C): OwnedMeter[] {
  return Object.entries(table).flatMap(([name, declared]) => {
    const { label, dimension, description, shape, conditions = [] } = declared;
    const lack = conditions.find((condition) => condition.holds?.(context) === false)?.words;
    const doubt = conditions.find((condition) => !('holds' in condition))?.words;
    const names = declared.names?.(name, context) ?? [name];
    return names.map((meter) => ({ owner, meter, label, dimension, description, shape, lack, doubt }));
  });
}

function ofLayers({
  hierarchy: { layers },
  workload: { tenants },
  mode,
  asObjects,
}: MeteredRun): OwnedMeter[] {
  return layers.flatMap(({ kind, name, options }, index) => {
    const run = {
      options,
      mode,
      asObjects: asObjects && keepsObjects(layers.slice(0, index)),
      isLowest: index === layers.length - 1,
      tenants,
    };
    return Object.entries(layerKinds.get(kind).meters ?? {}).flatMap(([meter, declared]) =>
      declared.isOfTenants
        ? tenants.flatMap((each) =>
            ownedBy(each.name || name, { [meter]: declared }, { ...run, tenants: [each] }),
          )
        : ownedBy(name, { [meter]: declared }, run),
    );
  });
}

function ofDevice(name: string, spec: DeviceSpec): OwnedMeter[] {
  const model = deviceModels.get(spec.model);
  const options = spec.options as DeviceOptions;
  return [
    ...ownedBy(name, { ...deviceMeters, ...model.meters }, { options }),
    ...(options.network ? ownedBy(nameOfLink(name), networkMeters, { options: options.network }) : []),
    ...(model.parts?.(options, name) ?? []).flatMap((part) =>
      'device' in part ? ofDevice(part.name, part.device) : ownedBy(part.name, part.meters, { options }),
    ),
  ];
}

/** Top first. Names are taken as a stack is built, from the bottom up. */
function namedDevices({ hierarchy, workload }: MeteredRun, parts: Part[]): [string, DeviceSpec][] {
  const layers = hierarchy.layers.map(({ name }) => name);
  const tenants = workload.tenants.map(({ name }) => name);
  const taken = new Set([...layers, ...tenants, ...(hierarchy.instance ? [INSTANCE] : [])]);
  const names = new Map(
    [undefined, ...layers.toReversed()]
      .flatMap((layer) => parts.filter((part) => part.layer === layer))
      .map((part) => [part, takeName(part.device, part.layer, taken)]),
  );
  return parts.map((part) => [names.get(part) as string, part.device]);
}

/** Also those that it lacks, each with the reason. */
export function metersOfRun(run: MeteredRun): OwnedMeter[] {
  const { hierarchy, workload, mode } = run;
  const { layers, instance } = hierarchy;
  const parts = partsOf(hierarchy, ANY_FOOTPRINT);
  const devices = namedDevices(run, parts);
  const prices = {
    price: priceOf(parts),
    layerPrice: priceOf(parts.slice(0, -1)),
    monthly: monthlyCostOf(parts, instance),
  };
  const breakdown = breakdownMeters(
    layers.map(({ name }) => name),
    devices.map(([name]) => name),
  );
  const timed = [
    ...devices.flatMap(([name, spec]) => ofDevice(name, spec)),
    ...(instance ? ownedBy(INSTANCE, instanceMeters, { options: instance }) : []),
    ...ownedBy('stack', stackMeters, { ...run, ...prices }),
    ...workload.tenants.flatMap(({ name }) => (name === '' ? [] : ownedBy(name, standAloneMeters, run))),
    ...ownedBy('breakdown', breakdown, run),
  ];
  return [
    ...ofLayers(run),
    ...(mode === 'hits' ? timed.map((each) => ({ ...each, lack: whenTimed.words })) : timed),
  ];
}
