// What differs between the runs of an experiment.
import type { QuantityKind } from '../schema/units';

/** One of the values that something takes. */
export interface Setting {
  /** As written. */
  label: string;
  /** As charts and tables write it, if it is a built-in word such as `lru`. */
  title?: string;
  /** In base units, if it is a quantity. */
  value?: number;
  kind?: QuantityKind;
}

/** Something that can differ between runs: `hierarchy`, `workload` or a sweep's path. */
export interface Factor {
  path: string;
  settings: Setting[];
}

/** Whether its settings are quantities of one kind, and so have an order and can lie along an axis. */
export function isQuantity({ settings }: Factor): boolean {
  const kinds = new Set(settings.filter(({ value }) => value !== 0).map(({ kind }) => kind));
  return kinds.size === 1 && !kinds.has(undefined);
}

/** Of a factor that `isQuantity`. Zero may be written without a unit. */
export const kindOf = ({ settings }: Factor): QuantityKind =>
  settings.findLast(({ value }) => value !== 0)?.kind ?? 'number';
