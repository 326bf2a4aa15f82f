// Where each panel of a figure goes, on screen and in an export.
import type { Figure, Panel } from '../figures/model';
import { HEAT_SCALE_WIDTH } from './heat-map';
import { categoryLabels } from './scales';
import type { Box } from './styles';
import { LINE_HEIGHT } from './theme';

const MIN_FACET_WIDTH = 175;
const MIN_WIDE_FACET_WIDTH = 290;
/** What the axes take, roughly. */
const AXES = { width: 78, height: 32, title: 20, heading: 20 };

export interface Slot extends Box {
  /** Of the area between the axes, roughly. */
  plot: { width: number; height: number };
  /** Whether it shows the title of the x axis, which it shares with those above it. */
  isLowest: boolean;
  /** Small multiples have one title for the y axes of a row, and the panel that shows it is this much wider. */
  titleWidth: number;
  showsYTitle: boolean;
}

function columnsOf({ panels, isGrid }: Figure, stacks: number, width: number): number {
  const { type, x } = panels[0];
  // Events at one time should line up.
  if (x.isClock && !isGrid && stacks === panels.length && stacks <= 3) return 1;
  const isWide = isGrid || type === 'heatmap' || type === 'curve' || (x.categories?.length ?? 0) > 4;
  const most = Math.max(
    1,
    Math.min(3, Math.floor(width / (isWide ? MIN_WIDE_FACET_WIDTH : MIN_FACET_WIDTH))),
  );
  return Math.ceil(stacks / Math.ceil(stacks / most));
}

const plotWidthOf = ({ type }: Panel, width: number): number =>
  Math.max(40, width - AXES.width - (type === 'heatmap' ? HEAT_SCALE_WIDTH : 0));

export function layoutOf(figure: Figure, width: number): { slots: Slot[]; height: number } {
  const { panels, depth = panels.length } = figure;
  if (panels.length === 0) return { slots: [], height: 0 };
  const stacks = panels.length / depth;
  const columns = columnsOf(figure, stacks, width);
  const lead = columns > 1 && !figure.isGrid ? AXES.title : 0;
  const slotWidth = Math.floor((width - lead) / columns);
  const rows = depth * Math.ceil(stacks / columns);
  const usualHeight = Math.round(
    Math.max(rows > 1 ? 120 : 170, Math.min(rows > 1 ? 160 : 280, 0.5 * slotWidth + 20)),
  );
  const slots: Slot[] = [];
  let top = 0;
  for (let first = 0; first < stacks; first += columns) {
    for (let level = 0; level < depth; level++) {
      const indices = Array.from(
        { length: Math.min(columns, stacks - first) },
        (_, i) => (first + i) * depth + level,
      );
      const row = indices.map((index) => panels[index]);
      const hasGrids = panels.some(({ type }) => type === 'heatmap');
      const isLowest = level === depth - 1 || hasGrids;
      const cells = Math.max(...row.map(({ type, series }) => (type === 'heatmap' ? series.length : 0)));
      const plotHeight = Math.max(usualHeight, Math.min(400, cells * (LINE_HEIGHT + 2)));
      const margins = row.map((panel) => {
        const labels = categoryLabels(panel.x.categories ?? [], plotWidthOf(panel, slotWidth + lead));
        return (panel.heading ? AXES.heading : 0) + (isLowest ? AXES.title + labels.extraHeight : 0);
      });
      const height = plotHeight + AXES.height + Math.max(...margins);
      for (const [column, index] of indices.entries()) {
        const plot = { width: plotWidthOf(panels[index], slotWidth + lead), height: plotHeight };
        const titleWidth = column === 0 ? lead : 0;
        const box = {
          left: column * slotWidth + lead - titleWidth,
          top,
          width: slotWidth + titleWidth,
          height,
        };
        slots[index] = { ...box, plot, isLowest, titleWidth, showsYTitle: titleWidth === lead };
      }
      top += height;
    }
  }
  return { slots, height: top };
}
