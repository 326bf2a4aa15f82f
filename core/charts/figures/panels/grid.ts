import type { Panel } from '../model';
import type { Subject } from './subject';

/** A table that a layer reports, as a heat map. */
export function gridPanel({ runs, measure, yAxis }: Subject): Panel {
  const grid = runs[0].result?.grids?.[measure.metrics[0].name];
  const {
    rows = [],
    columns = [],
    values = [],
    rowTitle,
    columnTitle = '',
    dimension = 'number',
  } = grid ?? {};
  return {
    type: 'heatmap',
    x: { title: columnTitle, kind: 'number', categories: columns },
    y: { ...yAxis, kind: dimension },
    rowTitle,
    series: rows.map((label, row) => ({
      label,
      points: values[row].flatMap((y, x) => (Number.isFinite(y) ? [{ x, y }] : [])),
    })),
  };
}
