// One legend for a whole figure. The editor makes buttons of its entries, and an export draws them.
import { drawPoint } from 'chart.js/helpers';
import { type Figure, type Panel, type Point, REFERENCE } from '../figures/model';
import { colourOf, dashOf, fillBox, hatch, isFilled, line, markerOf, type Pen } from './styles';
import type { Theme } from './theme';

export const SWATCH = { width: 26, height: 16 };
export const MARK_RADIUS = 6;
/** A series with more points has no markers. */
const MAX_MARKED_POINTS = 40;

/** Points with names of their own are always marked. */
export const isSparse = (points: Point[]): boolean =>
  points.length <= MAX_MARKED_POINTS || points[0].name !== undefined;

/** It asks for a whole canvas, but needs no more than a pen. */
const drawMarker = drawPoint as unknown as (pen: Pen, marker: object, x: number, y: number) => void;

export interface LegendEntry {
  label: string;
  style: number;
  type: Panel['type'] | 'marks' | 'dots';
}

export function legendOf({ panels }: Figure): LegendEntry[] {
  const entries = new Map<string, LegendEntry>();
  for (const { type, series } of panels.filter((panel) => panel.type !== 'heatmap')) {
    for (const [index, { label, style = index, isAlone, isGuide, points }] of series.entries()) {
      const isDense = type === 'scatter' && !isSparse(points);
      if (!isAlone && !entries.has(label))
        entries.set(label, { label, style, type: isGuide ? 'curve' : isDense ? 'dots' : type });
    }
  }
  const marks = panels.flatMap(({ series }) => series.flatMap((each) => each.marks ?? []));
  const labels = [...new Set(marks.map(({ bound }) => bound ?? REFERENCE))].sort().reverse();
  return [...entries.values(), ...labels.map((label) => ({ label, style: 0, type: 'marks' as const }))];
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
export function drawSwatch(pen: Pen, { label, style, type }: LegendEntry, theme: Theme): void {
  const [x, y] = [SWATCH.width / 2, SWATCH.height / 2];
  if (type === 'marks') return drawMark(pen, label, { x, y }, theme.text);
  const colour = colourOf(style, theme);
  pen.save();
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 2 });
  pen.beginPath();
  if (type !== 'dots' && isFilled(type)) {
    const box = { left: 6, top: 2, width: SWATCH.width - 8, height: SWATCH.height - 4 };
    fillBox(pen, box, colour);
    if (type !== 'areas') hatch(pen, box, style, theme);
  } else {
    pen.setLineDash(dashOf(style));
    if (type === 'line' || type === 'curve') line(pen, 0, y, SWATCH.width, y);
    pen.stroke();
    pen.setLineDash([]);
    const pointStyle = type === 'dots' ? 'circle' : markerOf(style);
    if (type !== 'curve') drawMarker(pen, { pointStyle, radius: 4, borderWidth: 1 }, x, y);
  }
  pen.restore();
}
