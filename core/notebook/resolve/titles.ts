// What charts and tables need from the declarations, to word a plan for a reader. The renderer has no declarations.
import { deviceModels } from '../../devices/registry';
import { keepsObjects } from '../../layers/levels';
import { layerKinds } from '../../layers/registry';
import { type FieldInfo, infoOf } from '../../schema/fields';
import { memberOf, type Shape } from '../../schema/structures';
import { workloadPresets } from '../../workloads/presets';
import { generatedKeys, loadKeys, tenantKeys } from '../../workloads/spec';
import { lastPartOf } from '../metrics';
import type { Factor, Plan, Setting } from '../plan';
import type { RunSpec } from '../run-spec';

const WORKLOAD_KEYS: Shape = {
  ...loadKeys,
  ...generatedKeys,
  ...tenantKeys,
  preset: memberOf(workloadPresets),
};

/** The declarations of the key that a sweep's path leads to. Only words have titles, and no word lies deeper than this looks. */
function fieldsAt(path: string, { hierarchy: { layers, device } }: RunSpec): FieldInfo[] {
  const layer = layers.find(({ name }) => path.startsWith(`${name}.`));
  if (layer && !layerKinds.isBuiltIn(layer.kind)) return [];
  const shapes = path.startsWith('workload.')
    ? [WORKLOAD_KEYS]
    : layer && !path.startsWith(`${layer.name}.device.`)
      ? [infoOf(layerKinds.get(layer.kind).options).shape]
      : [deviceModels.get(device.model), ...deviceModels.all].map(({ options }) => infoOf(options).shape);
  return shapes.flatMap((shape) => shape?.[lastPartOf(path)]?.info ?? []);
}

/** `lru` is "LRU", `{zipf: 0.9}` "Zipf 0.9", and `{s3-fifo: {small: 20%}}` "S3-FIFO (small: 20%)". */
function titled(setting: Setting, { words, titleOf }: FieldInfo): Setting {
  const [, name, options = ''] = /^([^:]*)(?:: (.*))?$/s.exec(setting.label) ?? [];
  const word = words?.find((each) => each.toLowerCase() === name?.toLowerCase());
  if (word === undefined || titleOf === undefined || setting.value !== undefined) return setting;
  const rest = options.replace(/^\{\}$/, '').replace(/^\{(.*)\}$/s, '($1)');
  return { ...setting, title: `${titleOf(word)} ${rest}`.trimEnd() };
}

function withTitles({ path, settings }: Factor, specs: RunSpec[]): Factor {
  const fields = path.includes('.') ? specs.flatMap((spec) => fieldsAt(path, spec)) : [];
  const info = fields.find(({ titleOf }) => titleOf);
  return { path, settings: info ? settings.map((setting) => titled(setting, info)) : settings };
}

/** The size of the blocks that a run's top cache counts: 0 if that is no key of it, and nothing if it counts whole requests. */
function hitBlockOf({ hierarchy: { layers }, asObjects }: RunSpec): (number | undefined)[] {
  const top = layers.findIndex(({ kind }) => layerKinds.get(kind).isCache);
  if (top < 0) return [];
  if (layerKinds.get(layers[top].kind).makesBlocks) return [0];
  const { block } = layers[top].options as { block?: unknown };
  return [
    typeof block === 'number' && !(asObjects && keepsObjects(layers.slice(0, top))) ? block : undefined,
  ];
}

export function worded(plan: Plan): Plan {
  const specs = plan.runs.map(({ spec }) => spec);
  const ofEachHierarchy = [...new Map(plan.runs.map(({ hierarchy, spec }) => [hierarchy, spec])).values()];
  const layers = ofEachHierarchy
    .flatMap(({ hierarchy }) => hierarchy.layers)
    .filter(({ kind, name }) => kind === name && (layerKinds.isBuiltIn(kind) || layerKinds.get(kind).title))
    .map(({ kind }) => [kind, { title: layerKinds.get(kind).title }] as const);
  const blocks = [...new Set(specs.flatMap(hitBlockOf))];
  return {
    ...plan,
    factors: plan.factors.map((factor) => withTitles(factor, ofEachHierarchy)),
    layers: Object.fromEntries(layers),
    hitBlockBytes: blocks.includes(undefined) ? undefined : blocks.length > 1 ? 0 : blocks[0],
  };
}
