// A figure as plain data in base units, which the drawing code turns into pixels.
import type { LegendPlace } from '../../notebook/resolve/chart-look';
import type { QuantityKind } from '../../schema/units';

/** The legend's name for the marks of measured values. */
export const REFERENCE = 'reference';

/** What a trait is a value of, if it is one of a panel's metrics. */
export const METRIC = '';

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
  /** The words beside it, if it is a search's answer. It also gets a ring. */
  callout?: string;
  /** Of a bar that has a colour of its own. */
  colour?: string;
}

/** Each is a place in the list of its kind. A colour can also be a name or a code, and -1 is no marker. */
export interface Look {
  colour: number | string;
  dash: number;
  marker: number;
  hatch: number;
}

/** What a swept setting, or a metric, contributes to a series. */
export interface Trait {
  /** Equal for the traits that are values of one thing. */
  of: string;
  /** The title of that thing. */
  heading: string;
  /** Under that heading, and without it. */
  title: string;
  phrase: string;
  /** Its place among the values. */
  rank: number;
  /** What the chart's `colours` and the like may call it. */
  names: string[];
}

/** An entry of the legend. */
export interface Key {
  /** What `View.hidden` calls it. */
  id: string;
  heading: string;
  label: string;
  look: Look;
  /** Its place in the legend. */
  rank: number;
}

export interface Series {
  label: string;
  /** Along a category axis, `x` is the category's index. */
  points: Point[];
  /** What checks say that its points should be. */
  marks?: Point[];
  /** What tells it from the other series. */
  traits?: Trait[];
  /** What else the chart's `colours` may call it, such as the setting of its small chart. */
  names?: string[];
  /** By its place in the panel if left out. */
  look?: Look;
  /** The entries of the legend that stand for it: its own, or one for each of its traits. */
  keys?: Key[];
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
  /** For each of those, what the chart's `colours` may call it. */
  categoryNames?: string[][];
  /** The swept values, to stand as the ticks. */
  stops?: number[];
  /** The stops that the chart's `labels` rename. */
  stopLabels?: [value: number, label: string][];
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
  /** Where the baseline, or a search's bound, lies. */
  rule?: number;
  hidesGrid?: boolean;
  /** The numbers on its bars, or in its cells. */
  hidesValues?: boolean;
}

export interface Figure {
  title: string;
  panels: Panel[];
  /** So many panels in a row stand one above another and share an x axis; all of them if left out. */
  depth?: number;
  /** The panels have nothing to do with each other's axes. */
  isGrid?: boolean;
  legend?: LegendPlace;
  /** What the legend calls the marks of checks, if the chart's `labels` say. */
  markLabels?: Record<string, string>;
  widthInches?: number;
  heightInches?: number;
  fontPoints?: number;
}
