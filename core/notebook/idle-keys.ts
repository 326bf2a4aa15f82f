// Warns of keys that have no effect in any run of any experiment.
import type { DeviceSpec } from '../devices/device';
import { deviceModels } from '../devices/registry';
import { keepsObjects } from '../layers/levels';
import { layerKinds } from '../layers/registry';
import { infoOf } from '../schema/fields';
import type { KeySetting } from '../schema/idle';
import type { Shape } from '../schema/structures';
import { quote } from '../schema/suggest';
import type { Diagnostic, Place } from './diagnostics';
import { keyPlaceOf, type MapNode } from './nodes';
import type { Plan } from './plan';
import type { RunSpec } from './run-spec';
import type { WrittenKeys } from './written-keys';

const MAX_REASONS = 3;

type Setting = Omit<KeySetting<unknown>, 'options'>;

export function settingOf({ hierarchy, workload, mode, asObjects }: RunSpec): Setting {
  return {
    mode,
    asObjects,
    tenantCount: workload.tenants.length,
    layers: hierarchy.layers.map((layer) => ({
      ...layer,
      kernelPart: layerKinds.get(layer.kind).kernelPart,
    })),
    above: [],
    hasPlugins: (hierarchy.plugins?.length ?? 0) > 0,
  };
}

/** The same, from where one of the layers stands. */
export function layerSettingOf(spec: RunSpec, index: number, setting = settingOf(spec)): Setting {
  const asObjects = setting.asObjects && keepsObjects(spec.hierarchy.layers.slice(0, index));
  return { ...setting, asObjects, above: setting.layers.slice(0, index) };
}

/** A key is known by its place, which it keeps through `extends` and sweeps. A preset's keys all share one. */
export class IdleKeys {
  /** By place. No reasons are left once some run has a use for the key. */
  private readonly findings = new Map<string, { key: string; place: Place; reasons: Set<string> }>();

  constructor(private readonly sources: WrittenKeys) {}

  /** Judges an experiment's own keys, and those of all that it runs. */
  judgeExperiment({ runs, search }: Plan, keys: MapNode, shape: Shape): void {
    for (const [index, { spec, choices }] of runs.entries()) {
      if (choices === runs[index - 1]?.choices) continue;
      const setting = settingOf(spec);
      this.judge({ ...spec, search }, setting, { keys, shape });
      this.judgeHierarchy(spec, setting);
      for (const tenant of spec.workload.tenants) {
        // A fio job runs by its own options, of which the phases are only a summary.
        const parts = [
          tenant,
          ...(tenant.job ? [] : tenant.phases).flatMap(({ load, stream }) => [load, stream]),
        ];
        for (const part of parts) this.judge(part, setting);
      }
    }
  }

  warnings(): Diagnostic[] {
    return [...this.findings.values()]
      .filter(({ reasons }) => reasons.size > 0)
      .map(({ key, place, reasons }) => ({
        severity: 'warning',
        message: `${quote(key)} has no effect ${[...reasons].slice(0, MAX_REASONS).join(', or ')}; remove it`,
        place,
      }));
  }

  private judgeHierarchy(spec: RunSpec, setting: Setting): void {
    const { hierarchy } = spec;
    const { layers, device } = hierarchy;
    this.judge(hierarchy, setting);
    this.judgeDevice(device, setting);
    for (const [index, { kind, options }] of layers.entries()) {
      this.judge(options, layerSettingOf(spec, index, setting));
      for (const [key, field] of Object.entries(infoOf(layerKinds.get(kind).options).shape ?? {})) {
        if (infoOf(field).refersTo === 'device')
          this.judgeDevice((options as Record<string, DeviceSpec | undefined>)[key], setting);
      }
    }
  }

  private judgeDevice(device: DeviceSpec | undefined, setting: Setting): void {
    if (device === undefined) return;
    this.judge(device.options, setting);
    for (const member of new Set(deviceModels.get(device.model).members?.(device.options)))
      this.judgeDevice(member, setting);
  }

  private judge(options: unknown, setting: Setting, written = this.sources.of(options)): void {
    for (const [key, node] of written?.keys.entries ?? []) {
      if (!written || !Object.hasOwn(written.shape, key)) continue;
      const place = keyPlaceOf(node);
      const id = `${place.line}:${place.column}`;
      const known = this.findings.get(id);
      if (known?.reasons.size === 0) continue;
      const { idleRules = [] } = infoOf(written.shape[key]);
      const reason = idleRules.map((rule) => rule({ ...setting, options } as never)).find(Boolean);
      this.findings.set(id, {
        key,
        place,
        reasons: new Set(reason ? [...(known?.reasons ?? []), reason] : []),
      });
    }
  }
}
