// The settings that a chart's `where` and `baseline` name.
import type { LayerSpec } from '../../layers/shared/declaration';
import { Rejection } from '../../schema/fields';
import { quote, unknown } from '../../schema/suggest';
import { parseQuantity } from '../../schema/units';
import type { Plan, Setting } from '../plan';

/** Which of the settings this text means, however its unit is written; -1 if none. */
export function indexOfSetting(all: Setting[], written: string): number {
  const wanted = parseQuantity(written);
  return all.findIndex(
    ({ label, value, kind }) =>
      label === written || (wanted && value === wanted.value && kind === wanted.kind),
  );
}

/** Of the names that a chart gives, those that mean this setting. `PATH=VALUE` comes before a bare value. */
export function namesFor(names: string[], path: string, setting: Setting): string[] {
  const spellings =
    setting.title === undefined ? [] : [setting.label, setting.title].map((each) => each.toLowerCase());
  const means = (name: string): boolean =>
    indexOfSetting([setting], name) === 0 || spellings.includes(name.toLowerCase());
  return [
    ...names.filter((name) => name.startsWith(`${path}=`) && means(name.slice(path.length + 1))),
    ...names.filter(means),
  ];
}

/** Whether `x`, `where` and `baseline` name settings that the runs have. */
export function checkChartSettings({ chart, factors, runs }: Plan, at = ['chart']): void {
  const { x = '' } = chart;
  const paths = factors.map((each) => each.path);
  const isOption = ({ name, options }: LayerSpec): boolean =>
    x.startsWith(`${name}.`) && Object.hasOwn(options as object, x.slice(name.length + 1));
  if (!paths.includes(x) && runs.some(({ spec }) => spec.hierarchy.layers.some(isOption)))
    throw new Rejection(`${quote(x)} is not swept; add it to \`sweep\``, [...at, 'x']);
  for (const key of ['where', 'baseline'] as const) {
    for (const [path, written] of Object.entries(chart[key] ?? {})) {
      const place = [...at, key, path];
      const factor = factors.find((each) => each.path === path);
      if (!factor) throw new Rejection(unknown('path', path, paths), place, true);
      if (key === 'baseline' && written.length > 1) throw new Rejection('must be one value', place);
      const stray = written.findIndex((value) => indexOfSetting(factor.settings, value) < 0);
      const labels = factor.settings.map(({ label }) => label);
      if (stray >= 0) throw new Rejection(unknown('value', written[stray], labels), [...place, stray]);
    }
  }
}
