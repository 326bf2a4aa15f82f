// A figure's panels as chart.js configurations.
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  type Scale,
  Title,
  Tooltip,
  type TooltipItem,
} from 'chart.js';
import type { Figure, Panel } from '../figures/model';
import { datasetsOf, piled, type Plot, type Plotted } from './datasets';
import { HEAT_SCALE_WIDTH, heatCells, heatDatasets, rowAxis } from './heat-map';
import type { Slot } from './layout';
import { overlays } from './overlays';
import { PlottedAxis } from './scales';
import { isBars } from './styles';
import { fitted } from './text-width';
import { FONT_SIZE, type Theme } from './theme';
import { clearTicks } from './ticks';

Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, LogarithmicScale, Title, Tooltip);

export type PanelConfig = ChartConfiguration<'line' | 'bar', Plotted[]>;

/** A log axis ends a little below the shortest bar, or that would have no height. */
const BAR_FOOT = 0.9;

/** The least and greatest values along an axis of a panel. */
function endsOf({ type, series, rule }: Panel, axis: 'x' | 'y'): number[] {
  const isPiled = type === 'stacked' || type === 'areas';
  const lists = [
    ...(isPiled ? piled(series) : series.map(({ points }) => points)),
    ...series.map(({ marks = [] }) => marks),
  ];
  let [least, leastPositive, greatest] = [Infinity, Infinity, -Infinity];
  const include = (value: number): void => {
    if (value < least) least = value;
    if (value < leastPositive && value > 0) leastPositive = value;
    if (value > greatest) greatest = value;
  };
  for (const points of lists) {
    for (const point of points) {
      include(axis === 'x' ? point.x : point.y);
      if (axis === 'y' && point.high !== undefined && type !== 'heatmap') {
        include(point.high);
        if (point.low) include(point.low);
      }
    }
  }
  if (axis === 'y' && rule !== undefined) include(rule);
  const foot = axis === 'y' && type === 'bar' ? BAR_FOOT : 1;
  return [least, leastPositive * foot, greatest].filter(Number.isFinite);
}

/** Small multiples share both axes, and panels in a stack their x axis. */
export function plotsOf(
  { panels, depth = panels.length, isGrid }: Figure,
  slots: Slot[],
  theme: Theme,
): Plot[] {
  const ends = panels.map((panel) => ({ x: endsOf(panel, 'x'), y: endsOf(panel, 'y') }));
  return panels.map((panel, index) => {
    const axisOf = (axis: 'x' | 'y'): PlottedAxis => {
      const isAlike = (i: number): boolean =>
        axis === 'x' ? panels[i].x.title === panel.x.title : i % depth === index % depth;
      const sharers = ends.filter((_, i) => (isGrid ? i === index : isAlike(i)));
      return new PlottedAxis(
        panel[axis],
        sharers.flatMap((each) => each[axis]),
      );
    };
    return {
      panel,
      x: axisOf('x'),
      y: axisOf('y'),
      theme,
      size: slots[index].plot,
      canZoom: !isGrid && !panel.x.categories,
    };
  });
}

/** A point in words, for a tooltip or a screen reader. */
export function describePoint({ panel, x, y }: Plot, label: string, { source }: Plotted): [string, string] {
  const { low, high } = source;
  const interval =
    low === undefined || high === undefined
      ? ''
      : ` (95% interval: ${y.describe(low)} to ${y.describe(high)})`;
  return [
    `${panel.x.title}: ${x.describe(source.x)}`,
    `${source.bound ?? source.name ?? label}: ${y.describe(source.y)}${interval}`,
  ];
}

function configOf(plot: Plot, slot: Slot, alignWidth: (scale: Scale) => void): PanelConfig {
  const { panel, x, y, theme, size } = plot;
  const { type, heading = '', hidesGrid } = panel;
  const hasValues = type === 'bar' && !panel.hidesValues;
  const isHeat = type === 'heatmap';
  const stacked = type === 'stacked';
  const spansData = type === 'curve' || type === 'areas' || (type === 'scatter' && panel.x.isClock);
  const describe = ({ dataset, raw }: TooltipItem<'line' | 'bar'>): string[] =>
    describePoint(plot, dataset.label ?? '', raw as Plotted);
  return {
    type: isBars(type) ? 'bar' : 'line',
    data: { datasets: isHeat ? heatDatasets(plot) : datasetsOf(plot) },
    plugins: [clearTicks(theme), isHeat ? heatCells(plot) : overlays(plot)],
    options: {
      animation: false,
      // chart.js takes unparsed data to be in order of x, which one metric against another need not be.
      parsing: panel.x.categories || type === 'curve' ? false : undefined,
      responsive: false,
      layout: {
        padding: {
          top: heading ? 1 : hasValues ? 15 : 7,
          right: isHeat ? HEAT_SCALE_WIDTH : 8,
          left: 1,
          bottom: 1,
        },
        autoPadding: false,
      },
      interaction: { mode: 'nearest', intersect: false },
      scales: {
        x: {
          ...x.options({ theme, length: size.width, showsTitle: slot.isLowest, hidesGrid, pitch: 40 }),
          ...(spansData && { bounds: 'data' }),
          ...(stacked && { stacked }),
        },
        y: {
          ...(isHeat
            ? rowAxis(plot, slot.showsYTitle)
            : y.options({ theme, length: size.height, showsTitle: slot.showsYTitle, hidesGrid, pitch: 22 })),
          ...(stacked && { stacked }),
          afterFit: alignWidth,
        },
      },
      plugins: {
        title: {
          display: heading !== '',
          text: fitted(heading, 0.9 * (slot.width - 60)),
          color: theme.text,
          font: { family: theme.fontFamily, size: FONT_SIZE, weight: 'bold' },
          padding: { top: 2, bottom: hasValues ? 14 : 6 },
          fullSize: false,
        },
        tooltip: { callbacks: { title: ([item]) => describe(item)[0], label: (item) => describe(item)[1] } },
      },
    },
  };
}

/** Draws every panel, with y axes equally wide so that the plots line up and are of one size. */
export function drawPanels(
  plots: Plot[],
  slots: Slot[],
  create: (config: PanelConfig, index: number) => Chart,
): Chart[] {
  let widest = 0;
  const charts = plots.map((plot, index) => {
    const { titleWidth } = slots[index];
    const alignWidth = (scale: Scale): void => {
      widest = Math.max(widest, scale.width - titleWidth);
      scale.width = widest + titleWidth;
    };
    return create(configOf(plot, slots[index], alignWidth), index);
  });
  for (const [index, chart] of charts.entries())
    if (chart.scales.y.width < widest + slots[index].titleWidth) chart.update();
  return charts;
}
