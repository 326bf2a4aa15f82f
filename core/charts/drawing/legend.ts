// One legend for a whole figure. The editor makes buttons of its entries, and an export draws them.
import { drawPoint } from 'chart.js/helpers';
import { type Figure, type Key, type Panel, type Point, REFERENCE } from '../figures/model';
import { capitalised } from '../figures/wording';
import {
  colourOf,
  dashOf,
  fillBox,
  hatch,
  isFilled,
  line,
  LINE_WIDTH,
  MARKER_RADIUS,
  markerEdgeOf,
  markerOf,
  markerScaleOf,
  type Pen,
} from './styles';
import type { Theme } from './theme';

export const SWATCH = { width: 24, height: 14 };
export const MARK_RADIUS = 5.5;
/** A series with more points has no markers. */
const MAX_MARKED_POINTS = 40;

/** Points with names of their own are always marked. */
export const isSparse = (points: Point[]): boolean =>
  points.length <= MAX_MARKED_POINTS || points[0].name !== undefined;

/** It asks for a whole canvas, but needs no more than a pen. */
const drawMarker = drawPoint as unknown as (pen: Pen, marker: object, x: number, y: number) => void;

export interface LegendEntry extends Key {
  type: Panel['type'] | 'marks' | 'dots';
}

export function legendOf({ panels, legend, markLabels = {} }: Figure): LegendEntry[] {
  if (legend === 'none') return [];
  const entries = new Map<string, LegendEntry>();
  for (const { type, series } of panels.filter((panel) => panel.type !== 'heatmap')) {
    for (const { keys = [], isGuide, points } of series) {
      const isDense = type === 'scatter' && !isSparse(points);
      for (const key of keys.filter(({ id }) => !entries.has(id)))
        entries.set(
          key.id,
          isGuide
            ? { ...key, type: 'curve', look: { ...key.look, marker: -1 } }
            : { ...key, type: isDense ? 'dots' : type },
        );
    }
  }
  const listed = [...entries.values()].sort((a, b) => a.rank - b.rank);
  const marks = panels.flatMap(({ series }) => series.flatMap((each) => each.marks ?? []));
  const ids = [...new Set(marks.map(({ bound }) => bound ?? REFERENCE))].sort().reverse();
  const look = { colour: 'black', dash: 0, marker: -1, hatch: 0 };
  const ofMarks = ids.map((id): LegendEntry => ({
    id,
    heading: '',
    label: markLabels[id] ?? capitalised(id),
    look,
    rank: listed.length,
    type: 'marks',
  }));
  return [...listed, ...ofMarks];
}

/** A ring, or for a limit a triangle that points to the side that passes. A rim lets it show on any bar. */
export function drawMark(pen: Pen, label: string, { x, y }: Point, colour: string, rim?: string): void {
  pen.save();
  for (const [strokeStyle, lineWidth] of [
    [rim, 3.5],
    [colour, 1.5],
  ] as const) {
    if (strokeStyle === undefined) continue;
    Object.assign(pen, { strokeStyle, lineWidth, fillStyle: 'transparent', lineJoin: 'round' });
    const pointStyle = label === REFERENCE ? 'circle' : 'triangle';
    drawMarker(
      pen,
      {
        pointStyle,
        radius: MARK_RADIUS + (label === REFERENCE ? 0 : 1),
        rotation: label === 'at most' ? 180 : 0,
        borderWidth: 1,
      },
      x,
      y,
    );
  }
  pen.restore();
}

/** Draws an entry's sample with its top left corner at the origin. */
export function drawSwatch(pen: Pen, { id, look, type }: LegendEntry, theme: Theme): void {
  const [x, y] = [SWATCH.width / 2, SWATCH.height / 2];
  if (type === 'marks') return drawMark(pen, id, { x, y }, theme.text);
  const colour = colourOf(look.colour, theme);
  pen.save();
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: LINE_WIDTH });
  pen.beginPath();
  if (type !== 'dots' && isFilled(type)) {
    const box = { left: 6, top: 2, width: SWATCH.width - 6, height: SWATCH.height - 4 };
    fillBox(pen, box, colour);
    if (type !== 'areas') hatch(pen, box, look.hatch, theme);
  } else {
    const hasLine = type === 'line' || type === 'curve';
    pen.setLineDash(dashOf(look));
    if (hasLine) line(pen, 0, y, SWATCH.width, y);
    pen.stroke();
    pen.setLineDash([]);
    const own = type === 'dots' ? { ...look, marker: 0 } : look;
    const radius = MARKER_RADIUS * markerScaleOf(own) * (hasLine ? 1 : 1.3);
    pen.lineWidth = markerEdgeOf(own);
    if (!hasLine || look.marker >= 0)
      drawMarker(pen, { pointStyle: markerOf(own), radius, borderWidth: 1 }, x, y);
  }
  pen.restore();
}
