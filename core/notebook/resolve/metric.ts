// What charts, checks and searches can tell of a metric before anything has run.
import type { Dimension } from '../../engine/meters';
import type { Mode } from '../../layers/shared/declaration';
import { quantity, QUANTITY_KINDS, Rejection } from '../../schema/fields';
import { listOf, quote, unknown } from '../../schema/suggest';
import type { Quantity } from '../../schema/units';
import { CRASH_METRICS, isBreakdown, lastPartOf, METRIC_NAMES, metricInfo } from '../metrics';

/** A value that some metric could have. */
export const metricValue = quantity(['number', 'bytes', 'time', 'bandwidth', 'rate', 'share'], { min: 0 });

/** The metrics that every timed run also has over time. */
export const SERIES_METRICS = ['bandwidth', 'iops', 'latencyMean', 'hitRatio'];

/** Meters have a dot in their name, and only a run can tell whether one exists. */
export function checkMetric(name: string, mode: Mode, path: PropertyKey[]): void {
  const info = metricInfo(name);
  if (!info && !name.includes('.')) {
    const names = [...(mode === 'crash' ? Object.keys(CRASH_METRICS) : []), ...METRIC_NAMES];
    throw new Rejection(unknown('metric', name, names), path);
  }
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
export function hasDimension({ kind, value }: Quantity, dimension: Dimension): boolean {
  const isPlain = (each: string): boolean => each === 'number' || each === 'share';
  return value === 0 || kind === dimension || (isPlain(kind) && (isPlain(dimension) || dimension === 'rate'));
}

/** Rejects a value that the metric cannot be compared with. */
export function checkUnit(name: string, value: Quantity, path: PropertyKey[]): void {
  const dimension = expectedDimension(name);
  if (dimension === undefined || hasDimension(value, dimension)) return;
  const { name: kind, example } = QUANTITY_KINDS[dimension];
  throw new Rejection(
    `needs the kind of unit that ${quote(name)} has: ${kind}, such as ${quote(example)}`,
    path,
  );
}
