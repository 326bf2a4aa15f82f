// How a layer or a device declares its meters, so that a notebook knows them before anything runs.
import type { Dimension } from '../engine/meters';

/** When a meter is reported. `C` is what its owner knows of a run. */
export interface Condition<C> {
  /** They end "it is reported only …". */
  words: string;
  /** Left out where only a run can tell. */
  holds?(context: C): boolean;
}

export interface MeterDeclaration<C = unknown> {
  /** As on an axis, without its owner. */
  label: string;
  dimension: Dimension;
  description: string;
  /** One number for a run, that and a time series, or a table. */
  shape: 'total' | 'series' | 'grid';
  conditions?: Condition<C>[];
  /** A layer keeps it for each tenant, under the tenant's name. */
  isOfTenants?: boolean;
  /** The names that it is reported under, if not just its own. */
  names?(name: string, context: C): string[];
}

/** By the name that the code reports each under. */
export type MeterTable<C = unknown> = Record<string, MeterDeclaration<C>>;

const shaped =
  (shape: MeterDeclaration['shape']) =>
  (dimension: Dimension, label: string, description: string): MeterDeclaration => ({
    label,
    dimension,
    description,
    shape,
  });

/** For what a `MeterGroup` reports with `total` or `constant`. */
export const totalMeter = shaped('total');
/** For all else that it reports: rates, ratios and levels. */
export const seriesMeter = shaped('series');
export const gridMeter = shaped('grid');

/** These meters, which a run has only under a condition. */
export function reportedOnly<C>(condition: Condition<C>, table: MeterTable<C>): MeterTable<C> {
  return Object.fromEntries(
    Object.entries(table).map(([name, meter]) => [
      name,
      { ...meter, conditions: [condition, ...(meter.conditions ?? [])] },
    ]),
  );
}

/** Where its owner is given this key. */
export function having<K extends string>(key: K): Condition<{ options: Partial<Record<K, unknown>> }> {
  return { words: `with \`${key}\``, holds: ({ options }) => options[key] !== undefined };
}
