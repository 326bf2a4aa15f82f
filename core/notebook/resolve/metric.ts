// What charts, checks and searches can tell of a metric before anything has run.
import type { Dimension } from '../../engine/meters';
import type { Mode } from '../../layers/shared/declaration';
import { quantity, QUANTITY_KINDS, Rejection } from '../../schema/fields';
import { listOf, quote } from '../../schema/suggest';
import type { Quantity, QuantityKind } from '../../schema/units';
import { CRASH_METRICS, isBreakdown, lastPartOf, metricInfo } from '../metrics';

/** A value that some metric could have. */
export const metricValue = quantity(['number', 'bytes', 'time', 'bandwidth', 'rate', 'share'], { min: 0 });

/** The metrics that every timed run also has over time. */
export const SERIES_METRICS = ['bandwidth', 'iops', 'latencyMean', 'hitRatio'];

/** Whether a name exists at all is judged once the runs are planned, by `checkMetricsOf`. */
export function checkMetric(name: string, mode: Mode, path: PropertyKey[]): void {
  const info = metricInfo(name);
  if (info?.needsTiming && mode === 'hits') {
    throw new Rejection(
      `\`mode: hits\` does not measure ${quote(name)}; use \`hitRatio\` or \`missRatio\``,
      path,
    );
  }
}

/** The same for a check or a search, which unlike a chart cannot do without the value. */
export function checkMeasured(name: string, mode: Mode, path: PropertyKey[]): void {
  if (Object.hasOwn(CRASH_METRICS, name) && mode !== 'crash')
    throw new Rejection(`only an experiment with \`mode: crash\` measures ${quote(name)}`, path);
  checkMetric(name, mode, path);
}

export function checkSeries(name: string, path: PropertyKey[]): void {
  if (metricInfo(name) && !SERIES_METRICS.includes(name))
    throw new Rejection(`${quote(name)} is not recorded over time; use ${listOf(SERIES_METRICS)}`, path);
}

/** Undefined for a meter that is not named after a metric. */
export function expectedDimension(name: string): Dimension | undefined {
  if (isBreakdown(name)) return 'time';
  return metricInfo(lastPartOf(name))?.dimension;
}

/** Zero needs no unit, and a number or a share can stand for either, or for a rate. */
export function hasDimension({ kind, value }: Quantity, dimension: QuantityKind): boolean {
  const isPlain = (each: string): boolean => each === 'number' || each === 'share';
  return value === 0 || kind === dimension || (isPlain(kind) && (isPlain(dimension) || dimension === 'rate'));
}

/** What is wrong with comparing a metric with a value that does not have its dimension. */
export function unitWanted(name: string, wanted: QuantityKind): string {
  const { name: kind, example } = QUANTITY_KINDS[wanted];
  return `needs the kind of unit that ${quote(name)} has: ${kind}, such as ${quote(example)}`;
}

/** Rejects a value that the metric cannot be compared with. */
export function checkUnit(name: string, value: Quantity, path: PropertyKey[]): void {
  const dimension = expectedDimension(name);
  if (dimension !== undefined && !hasDimension(value, dimension))
    throw new Rejection(unitWanted(name, dimension), path);
}
