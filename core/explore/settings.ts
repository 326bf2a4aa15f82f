// The settings of an experiment that hold one value in all of its runs, found from the keys that its parts declare.
import { settingText } from '../devices/presets/preset';
import { groupBy } from '../engine/arrays';
import { layerKinds } from '../layers/registry';
import { findPreset } from '../layers/shared/presets';
import type { Definition } from '../notebook/definitions';
import { layerSettingOf, settingOf } from '../notebook/idle-keys';
import { itemsOf, labelOf, type MapNode, type Node } from '../notebook/nodes';
import { rivalsOf } from '../notebook/overrides';
import type { Plan } from '../notebook/plan';
import { planExperiment } from '../notebook/resolve/experiment';
import { readStackReference } from '../notebook/resolve/hierarchy';
import type { Scope } from '../notebook/resolve/scope';
import type { RunSpec } from '../notebook/run-spec';
import { type Field, infoOf, text, withInfo } from '../schema/fields';
import type { KeySetting } from '../schema/idle';

/** Where a setting is written, or the map in which it could be. */
export interface Site {
  key: string;
  node?: Node;
  keys?: MapNode;
}

export interface Setting {
  path: string;
  field: Field;
  value: string;
  /** One for each hierarchy or workload that has it. */
  sites: Site[];
}

/** A layer, a tenant's load or a tenant's stream, in one run. */
interface Part {
  prefix: string;
  options: unknown;
  setting: Omit<KeySetting<unknown>, 'options'>;
  presetValueOf?: (key: string) => string | undefined;
}

/** One key of one part. */
interface Sighting extends Site, Omit<Setting, 'sites'> {
  owner: string;
  isIdle: boolean;
}

const BOTTOM_DEVICE = withInfo(text(), {
  form: 'the name of a device or preset',
  description: 'The last layer: where the data lives.',
  refersTo: 'device',
});

function partsOf(spec: RunSpec): Part[] {
  const setting = settingOf(spec);
  const layers = spec.hierarchy.layers.map(({ kind, name, options }, index): Part => {
    const preset = findPreset(layerKinds.get(kind).presets, (options as { preset?: string }).preset);
    return {
      prefix: name,
      options,
      setting: layerSettingOf(spec, index, setting),
      presetValueOf: (key) => preset?.settings[key] && settingText(preset.settings[key][0]),
    };
  });
  // A fio job runs by its own options, and a path cannot name a tenant that has a dot.
  const tenants = spec.workload.tenants.filter(({ job, name }) => !job && !name.includes('.'));
  const ofWorkload = tenants.flatMap(({ name, phases }) =>
    phases
      .flatMap(({ load, stream }) => [load, stream])
      .map((options) => ({ prefix: name ? `workload.tenants.${name}` : 'workload', options, setting })),
  );
  return [...layers, ...ofWorkload];
}

function sightingsIn({ prefix, options, setting, presetValueOf }: Part, scope: Scope): Sighting[] {
  const written = scope.written.of(options);
  if (written === undefined) return [];
  const { keys, shape } = written;
  return Object.entries(shape)
    .filter(([key]) => !rivalsOf(key).some((rival) => keys.entries.has(rival)))
    .map(([key, field]) => {
      const { idleRules = [], default: usual = '' } = infoOf(field);
      const node = keys.entries.get(key);
      const value = node ? labelOf(node, true) : (presetValueOf?.(key) ?? usual);
      const isIdle = idleRules.some((rule) => rule({ ...setting, options } as never));
      return { path: `${prefix}.${key}`, owner: prefix, key, field, value, node, keys, isIdle };
    });
}

function ofParts({ runs }: Plan, scope: Scope): Setting[] {
  // Runs share their resolved hierarchies and workloads.
  const met = new Set<object>();
  const specs = runs.flatMap(({ spec }) =>
    met.size < met.add(spec.hierarchy).add(spec.workload).size ? [spec] : [],
  );
  const bySpec = specs.map((spec) => partsOf(spec).flatMap((part) => sightingsIn(part, scope)));
  const owners = bySpec.map((own) => new Set(own.map(({ owner }) => owner)));
  const paths = bySpec.map((own) => new Set(own.map(({ path }) => path)));
  return [...groupBy(bySpec.flat(), ({ path }) => path).values()].flatMap((sites) => {
    const [{ path, owner, field, value }] = sites;
    // A path is set in every workload, and in every hierarchy that has the layer.
    const isEverywhere = paths.every(
      (own, i) => own.has(path) || !(owners[i].has(owner) || path.startsWith('workload.')),
    );
    const isOneValue = sites.every((each) => each.value === value);
    return isEverywhere && isOneValue && sites.some(({ isIdle }) => !isIdle)
      ? [{ path, field, value, sites }]
      : [];
  });
}

/** A bare device gives its runs their name, so it is changed in `on`, and only where it stands alone. */
function bottomDevice(keys: MapNode, scope: Scope): Setting[] {
  const references = itemsOf(keys.entries.get('on') as Node);
  const stacks = references.map((node) => readStackReference(node, scope));
  const sweep = keys.entries.get('sweep');
  const swept = sweep?.kind === 'map' ? sweep.entries.get('device') : undefined;
  const isBare = !swept && stacks.some(({ device }) => references.includes(device));
  const nodes = swept ? itemsOf(swept) : stacks.map(({ device }) => device);
  const [value, ...others] = new Set(nodes.map((node) => labelOf(node, true)));
  if (others.length > 0 || (isBare && stacks.length > 1)) return [];
  const path = isBare ? 'on' : 'device';
  return [{ path, field: BOTTOM_DEVICE, value, sites: nodes.map((node) => ({ key: path, node })) }];
}

/** What the experiment compares is left out, as is what has no effect. The stack's come first, from the top. */
export function settingsOf(experiment: Definition, scope: Scope): Setting[] {
  const plan = planExperiment(experiment, scope);
  const own = ofParts(plan, scope);
  const isOfWorkload = ({ path }: Setting): boolean => path.startsWith('workload.');
  const isSwept = ({ path }: Setting): boolean =>
    plan.factors.some(({ path: swept, settings }) =>
      swept === path
        ? settings.length > 1
        : swept.startsWith(`${path === 'on' ? 'device' : path}.`) ||
          (swept !== 'workload' && path.startsWith(`${swept}.`)),
    );
  return [
    ...own.filter((each) => !isOfWorkload(each)),
    ...bottomDevice(scope.definitions.keysOf(experiment), scope),
    ...own.filter(isOfWorkload),
  ].filter((each) => !isSwept(each));
}
