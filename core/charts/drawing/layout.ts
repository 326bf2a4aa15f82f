// Where each panel of a figure goes, on screen and in an export.
import { sum } from '../../engine/statistics';
import type { Figure, Panel } from '../figures/model';
import { HEAT_SCALE_WIDTH } from './heat-map';
import type { Box } from './styles';
import { LINE_HEIGHT } from './theme';
import { categoryLabels } from './ticks';

const MIN_FACET_WIDTH = 165;
const MIN_WIDE_FACET_WIDTH = 290;
/** What the axes take, roughly. */
const AXES = { width: 64, height: 30, title: 17, heading: 16 };
/** A figure is made taller than it asks to be, rather than have less between its axes. */
const MIN_PLOT_HEIGHT = 36;

export interface Slot extends Box {
  /** Of the area between the axes, roughly. */
  plot: { width: number; height: number };
  /** Whether it shows the title of the x axis, which it shares with those above it. */
  isLowest: boolean;
  /** Small multiples have one title for the y axes of a row, and the panel that shows it is this much wider. */
  titleWidth: number;
  showsYTitle: boolean;
}

function columnsOf({ panels, isGrid, widthInches }: Figure, stacks: number, width: number): number {
  const { type, x } = panels[0];
  // Events at one time should line up.
  if (x.isClock && !isGrid && stacks === panels.length && stacks <= 3) return 1;
  const isWide = isGrid || type === 'heatmap' || type === 'curve' || (x.categories?.length ?? 0) > 4;
  const most = Math.max(
    1,
    Math.min(
      stacks % 4 === 0 && widthInches ? 4 : 3,
      Math.floor(width / (isWide ? MIN_WIDE_FACET_WIDTH : MIN_FACET_WIDTH)),
    ),
  );
  return Math.ceil(stacks / Math.ceil(stacks / most));
}

const plotWidthOf = ({ type }: Panel, width: number): number =>
  Math.max(40, width - AXES.width - (type === 'heatmap' ? HEAT_SCALE_WIDTH : 0));

export interface Layout {
  slots: Slot[];
  height: number;
}

/** `height` is shared among the rows of panels. If left out, it follows from their width. */
export function layoutOf(figure: Figure, width: number, height?: number): Layout {
  const { panels, depth = panels.length } = figure;
  if (panels.length === 0) return { slots: [], height: 0 };
  const stacks = panels.length / depth;
  const columns = columnsOf(figure, stacks, width);
  const lead = columns > 1 && !figure.isGrid ? AXES.title : 0;
  const slotWidth = Math.floor((width - lead) / columns);
  const hasGrids = panels.some(({ type }) => type === 'heatmap');
  const rows = Array.from({ length: depth * Math.ceil(stacks / columns) }, (_, row) => {
    const [first, level] = [Math.floor(row / depth) * columns, row % depth];
    const indices = Array.from(
      { length: Math.min(columns, stacks - first) },
      (_, i) => (first + i) * depth + level,
    );
    const own = indices.map((index) => panels[index]);
    const isLowest = level === depth - 1 || hasGrids;
    const margins = own.map((panel) => {
      const labels = categoryLabels(panel.x.categories ?? [], plotWidthOf(panel, slotWidth + lead));
      return (panel.heading ? AXES.heading : 0) + (isLowest ? AXES.title + labels.extraHeight : 0);
    });
    const cells = Math.max(...own.map(({ type, series }) => (type === 'heatmap' ? series.length : 0)));
    return { indices, isLowest, cells, margin: AXES.height + Math.max(...margins) };
  });
  const isOneRow = rows.length === 1;
  const usual = Math.round(
    Math.max(isOneRow ? 150 : 110, Math.min(isOneRow ? 280 : 160, 0.45 * slotWidth + 10)),
  );
  const spare = height === undefined ? undefined : height - sum(rows.map(({ margin }) => margin));
  const slots: Slot[] = [];
  let top = 0;
  for (const { indices, isLowest, cells, margin } of rows) {
    const plotHeight =
      spare === undefined
        ? Math.max(usual, Math.min(400, cells * (LINE_HEIGHT + 2)))
        : Math.max(MIN_PLOT_HEIGHT, Math.floor(spare / rows.length));
    for (const [column, index] of indices.entries()) {
      const plot = { width: plotWidthOf(panels[index], slotWidth + lead), height: plotHeight };
      const titleWidth = column === 0 ? lead : 0;
      const box = {
        left: column * slotWidth + lead - titleWidth,
        top,
        width: slotWidth + titleWidth,
        height: plotHeight + margin,
      };
      slots[index] = { ...box, plot, isLowest, titleWidth, showsYTitle: titleWidth === lead };
    }
    top += plotHeight + margin;
  }
  return { slots, height: Math.max(top, height ?? 0) };
}
