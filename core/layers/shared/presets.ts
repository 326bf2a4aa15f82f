// `preset` on a layer: the settings of a real system, beneath the keys that the user gives.
import type { Preset } from '../../devices/presets/preset';
import { choice, type Field } from '../../schema/fields';
import { defaulted } from '../../schema/structures';

export type LayerPreset = Omit<Preset, 'model'> & { title?: string };

const NONE = 'none';

/** The `preset` key of a layer that declares these `presets`. Without a `usual` one, the keys' own defaults hold. */
export function presetKey(presets: readonly LayerPreset[], usual = NONE): Field<string> {
  const names = presets.map(({ name }) => name);
  const titles = Object.fromEntries(presets.map(({ name, title = name }) => [name, title]));
  return defaulted(
    choice('preset', usual === NONE ? [NONE, ...names] : names, titles),
    usual,
    'Sets the other keys as a real system has them. Any of them can be overridden.',
  );
}

export function findPreset(presets: readonly LayerPreset[] = [], name = ''): LayerPreset | undefined {
  return presets.find((preset) => preset.name === name.toLowerCase());
}
