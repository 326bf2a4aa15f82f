import { instanceField, type InstanceSpec } from '../../devices/cloud/instance';
import type { DeviceSpec } from '../../devices/device';
import { valuesOf } from '../../devices/presets/preset';
import { presets } from '../../devices/presets/registry';
import { layerKinds } from '../../layers/registry';
import type { LayerDeclaration, LayerSpec } from '../../layers/shared/declaration';
import { findPreset } from '../../layers/shared/presets';
import { count, deferred, infoOf } from '../../schema/fields';
import { idleWhen, untimed } from '../../schema/idle';
import { optional, required } from '../../schema/structures';
import { quote, unknown } from '../../schema/suggest';
import { oursFor } from '../../schema/synonyms';
import type { Definition } from '../definitions';
import { mapAll, problemAt } from '../diagnostics';
import {
  isEmpty,
  itemsOf,
  keyPlaceOf,
  leaf,
  mapNode,
  type MapNode,
  nameOf,
  type Node,
  nodeFrom,
  parseNode,
  textOf,
  without,
} from '../nodes';
import { merge, setPath } from '../overrides';
import type { PluginSource } from '../plugins/modules';
import { resolveDeviceReference, withDevicesResolved } from './device';
import { pluginsUsedBy } from './plugin';
import type { Scope } from './scope';

export const hierarchyKeys = {
  layers: required(deferred('a list of layers'), 'Top first, ending in a `device`.'),
  cores: idleWhen(
    untimed,
    optional(
      count({ max: 4096 }),
      "How many cores the layers' software and the copies to and from memory share. No limit if left out.",
    ),
  ),
  instance: idleWhen(
    untimed,
    optional(
      instanceField,
      'The cloud machine that it runs on, whose limits all of its volumes and object stores share. No limit if left out.',
    ),
  ),
};

/** The keys beside `layers`. */
const MACHINE_KEYS = ['cores', 'instance'] as const;
const isMachineKey = (path: string): boolean => MACHINE_KEYS.some((key) => key === path);

export interface HierarchySpec {
  /** Top first. */
  layers: LayerSpec[];
  device: DeviceSpec;
  cores?: number;
  instance?: InstanceSpec;
  /** Those that its layers use. */
  plugins?: PluginSource[];
}

/** A hierarchy as written, which a sweep can still change. */
export interface Stack {
  name: string;
  layers: { kind: string; name: string; keys: MapNode }[];
  device: Node;
  cores?: Node;
  instance?: Node;
}

/** A layer is a bare name or a one-key map. */
function splitLayer(node: Node): { kind: string; value: Node } {
  const entries =
    node.kind === 'map' ? [...node.entries] : [[nameOf(node, 'a layer'), leaf(node, null)] as const];
  if (entries.length !== 1) {
    const message =
      'a layer has one key, its kind; indent its options under it, and start the next layer with `-`';
    throw problemAt(entries.length > 1 ? keyPlaceOf(entries[1][1]) : node.place, message);
  }
  const [[written, value]] = entries;
  const kind = written.toLowerCase();
  if (kind !== 'device' && !layerKinds.find(kind)) {
    const preset = [kind, ...oursFor(kind)].find((each) => presets.find(each));
    const message = preset
      ? `write this as \`device: ${preset}\``
      : unknown('layer', written, [...layerKinds.names, 'device']);
    throw problemAt(keyPlaceOf(value), message);
  }
  return { kind, value };
}

function readLayers(name: string, list: Node): Stack {
  const items = mapAll(itemsOf(list), splitLayer);
  const bottom = items.pop();
  if (bottom?.kind !== 'device') {
    throw problemAt(
      keyPlaceOf(bottom?.value ?? list),
      'a hierarchy ends in a device; add a last layer such as `- device: flash-970pro`',
    );
  }
  const layers: Stack['layers'] = [];
  for (const { kind, value } of items) {
    if (kind === 'device')
      throw problemAt(
        keyPlaceOf(value),
        'only the last layer can be a `device`; a `cache` can hold one above it',
      );
    if (value.kind !== 'map' && !isEmpty(value))
      throw problemAt(value.place, `the options of ${quote(kind)} must be a map, such as \`{key: value}\``);
    const keys = value.kind === 'map' ? value : mapNode(value);
    const nameNode = keys.entries.get('name');
    const twins = layers.filter((layer) => layer.kind === kind).length;
    const layerName = nameNode
      ? nameOf(nameNode, 'this layer')
      : twins > 0 && layers.some((layer) => layer.name === kind)
        ? `${kind}${twins + 1}`
        : kind;
    if (['workload', 'device', 'seed', ...layers.map((layer) => layer.name)].includes(layerName)) {
      throw problemAt(
        (nameNode ?? value).place,
        `the name ${quote(layerName)} is taken; give this layer another`,
      );
    }
    layers.push({ kind, name: layerName, keys: without(keys, 'name') });
  }
  return { name, layers, device: bottom.value };
}

