import type { Quantity } from '../../schema/units';
import type { Axis } from './model';

/** A limit's value, if this axis can take it. A bare number is in base units, and a share can stand for a number. */
export function limitOn({ kind, categories }: Axis, limit: Quantity | undefined): number | undefined {
  if (limit === undefined || categories) return undefined;
  const fits =
    [kind, 'number'].includes(limit.kind) ||
    limit.value === 0 ||
    (limit.kind === 'share' && kind === 'number');
  return fits ? limit.value : undefined;
}
