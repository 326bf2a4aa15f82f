// Looking up what a chart's `labels`, `order` and `colours` say of something that has several names.
import type { ChartOptions } from '../../notebook/resolve/chart';
import { NAMING_KEYS, namesUnder } from '../../notebook/resolve/chart-look';

export const namesGiven = (chart: ChartOptions): string[] => [
  ...new Set(NAMING_KEYS.flatMap((key) => namesUnder(chart, key))),
];

/** The value for the first of these names that has one. */
export function lookUp(given: Record<string, string> | undefined, names: string[]): string | undefined {
  const name = names.find((each) => given && Object.hasOwn(given, each));
  return name === undefined ? undefined : given?.[name];
}

/** What `order` names comes first, and the rest keep their own order. */
export function rankOf({ order = [] }: ChartOptions, names: string[], index: number): number {
  const place = order.findIndex((name) => names.includes(name));
  return place < 0 ? order.length + index : place;
}
