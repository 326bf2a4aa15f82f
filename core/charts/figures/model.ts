// A figure as plain data in base units, which the drawing code turns into pixels.
import type { QuantityKind } from '../../schema/units';

/** The legend's name for the marks of measured values. */
export const REFERENCE = 'reference';

export interface Point {
  x: number;
  y: number;
  /** The ends of its confidence interval. */
  low?: number;
  high?: number;
  /** For a mark that is only a limit. */
  bound?: 'at least' | 'at most';
  /** What it is, if its series does not say. */
  name?: string;
}

export interface Series {
  label: string;
  /** Along a category axis, `x` is the category's index. */
  points: Point[];
  /** What checks say that its points should be. */
  marks?: Point[];
  /** Picks its colour, marker, dash and hatching; its place in the panel if left out. */
  style?: number;
  /** The tenant or device of a lone series, whose colour it takes if another panel has that one. */
  owner?: string;
  /** The axis says all that there is to say of it, so the legend leaves it out. */
  isAlone?: boolean;
  /** In a scatter, a plain line. */
  isGuide?: boolean;
}

export interface Axis {
  title: string;
  kind: QuantityKind;
  isLog?: boolean;
  /** It is the time since the run began, whatever its title. */
  isClock?: boolean;
  categories?: string[];
  /** The swept values, to stand as the ticks. */
  stops?: number[];
  /** Where it must end, whatever the data. */
  min?: number;
  max?: number;
}

export interface Panel {
  /** A curve is a line with too many points to mark, and areas are stacked curves. A heat map's series are its rows. */
  type: 'line' | 'curve' | 'areas' | 'bar' | 'stacked' | 'scatter' | 'heatmap';
  x: Axis;
  /** In a heat map, the scale of colours. */
  y: Axis;
  series: Series[];
  /** Which of the small multiples it belongs to. */
  heading?: string;
  rowTitle?: string;
  /** Where the baseline lies. */
  rule?: number;
}

export interface Figure {
  title: string;
  panels: Panel[];
  /** So many panels in a row stand one above another and share an x axis; all of them if left out. */
  depth?: number;
  /** The panels have nothing to do with each other's axes. */
  isGrid?: boolean;
}
