// A workload's profile as a figure.
import type { Curve, WorkloadProfile } from '../../../experiments/result';
import { formatQuantity } from '../../../schema/units';
import type { Panel, Series } from '../model';
import { TIME } from './curves';

const seriesOf = (label: string, { x, y }: Curve): Series => ({
  label,
  points: x.map((value, i) => ({ x: value, y: y[i] })),
});

export function profilePanels({ unit, sizes, popularity, missRatio, load }: WorkloadProfile): Panel[] {
  const byIndex = ({ y }: Curve): Curve => ({ x: [...y.keys()], y });
  const panels: Panel[] = [
    {
      type: 'bar',
      x: {
        title: 'Request size, up to',
        kind: 'number',
        categories: sizes.reads.x.map((size) => formatQuantity(size, 'bytes')),
      },
      y: { title: 'Requests', kind: 'share' },
      series: [seriesOf('reads', byIndex(sizes.reads)), seriesOf('writes', byIndex(sizes.writes))],
    },
    {
      type: 'curve',
      x: { title: `Most popular ${unit}`, kind: 'number', isLog: true },
      y: { title: 'Lookups', kind: 'share' },
      series: [seriesOf('popularity', popularity)],
    },
    {
      type: 'curve',
      x: {
        title: unit === 'blocks' ? 'LRU cache size' : 'Objects in an LRU cache',
        kind: unit === 'blocks' ? 'bytes' : 'number',
        isLog: true,
      },
      y: { title: 'Miss ratio', kind: 'share' },
      series: [seriesOf('miss ratio', missRatio)],
    },
  ];
  const overTime: Panel[] = load
    ? [
        {
          type: 'curve',
          x: TIME,
          y: { title: 'Load', kind: 'rate' },
          series: [seriesOf('load', load)],
        },
      ]
    : [];
  return [...panels, ...overTime];
}