/** The stack with `LAYER.KEY`, `device`, `device.KEY`, `cores`, `instance` or `instance.KEY` set; undefined if it has no such layer. */
export function setInStack(stack: Stack, path: string, value: Node): Stack | undefined {
  if (isMachineKey(path)) return { ...stack, [path]: value };
  const target = stack.layers.find(({ name }) => path.startsWith(`${name}.`));
  if (target) {
    const keys = setPath(target.keys, path.slice(target.name.length + 1).split('.'), value);
    return { ...stack, layers: stack.layers.map((layer) => (layer === target ? { ...layer, keys } : layer)) };
  }
  if (path.startsWith('instance.')) {
    const old = stack.instance ?? mapNode(value);
    const keys = old.kind === 'map' ? old : mapNode(old, isEmpty(old) ? [] : [['preset', old]]);
    return { ...stack, instance: setPath(keys, path.split('.').slice(1), value) };
  }
  if (path.split('.')[0] !== 'device') return undefined;
  const holder = setPath(mapNode(stack.device, [['device', stack.device]]), path.split('.'), value);
  return { ...stack, device: holder.entries.get('device') ?? value };
}

/** What a path into this stack can start with. */
export function pathStarts(stack: Stack): string[] {
  return [...stack.layers.map(({ name }) => name), 'device', ...MACHINE_KEYS];
}

export function readStack(definition: Definition, scope: Scope): Stack {
  const keys = scope.definitions.keysOf(definition);
  const stray = [...keys.entries].find(([key]) => !Object.hasOwn(hierarchyKeys, key) && !key.includes('.'));
  if (stray)
    throw problemAt(
      keyPlaceOf(stray[1]),
      unknown('key', stray[0], [...Object.keys(hierarchyKeys), 'extends']),
    );
  const list = keys.entries.get('layers');
  if (list === undefined || isEmpty(list))
    throw problemAt(
      definition.place,
      'a hierarchy needs `layers`: a list, top first, that ends in a `device`',
    );
  return [...without(keys, 'layers').entries].reduce(
    (stack, [path, value]) => {
      const changed = setInStack(stack, path, value);
      if (changed) return changed;
      throw problemAt(keyPlaceOf(value), unknown('layer', path.split('.')[0], pathStarts(stack)));
    },
    readLayers(definition.name, list),
  );
}

/** A hierarchy by name. A device's or a preset's name stands for that device alone. */
export function readStackReference(node: Node, scope: Scope): Stack {
  const { definitions } = scope;
  const name = textOf(node) ?? '';
  const isDevice =
    !definitions.find('hierarchy', name) && (definitions.find('device', name) ?? presets.find(name));
  if (isDevice) return { name, layers: [], device: node };
  return readStack(
    definitions.lookUp('hierarchy', node, [...definitions.names('device'), ...presets.names]),
    scope,
  );
}

/** A layer's keys with those of its preset, if it has one, spelt out beneath them. */
function withPreset({ options, presets: own }: LayerDeclaration, keys: MapNode): MapNode {
  const field = own && infoOf(options).shape?.preset;
  const reference = keys.entries.get('preset');
  const preset = findPreset(own, textOf(reference) ?? (field && infoOf(field).default));
  return preset ? merge(nodeFrom(valuesOf(preset), reference ?? keys) as MapNode, keys) : keys;
}

function resolveLayer({ kind, name, keys }: Stack['layers'][number], scope: Scope): LayerSpec {
  const declaration = layerKinds.get(kind);
  const { options } = declaration;
  const resolved = withDevicesResolved(withPreset(declaration, keys), options, scope);
  return {
    kind,
    name,
    options: scope.written.track(parseNode(options, resolved, kind), keys, infoOf(options).shape),
  };
}

export function resolveStack(stack: Stack, scope: Scope): HierarchySpec {
  const jobs = [
    ...stack.layers.map((layer) => () => resolveLayer(layer, scope)),
    () => resolveDeviceReference(stack.device, scope),
  ];
  const parts = mapAll(jobs, (job) => job());
  const cores =
    stack.cores && !isEmpty(stack.cores) ? parseNode(hierarchyKeys.cores, stack.cores, 'cores') : undefined;
  const instance =
    stack.instance && !isEmpty(stack.instance)
      ? parseNode(hierarchyKeys.instance, stack.instance, 'instance')
      : undefined;
  const layers = parts.slice(0, -1) as LayerSpec[];
  const device = parts.at(-1) as DeviceSpec;
  const spec = {
    layers,
    device,
    cores,
    ...(instance && { instance }),
    plugins: pluginsUsedBy(layers, scope),
  };
  const written = mapNode(
    stack.device,
    MACHINE_KEYS.flatMap((key): [string, Node][] => (stack[key] ? [[key, stack[key]]] : [])),
  );
  return scope.written.track(spec, written, hierarchyKeys);
}
