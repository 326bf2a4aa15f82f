// What a reader has made of a figure. An export shows the same.
import type { PanelMetrics } from '../../notebook/resolve/chart';
import { type Figure, type Panel, type Point, REFERENCE } from './model';

export type Range = [number, number];

export interface View {
  /** The chart's own if left out. */
  metrics?: PanelMetrics[];
  /** The ids of the entries that are switched off in the legend. */
  hidden?: string[];
  /** The stretch of the x axis, in base units. */
  zoom?: Range;
}

/** The points in the range, and for a line also their neighbours, which take it to the edge. */
function within(points: Point[], [from, to]: Range, isLine: boolean): Point[] {
  if (!isLine) return points.filter(({ x }) => x >= from && x <= to);
  const reaches = (a: Point, b: Point = a): boolean => Math.max(a.x, b.x) > from && Math.min(a.x, b.x) < to;
  return points.filter((point, i) => reaches(point, points[i - 1]) || reaches(point, points[i + 1]));
}

function viewedPanel(panel: Panel, { hidden = [], zoom }: View): Panel {
  if (panel.type === 'heatmap') return panel;
  const range = panel.x.categories ? undefined : zoom;
  const series = panel.series
    .filter(({ keys = [] }) => !keys.some(({ id }) => hidden.includes(id)))
    .map((each) => {
      const marks = (each.marks ?? []).filter(({ bound = REFERENCE }) => !hidden.includes(bound));
      if (!range) return { ...each, marks };
      return {
        ...each,
        points: within(each.points, range, panel.type !== 'scatter'),
        marks: within(marks, range, false),
      };
    });
  return { ...panel, series, x: range ? { ...panel.x, min: range[0], max: range[1] } : panel.x };
}

export function viewed(figure: Figure, view: View): Figure {
  return { ...figure, panels: figure.panels.map((panel) => viewedPanel(panel, view)) };
}
