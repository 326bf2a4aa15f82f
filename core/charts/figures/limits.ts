import type { Quantity, QuantityKind } from '../../schema/units';
import type { Axis } from './model';

/** `50%` of a ratio, and `2GB` of a bandwidth, are plain enough. */
const STAND_INS: Partial<Record<QuantityKind, QuantityKind>> = { number: 'share', bandwidth: 'bytes' };

/** A limit's value, if this axis can take it. A bare number is in base units. */
export function limitOn({ kind, categories }: Axis, limit: Quantity | undefined): number | undefined {
  if (limit === undefined || categories) return undefined;
  return limit.value === 0 || [kind, 'number', STAND_INS[kind]].includes(limit.kind)
    ? limit.value
    : undefined;
}
