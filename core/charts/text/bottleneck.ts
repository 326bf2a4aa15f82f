import type { RunResult } from '../../experiments/result';
import { formatQuantity } from '../../schema/units';

/** At this load a queue with random arrivals already holds several requests. */
const SATURATED_PERCENT = 85;

/** The busiest of the devices, the cores, and the layers that report a `utilisation`. */
export interface Bottleneck {
  name: string;
  utilisation: number;
  /** If not, the rate is set by the load offered, or by waiting that no meter shows. */
  isSaturated: boolean;
  /** With `record: breakdown`: where requests spend most of their time. */
  slowestPart?: string;
}

export function bottleneckOf({ devices, layers, stack, breakdown = {} }: RunResult): Bottleneck | undefined {
  const loads = Object.entries({ ...devices, ...layers, 'the cores': { utilisation: stack?.cpuUtilisation } })
    .flatMap(([name, { utilisation }]) => (utilisation ? [{ name, utilisation }] : []))
    .sort((a, b) => b.utilisation - a.utilisation);
  const [slowestPart] =
    Object.entries(breakdown)
      .sort(([, a], [, b]) => b - a)
      .at(0) ?? [];
  return loads.length > 0
    ? { ...loads[0], isSaturated: Math.round(100 * loads[0].utilisation) >= SATURATED_PERCENT, slowestPart }
    : undefined;
}

/** For a cell of a table. */
export function describeBottleneck({ name, utilisation, isSaturated }: Bottleneck): string {
  const busy = formatQuantity(Math.round(100 * utilisation) / 100, 'share');
  return isSaturated ? `${name}, ${busy} busy` : `none (${name} ${busy})`;
}
