// The size of an exported figure.
import { COLUMN_INCHES, inchesOf, POINTS_PER_INCH, WIDTH_RANGE } from '../../notebook/resolve/chart-look';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { FONT_SIZE } from '../drawing/theme';
import type { Figure } from '../figures/model';

export interface Page {
  /** In the units of a drawing, whose text is 12 high. */
  width: number;
  inches: number;
  /** In a paper, the caption takes its place. */
  showsTitle: boolean;
}

export const PIXELS_PER_INCH = 96;
export const screenPage = (pixels: number): Page => ({
  width: pixels,
  inches: pixels / PIXELS_PER_INCH,
  showsTitle: true,
});
export const SCREEN_PAGE = screenPage(640);
export const DEFAULT_DPI = 288;
export const DPI_RANGE = [50, 1200];

const PAPER_FONT_POINTS = 8;
/** With fewer units across, the axes would leave no room for the data. */
const MIN_WIDTH = 160;

const unitsIn = (inches: number, fontPoints: number): number =>
  Math.max(MIN_WIDTH, Math.round((inches * POINTS_PER_INCH * FONT_SIZE) / fontPoints));
const paperPage = (inches: number): Page => ({
  width: unitsIn(inches, PAPER_FONT_POINTS),
  inches,
  showsTitle: false,
});

/** How large a page's text is. */
export const fontPointsOf = ({ width, inches }: Page): number =>
  (inches * POINTS_PER_INCH * FONT_SIZE) / width;

/** The page that a figure is drawn on: the one asked for, unless the figure has a width or a font size of its own. */
export function pageFor({ widthInches, fontPoints }: Figure, asked: Page): Page {
  const page = widthInches === undefined ? asked : paperPage(widthInches);
  return fontPoints === undefined ? page : { ...page, width: unitsIn(page.inches, fontPoints) };
}

/** In the page's units, if the figure has one. */
export const heightOn = ({ width, inches }: Page, { heightInches }: Figure): number | undefined =>
  heightInches && (heightInches * width) / inches;

/** `screen`, `single`, `double`, or a length such as `85mm`. */
export function pageOf(width = 'screen'): Page {
  const written = width.trim().toLowerCase();
  if (written === 'screen') return SCREEN_PAGE;
  const inches = COLUMN_INCHES.get(written) ?? inchesOf(written);
  if (!(inches >= WIDTH_RANGE[0] && inches <= WIDTH_RANGE[1])) {
    throw new InputError(
      `${quote(width)} is not a width; use \`screen\`, \`single\`, \`double\`, or from 1.5in to 20in in \`in\`, \`cm\`, \`mm\` or \`pt\``,
    );
  }
  return paperPage(inches);
}
