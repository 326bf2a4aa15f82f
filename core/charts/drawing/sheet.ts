// A whole figure on a sheet of some width: its legend, and its panels in the room that is left.
import type { BarElement, Chart } from 'chart.js';
import { CORNERS } from '../../notebook/resolve/chart-look';
import type { Figure } from '../figures/model';
import { layoutOf, type Slot } from './layout';
import type { LegendEntry } from './legend';
import { legendAcross, type LegendBlock, legendDown, type Measure } from './legend-layout';
import type { Box } from './styles';

const MARGIN = 2;
/** Between a legend within the axes and its frame, and between that and the axes. */
export const FRAME_GAP = 3;
/** What such a legend covers shows through it faintly. */
export const FRAME_OPACITY = 0.8;
const INSET = 4 + FRAME_GAP;
/** The most of a sheet's width that a legend beside the panels may take. */
const SIDE_SHARE = 0.45;
const PIECES_OF_A_LINE = 8;

export type PlacedLegend = LegendBlock & Box & { isInside?: boolean };

export interface Sheet {
  slots: Slot[];
  height: number;
  /** One within the axes can only be placed once the panels are drawn. */
  legend: (charts: Chart[]) => PlacedLegend;
}

/** How much of a panel's data lies in a box. */
function inkIn(chart: Chart, { left, top, width, height }: Box): number {
  const holds = (x: number, y: number): boolean =>
    x > left - INSET && x < left + width + INSET && y > top - INSET && y < top + height + INSET;
  let ink = 0;
  for (const [index, { showLine }] of (chart.data.datasets as { showLine?: boolean }[]).entries()) {
    const points = chart.getDatasetMeta(index).data as (BarElement & { base?: number })[];
    for (const [i, { x, y, base }] of points.entries()) {
      const to = base === undefined ? (showLine && points.at(i + 1)) || { x, y } : { x, y: base };
      const length = Math.max(1, Math.hypot(to.x - x, to.y - y));
      for (let piece = 0; piece < PIECES_OF_A_LINE; piece++) {
        const share = piece / PIECES_OF_A_LINE;
        if (holds(x + share * (to.x - x), y + share * (to.y - y))) ink += length;
      }
    }
  }
  return ink;
}

function placeInside(block: LegendBlock, corner: string, slots: Slot[], charts: Chart[]): PlacedLegend {
  const isFree = corner === 'inside';
  const places = (isFree ? charts : charts.slice(0, 1)).flatMap((chart, i) =>
    (isFree ? CORNERS : [corner]).map((each) => {
      const area = chart.chartArea;
      const left = each.endsWith('left') ? area.left + INSET : area.right - INSET - block.width;
      const top = each.startsWith('top') ? area.top + INSET : area.bottom - INSET - block.height;
      return {
        ink: inkIn(chart, { ...block, left, top }),
        left: slots[i].left + left,
        top: slots[i].top + top,
      };
    }),
  );
  const [{ left, top }] = places.sort((a, b) => a.ink - b.ink);
  return { ...block, left, top, isInside: true };
}

/** `height` is left to the figure if not given. A legend that has no room where it was asked for goes on top. */
export function sheetOf(
  figure: Figure,
  entries: LegendEntry[],
  { width, height }: { width: number; height?: number },
  measure: Measure,
): Sheet {
  const { legend: place = 'top' } = figure;
  if (entries.length > 0 && place !== 'top' && place !== 'bottom') {
    const whole = layoutOf(figure, width, height);
    const { plot } = whole.slots[0];
    const room =
      place === 'right'
        ? { width: SIDE_SHARE * width, height: whole.height - 2 * MARGIN }
        : { width: plot.width - 2 * INSET, height: plot.height - 2 * INSET };
    const block = legendDown(entries, room, measure);
    if (block && place !== 'right')
      return { ...whole, legend: (charts) => placeInside(block, place, whole.slots, charts) };
    if (block) {
      const left = width - MARGIN - block.width;
      const rest = layoutOf(figure, Math.floor(left), height ?? whole.height);
      const top = Math.max(MARGIN, Math.min(8, rest.height - MARGIN - block.height));
      return { ...rest, legend: () => ({ ...block, left, top }) };
    }
  }
  const block = legendAcross(entries, width - 2 * MARGIN, measure);
  const taken = block.height && block.height + MARGIN;
  const rest = layoutOf(figure, width, height && height - taken);
  const isBelow = place === 'bottom';
  return {
    slots: rest.slots.map((slot) => ({ ...slot, top: slot.top + (isBelow ? 0 : taken) })),
    height: rest.height + taken,
    legend: () => ({ ...block, left: (width - block.width) / 2, top: isBelow ? rest.height : MARGIN }),
  };
}
